// Size against a measure of fidelity, as SVG.

export function formatSize(bytes) {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  const [amount, unit] = bytes < 999500 ? [bytes / 1e3, "kB"] : [bytes / 1e6, "MB"];
  return `${Number(amount.toPrecision(3))} ${unit}`;
}

export const formatPsnr = (psnr) => (psnr === null ? "\u221e dB" : `${psnr.toFixed(2)} dB`);
export const formatSsim = (ssim) => ssim.toFixed(4);
export const formatFidelity = ({ psnr, ssim }) =>
  `PSNR ${formatPsnr(psnr)} \u00b7 SSIM ${formatSsim(ssim)}`;

function addShape(parent, name, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
  shape.textContent = text;
  return parent.appendChild(shape);
}

// Round ticks that cover `values`, and the function from a value to its place in [from, to]. Ticks
// are about `spacing` pixels apart, or more.
function makeAxis(values, from, to, spacing) {
  const [least, most] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const rough = (most - least || 1) / Math.min(7, Math.abs(to - from) / spacing);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.floor(least / step);
  const count = Math.max(Math.ceil(most / step) - first, 1);
  const ticks = Array.from({ length: count + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)),
  );
  return { ticks, place: (value) => from + ((to - from) * (value / step - first)) / count };
}

// `shown` holds one more point for each curve, which gets a ring.
export function drawChart(parent, title, key, curves, shown) {
  // One unit is one CSS pixel, so that the labels keep their size on a phone.
  const width = parent.clientWidth;
  const [left, right, top, bottom] = [44, width - 24, 30, 300];
  const svg = addShape(parent, "svg", {
    viewBox: `0 0 ${width} 330`,
    role: "img",
    "aria-label": `${title} against size`,
  });
  const finite = (points) => points.filter((point) => point[key] !== null);
  const all = finite([...curves.flatMap((curve) => curve.points), ...shown]);
  const x = makeAxis([0, ...all.map((point) => point.bytes)], left, right, 70);
  const y = makeAxis(
    all.map((point) => point[key]),
    bottom,
    top,
    30,
  );

  addShape(svg, "text", { x: left, y: 16, "font-weight": 600 }, title);
  for (const tick of x.ticks) {
    addShape(svg, "line", {
      class: "grid",
      x1: x.place(tick),
      x2: x.place(tick),
      y1: top,
      y2: bottom,
    });
    addShape(
      svg,
      "text",
      { x: x.place(tick), y: bottom + 18, "text-anchor": "middle" },
      formatSize(tick),
    );
  }
  for (const tick of y.ticks) {
    addShape(svg, "line", {
      class: "grid",
      x1: left,
      x2: right,
      y1: y.place(tick),
      y2: y.place(tick),
    });
    addShape(svg, "text", { x: left - 8, y: y.place(tick) + 4, "text-anchor": "end" }, tick);
  }

  const position = (point) => ({ cx: x.place(point.bytes), cy: y.place(point[key]) });
  curves.forEach(({ name, points }, i) => {
    const group = addShape(svg, "g", { class: `series-${i}` });
    addShape(group, "polyline", {
      points: finite(points)
        .map((point) => Object.values(position(point)))
        .join(" "),
    });
    for (const point of finite([shown[i]]))
      addShape(group, "circle", { class: "shown", r: 8, ...position(point) });
    for (const point of finite(points)) {
      const dot = addShape(group, "circle", { r: 4, ...position(point) });
      addShape(
        dot,
        "title",
        {},
        `${name}, quality ${point.quality}: ${formatSize(point.bytes)} \u00b7 ${formatFidelity(point)}`,
      );
    }
  });
}
