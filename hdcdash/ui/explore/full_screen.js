// Ask for the browser's own full screen while the charts fill the page, and leave both together.

const stops = new WeakMap();

export default function ({ parentElement, setTriggerValue }) {
  if (!stops.has(parentElement)) {
    const stop = new AbortController();
    const on = (kind, act) => document.addEventListener(kind, act, { signal: stop.signal });
    const leave = () => setTriggerValue("left", true);
    on("fullscreenchange", () => document.fullscreenElement || leave());
    on("keydown", ({ key, defaultPrevented }) => key === "Escape" && !defaultPrevented && leave());
    // A phone, or a page in a frame, may refuse. The charts then fill the window.
    document.documentElement.requestFullscreen?.().catch(() => {});
    document.querySelector(".stMain").scrollTo(0, 0);
    stops.set(parentElement, stop);
  }
  return () => {
    stops.get(parentElement)?.abort();
    stops.delete(parentElement);
    // Streamlit may be about to draw this again, in another place on the page.
    setTimeout(() => {
      if (document.fullscreenElement && !document.querySelector(".st-key-unfill")) document.exitFullscreen();
    }, 500);
  };
}
