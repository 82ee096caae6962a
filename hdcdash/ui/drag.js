// τ in the hand. Plotly draws the charts once. Here the line, the bars' colours, the point on the
// F1 curve and the counts follow a drag, and the server hears only of the release.

const states = new WeakMap();
const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -20, PageUp: 20 };

const make = (tag, props) => Object.assign(document.createElement(tag), props);
const ratio = (part, whole) => (whole ? part / whole : 1);
const rate = (share) => (share === 1 ? share : Math.min(share, 0.999)).toFixed(3);
const count = (n) => n.toLocaleString("en");
const plot = (key) => document.querySelector(`.st-key-${key} .js-plotly-plot`);
const area = (chart) => chart?.querySelector(".nsewdrag")?.getBoundingClientRect();

// `passing` has, for each step of τ from the top down, how many more rows pass.
function above(passing, step) {
  return passing.slice(0, passing.length - step).reduce((sum, n) => sum + n, 0);
}

// Explore's counts at one step of τ. Plan sends its own, written out for every step.
function countsAt(data, step) {
  const [found, wrong] = [above(data.matches, step), above(data.others, step)];
  const f1 = ratio(2 * found, found + wrong + data.nMatches);
  const live = {
    Precision: rate(ratio(found, found + wrong)),
    Recall: rate(ratio(found, data.nMatches)),
    F1: rate(f1),
    Found: count(found),
    Wrong: count(wrong),
    Missed: count(data.nMatches - found),
    Rejected: count(data.nOthers - wrong),
    "Above τ": count(wrong),
    "Below τ": count(data.nOthers - wrong),
  };
  return { f1, live };
}

function view({ data, step }) {
  if (step === null) return data;
  const { f1, live } = data.byStep ? {} : countsAt(data, step);
  const tau = (data.first + step) / data.perUnit;
  const now = (name) => (live ? live[name] : data.byStep[name][step]);
  const numbers = data.numbers.map(([name, text]) => [name, now(name) ?? text]);
  return { tau, f1, numbers, label: `τ ${tau.toFixed(3).replace("-", "−")}` };
}

function draw(state) {
  const { tau, f1, numbers, label } = view(state);
  const [low, high] = state.data.span;
  state.list.replaceChildren(
    ...numbers.map(([name, text]) => {
      const item = make("div", { className: name.split(" ")[0].toLowerCase() });
      item.append(make("dt", { textContent: name }), make("dd", { textContent: text }));
      return item;
    }),
  );
  for (const [key, line] of Object.entries(state.lines)) {
    const [chart, box] = [plot(key), area(plot(key))];
    if (!box) continue;
    if (line.parentElement !== chart) chart.append(line);
    const frame = chart.getBoundingClientRect();
    line.style.left = `${box.left - frame.left + (box.width * (Math.max(tau, low) - low)) / (high - low)}px`;
    line.style.top = `${box.top - frame.top}px`;
    line.style.height = `${box.height}px`;
    if (key === "f1") {
      const [bottom, top] = chart.layout.yaxis.range;
      line.firstChild.style.bottom = `${(100 * (f1 - bottom)) / (top - bottom)}%`;
      continue;
    }
    const bars = chart.data.filter((trace) => trace.type === "bar" && trace.x.length);
    chart.querySelectorAll(".barlayer .points:has(.point)").forEach((trace, i) => {
      [...trace.children].forEach((bar, j) => {
        bar.dataset.look = `${bars[i]?.meta} ${bars[i]?.x[j] > tau ? "above" : "below"}`;
        bar.toggleAttribute("data-shared", i > 0 && bars[0].x.includes(bars[i]?.x[j]));
      });
    });
  }
  const aria = { ariaValueNow: tau.toFixed(3), ariaValueMin: low, ariaValueMax: high };
  Object.assign(state.handle, aria, { textContent: `◂ ${label} ▸` });
  document.body.classList.toggle("holding-tau", state.isHeld);
  state.watcher.takeRecords(); // which are of our own changes
}

function start(list) {
  const handle = make("div", { role: "slider", tabIndex: 0, ariaLabel: "Threshold τ" });
  const lines = { histogram: make("div"), f1: make("div") };
  lines.histogram.append(handle);
  lines.f1.append(make("i"));
  for (const line of Object.values(lines)) line.className = "tau-line";
  const state = { list, handle, lines, step: null, isHeld: false, stop: new AbortController() };
  const on = (target, kind, act) =>
    target.addEventListener(kind, act, { signal: state.stop.signal, capture: true });

  function hold(tau) {
    const { first, perUnit, nSteps } = state.data;
    state.step = Math.max(0, Math.min(nSteps - 1, Math.round(tau * perUnit) - first));
    state.isHeld = true;
    clearTimeout(state.timer);
    draw(state);
  }

  function release({ type } = {}) {
    if (!state.isHeld) return;
    if (type === "pointercancel") state.step = null; // the finger went on to scroll the page
    else state.send("tau", view(state).tau);
    Object.assign(state, { isHeld: false, chart: null });
    draw(state);
  }

  function follow({ clientX }) {
    const [box, [low, high]] = [area(state.chart), state.data.span];
    if (box) hold(low + ((high - low) * (clientX - state.grip - box.left)) / box.width);
  }

  on(document, "pointerdown", (event) => {
    const chart = Object.keys(lines).map(plot).find((each) => each?.contains(event.target));
    const isHandle = event.target === handle;
    if (!chart || event.button || !(isHandle || event.target.closest(".draglayer"))) return;
    event.preventDefault();
    handle.focus({ preventScroll: true });
    state.chart = chart;
    state.grip = isHandle ? event.clientX - lines.histogram.getBoundingClientRect().left : 0;
    follow(event);
  });
  on(document, "pointermove", (event) => state.chart && follow(event));
  for (const kind of ["pointerup", "pointercancel"]) on(document, kind, (e) => state.chart && release(e));
  on(handle, "keydown", (event) => {
    const steps = KEYS[event.key] ?? { Home: -1e4, End: 1e4 }[event.key];
    if (!steps) return;
    event.preventDefault();
    hold(view(state).tau + (steps * (event.shiftKey ? 10 : 1)) / state.data.perUnit);
  });
  on(handle, "keyup", () => {
    clearTimeout(state.timer);
    state.timer = setTimeout(release, 300);
  });
  on(handle, "blur", () => !state.chart && release());

  // Plotly loads late, and draws again for a new width or theme.
  state.watcher = new MutationObserver(() => draw(state));
  const changes = { subtree: true, childList: true, attributeFilter: ["d"] };
  state.watcher.observe(list.closest(".stMain"), changes);
  return state;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const list = parentElement.querySelector("dl");
  if (!states.has(list)) states.set(list, start(list));
  const state = Object.assign(states.get(list), { data, send: setTriggerValue });
  if (!state.isHeld) state.step = null;
  draw(state);
  return () => {
    state.stop.abort();
    state.watcher.disconnect();
    for (const line of Object.values(state.lines)) line.remove();
    document.body.classList.remove("holding-tau");
    states.delete(list);
  };
}
