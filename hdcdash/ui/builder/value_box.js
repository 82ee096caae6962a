// A combo box whose list the server fills, so that it can search any number of values.
// Users' text only ever goes into textContent and attributes.

const states = new WeakMap();

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const input = parentElement.querySelector("input");
  const list = parentElement.querySelector("ul");
  if (!states.has(input)) states.set(input, { isOpen: false, active: 0, items: [], timer: 0 });
  const state = states.get(input);

  function draw() {
    input.setAttribute("aria-label", data.label);
    input.setAttribute("aria-expanded", state.isOpen);
    input.title = data.shown;
    input.placeholder = state.isOpen ? data.hint : "";
    if (!state.isOpen) input.value = data.shown;
    else if (!input.value) state.items = data.common;
    else if (input.value === data.term) state.items = data.hits;
    list.replaceChildren(...(state.isOpen ? state.items.map(line) : []));
    input.setAttribute("aria-activedescendant", `option-${state.active}`);
    list.togglePopover(state.isOpen);
    const box = input.getBoundingClientRect();
    list.style.top = `${box.bottom + 4}px`;
    list.style.minWidth = `${box.width}px`;
    list.style.left = `${Math.max(8, Math.min(box.left, innerWidth - list.offsetWidth - 8))}px`;
    list.children[state.active]?.scrollIntoView({ block: "nearest" });
  }

  function line(item, i) {
    const row = document.createElement("li");
    const [text, note] = [document.createElement("span"), document.createElement("small")];
    text.textContent = (item.isChosen ? "✓ " : "") + item.label;
    note.textContent = item.note;
    row.append(text, note);
    row.id = `option-${i}`;
    row.role = item.pick ? "option" : "note";
    row.ariaSelected = i === state.active;
    row.onclick = () => item.pick && pick(item.pick);
    return row;
  }

  function pick(choice) {
    clearTimeout(state.timer);
    setTriggerValue("pick", choice);
    if (!data.isList) return input.blur();
    if (input.value) Object.assign(state, { active: 0 });
    input.value = "";
    draw();
  }

  function open(isOpen) {
    Object.assign(state, { isOpen, active: 0 });
    input.value = "";
    draw();
  }

  input.onfocus = () => open(true);
  input.onblur = () => open(false);
  list.onmousedown = (event) => event.preventDefault(); // or the box would lose focus, and close
  input.oninput = () => {
    state.active = 0;
    clearTimeout(state.timer);
    state.timer = setTimeout(() => state.isOpen && setStateValue("term", input.value), 120);
    draw();
  };
  input.onkeydown = (event) => {
    event.stopPropagation(); // Streamlit has shortcuts on plain letters
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      const last = state.items.filter((item) => item.pick).length - 1;
      state.active = Math.max(0, Math.min(last, state.active + step));
      draw();
    } else if (event.key === "Enter" && !event.isComposing) {
      // The list may not have caught up with the typing, so the server picks the first hit.
      pick(input.value && !state.active ? { term: input.value } : state.items[state.active].pick);
    } else if (event.key === "Escape") input.blur();
  };
  draw();
}
