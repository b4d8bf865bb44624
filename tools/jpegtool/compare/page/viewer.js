// Pictures on canvases that all pan and zoom together, and heat maps of their errors.

const MAX_ZOOM = 32; // screen pixels for each of the picture's

class Viewer {
  // onChange(zoom) is told the zoom of the first pane.
  constructor(width, height, onChange) {
    Object.assign(this, { width, height, onChange, panes: [] });
    this.centre = { x: width / 2, y: height / 2 };
    this.zoom = null; // null follows the size of the pane, to fit the whole picture
    addEventListener("resize", () => this.draw());
  }

  // layers() gives [{image, from}]: each image covers the pane from that share of its width on.
  addPane(canvas, layers) {
    this.panes.push({ canvas, layers });
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      const scale = this.scaleOf(canvas) / devicePixelRatio;
      const { x, y } = this.centre;
      this.show(this.zoom, { x: x - event.movementX / scale, y: y - event.movementY / scale });
    };
    canvas.ondblclick = (event) => this.zoomAbout(canvas, event, event.shiftKey ? 0.5 : 2);
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      this.zoomAbout(canvas, event, 2 ** (-Math.max(-50, Math.min(50, event.deltaY)) / 100));
    }, { passive: false });
  }

  fitOf(canvas) {
    return Math.min(canvas.width / this.width, canvas.height / this.height, MAX_ZOOM);
  }

  get leastZoom() { return Math.min(this.fitOf(this.panes[0].canvas), 1); }

  scaleOf(canvas) { return this.zoom ?? this.fitOf(canvas); }

  // Keeps the point under the pointer where it is.
  zoomAbout(canvas, event, factor) {
    const before = this.scaleOf(canvas);
    const after = Math.max(this.leastZoom, Math.min(MAX_ZOOM, before * factor));
    const shift = (1 / before - 1 / after) * devicePixelRatio;
    this.show(after, {
      x: this.centre.x + (event.offsetX - canvas.clientWidth / 2) * shift,
      y: this.centre.y + (event.offsetY - canvas.clientHeight / 2) * shift,
    });
  }

  show(zoom, centre = this.centre) {
    this.zoom = zoom;
    this.centre = this.keepInside(centre, this.panes[0].canvas);
    this.draw();
  }

  keepInside({ x, y }, canvas) {
    const clamp = (value, side, visible) => {
      const margin = Math.min(side, visible / this.scaleOf(canvas)) / 2;
      return Math.max(margin, Math.min(side - margin, value));
    };
    return { x: clamp(x, this.width, canvas.width), y: clamp(y, this.height, canvas.height) };
  }

  draw() {
    for (const { canvas, layers } of this.panes) {
      canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
      canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
      const scale = this.scaleOf(canvas);
      const centre = this.keepInside(this.centre, canvas);
      const context = canvas.getContext("2d");
      context.imageSmoothingEnabled = scale < 1; // enlarged pixels stay square
      context.imageSmoothingQuality = "high";
      for (const { image, from = 0 } of layers()) {
        context.beginPath();
        context.rect(Math.round(from * canvas.width), 0, canvas.width, canvas.height);
        context.clip();
        context.drawImage(image, Math.round(canvas.width / 2 - centre.x * scale),
          Math.round(canvas.height / 2 - centre.y * scale), this.width * scale, this.height * scale);
      }
    }
    this.onChange(this.scaleOf(this.panes[0].canvas));
  }
}

async function loadImage(url) {
  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: url }));
  return image;
}

function canvasOf(image) {
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d", { willReadFrequently: true }).drawImage(image, 0, 0);
  return canvas;
}

function pixelsOf(canvas) {
  return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
}

// Lightness rises all the way, so the scale also reads without color.
const HEAT = [[0, 0, 8], [70, 20, 120], [190, 50, 90], [250, 140, 30], [255, 250, 180]];
const HEAT_TOP = 32; // this error and more get the last color
const HEAT_COLORS = Array.from({ length: 256 }, (_, error) => {
  const place = Math.min(error / HEAT_TOP, 1) * (HEAT.length - 1);
  const [low, high] = [HEAT[Math.floor(place)], HEAT[Math.ceil(place)]];
  return low.map((value, channel) => value + (high[channel] - value) * (place % 1));
});

// Returns the map, and the centre and summed squared error of the tile where that is largest.
function heatMap(original, image) {
  const TILE = 32;
  const map = canvasOf(image);
  const pixels = pixelsOf(map);
  const [a, b] = [original.data, pixels.data];
  const across = Math.ceil(map.width / TILE);
  const tiles = new Float64Array(across * Math.ceil(map.height / TILE));
  for (let y = 0, i = 0; y < map.height; y++) {
    for (let x = 0; x < map.width; x++, i += 4) {
      const error = Math.max(Math.abs(a[i] - b[i]), Math.abs(a[i + 1] - b[i + 1]), Math.abs(a[i + 2] - b[i + 2]));
      tiles[Math.floor(y / TILE) * across + Math.floor(x / TILE)] += error * error;
      for (let channel = 0; channel < 3; channel++) b[i + channel] = HEAT_COLORS[error][channel];
    }
  }
  map.getContext("2d").putImageData(pixels, 0, 0);
  const worst = tiles.reduce((best, sum, i) => (sum > tiles[best] ? i : best), 0);
  const centre = { x: (worst % across + 0.5) * TILE, y: (Math.floor(worst / across) + 0.5) * TILE };
  return { map, worst: { centre, sum: tiles[worst] } };
}
