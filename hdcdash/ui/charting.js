// Draw a figure off the page, and save it once, however many runs send the same order.

export default function ({ data, setTriggerValue }) {
  window.savedOrders ??= new Set();
  if (window.savedOrders.has(data.order)) return;
  window.savedOrders.add(data.order);
  save(data).finally(() => setTriggerValue("saved", true));
}

async function save({ figure, name, pngHeight }) {
  while (!window.Plotly) await new Promise((resolve) => setTimeout(resolve, 50));
  const [slide, [filename, format]] = [JSON.parse(figure), name.split(".")];
  const { width, height } = slide.layout;
  await window.Plotly.downloadImage(slide, { filename, format, width, height, scale: pngHeight / height });
}
