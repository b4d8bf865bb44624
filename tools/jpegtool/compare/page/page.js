// Builds the page from its data: a source, and levels that each hold one or two versions of it.
// The build puts the other scripts before this one, in one module.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { source, levels, curves } = data;
let level = levels.find(({ quality }) => quality === data.quality);

const viewer = new Viewer(byId("zoom-controls"));

function add(parent, tag, textContent = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent, className }));
}

// Returns the element for the line under the caption.
function addFigure(parent, name, className, image) {
  const figure = add(parent, "figure");
  const canvas = Object.assign(add(figure, "canvas"), { role: "img", ariaLabel: name });
  viewer.addPane(canvas, image);
  const caption = add(figure, "figcaption");
  add(caption, "strong", name, className);
  return add(caption, "span", "", "quiet");
}

function describeLevel() {
  const [first, second] = level.versions;
  if (!second) {
    return first.psnr === null
      ? `${first.name} has the same pixels.`
      : `${first.name} differs by at most ${first.max_difference} of 255: ${formatFidelity(first)}.`;
  }
  const result = ({ name, bytes, psnr }) =>
    `${name} reaches ${formatPsnr(psnr)} in ${formatSize(bytes)}`;
  return `Shown below: ${result(first)}, and ${result(second)}.`;
}

function addRow(table, tag, cells) {
  const row = add(table, "tr");
  for (const cell of cells) add(row, tag, cell);
}

// What the command printed.
function buildMeasurements() {
  const { mode, huffjpeg, stb, ...measured } = data.measured ?? {};
  const table = byId("measured");
  const time = ({ milliseconds }) => `${milliseconds.toFixed(1)} ms`;
  if (mode === "encode") {
    add(table, "caption", `Encoded at quality ${measured.quality}, on one thread`);
    addRow(table, "th", ["", "Bytes", "PSNR", "SSIM", "Time"]);
    for (const [name, each] of Object.entries({ huffjpeg, stb })) {
      addRow(table, "td", [
        name,
        each.bytes,
        formatPsnr(each.psnr),
        formatSsim(each.ssim),
        time(each),
      ]);
    }
  } else if (mode === "decode") {
    add(table, "caption", "Decoded on one thread");
    addRow(table, "td", ["huffjpeg", time(huffjpeg)]);
    addRow(table, "td", ["stb", stb.error ?? time(stb)]);
    if (!stb.error) {
      addRow(table, "td", [
        "Difference",
        `At most ${measured.max_difference} of 255: ${formatFidelity(measured)}`,
      ]);
    }
    byId("reencoded").hidden = false;
  }
}

function buildHeader() {
  document.title = `${source.name} \u2013 jpegtool compare`;
  byId("name").textContent = source.name;
  const comments = source.comments.map((comment) => `Comment: ${comment}`);
  byId("facts").textContent = [`${source.width} \u00d7 ${source.height} pixels`, ...comments].join(
    "\n",
  );
  byId("footer").textContent =
    `Made by jpegtool ${data.version}. PSNR is over all channels, and SSIM over luma. ` +
    (curves
      ? "Each pair is stb_image_write's file at one quality, and huffjpeg's best that is no larger, or else its smallest."
      : "");
  document.body.style.setProperty(
    "--aspect",
    Math.max(1, Math.min(2, source.width / source.height)),
  );
  byId("scale").style.background =
    `linear-gradient(to right, ${HEAT.map((color) => `rgb(${color})`)})`;
  byId("scale-top").textContent = `${HEAT_TOP}+`;
}

function buildPanes() {
  addFigure(byId("side-by-side"), curves ? "Original" : source.name, "", () => source.image);
  return level.versions.map(({ name }, i) => ({
    picture: addFigure(byId("side-by-side"), name, `series-${i}`, () => level.versions[i].image),
    heat: addFigure(byId("heat-maps"), name, `series-${i}`, () => level.versions[i].map),
  }));
}

function buildWipe() {
  const choices = () => [source, ...level.versions];
  const sides = [byId("wipe-left"), byId("wipe-right")];
  sides.forEach((select, side) => {
    for (const [i, { name }] of choices().entries())
      add(select, "option", i === 0 && curves ? "Original" : name);
    select.selectedIndex = choices().length - 2 + side;
    select.onchange = () => viewer.draw();
  });
  viewer.addWipe(byId("wipe-pane"), byId("wipe"), () =>
    sides.map((select) => choices()[select.selectedIndex].image),
  );
}

function showWorstSpot() {
  const spots = level.versions.map(({ worst }) => worst).sort((a, b) => b.sum - a.sum);
  viewer.show(4 * Math.round(devicePixelRatio), spots[0].center);
}

function drawCharts() {
  for (const [key, title] of [
    ["psnr", "PSNR (dB)"],
    ["ssim", "SSIM"],
  ]) {
    byId(key).replaceChildren();
    drawChart(byId(key), title, key, curves, level.versions);
  }
}

function buildFigures() {
  for (const [i, { name }] of curves.entries())
    add(byId("legend"), "strong", `\u25cf ${name}`, `series-${i}`);
  addRow(byId("figures"), "th", [
    "Quality",
    ...curves.flatMap(({ name }) => [`${name} bytes`, "PSNR", "SSIM"]),
  ]);
  curves[0].points.forEach(({ quality }, i) => {
    const points = curves.map((curve) => curve.points[i]);
    addRow(byId("figures"), "td", [
      quality,
      ...points.flatMap(({ bytes, psnr, ssim }) => [bytes, formatPsnr(psnr), formatSsim(ssim)]),
    ]);
  });
}

function showLevel(chosen, captions, original) {
  level = chosen;
  level.versions.forEach((version, i) => {
    if (!version.map) Object.assign(version, heatMap(original, version.image));
    const size = curves ? `${version.bytes.toLocaleString("en")} bytes \u00b7 ` : "";
    captions[i].picture.textContent = size + formatFidelity(version);
    captions[i].heat.textContent = `Largest error ${version.max_difference}`;
  });
  byId("verdict").textContent = describeLevel();
  if (curves) {
    for (const { button } of levels) button.setAttribute("aria-pressed", button === level.button);
    drawCharts();
  }
  viewer.draw();
}

async function main() {
  buildHeader();
  buildMeasurements();
  byId("curves").hidden = byId("level-control").hidden = !curves;
  const pictures = [source, ...levels.flatMap(({ versions }) => versions)];
  await Promise.all(
    pictures.map(async (picture) => {
      picture.image = await loadImage(picture.url);
    }),
  );
  const original = pixelsOf(canvasOf(source.image));
  viewer.setPicture(source.width, source.height);
  const captions = buildPanes();
  buildWipe();
  byId("worst").onclick = showWorstSpot;
  if (curves) {
    addEventListener("resize", drawCharts);
    buildFigures();
    for (const choice of levels) {
      choice.button = add(byId("levels"), "button", formatSize(choice.versions[1].bytes));
      choice.button.title = `stb at quality ${choice.quality}`;
      choice.button.onclick = () => showLevel(choice, captions, original);
    }
  }
  showLevel(level, captions, original);
}

main().catch(() => {
  byId("verdict").textContent =
    "This browser could not draw the pictures; they may be too large for it.";
});
