// Keep the details in view while the page is still growing, until the user takes over.
{
  const watcher = new ResizeObserver(() => document.querySelector(".st-key-detail")?.scrollIntoView());
  const stop = () => watcher.disconnect();
  watcher.observe(document.querySelector(".stMainBlockContainer"));
  for (const kind of ["wheel", "pointerdown", "keydown"]) addEventListener(kind, stop, { once: true });
  setTimeout(stop, 20000);
}
