// Reads pictures into canvases, and maps where two of them differ.

export async function loadImage(url) {
  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src: url }));
  return image;
}

export function canvasOf(image) {
  const canvas = Object.assign(document.createElement("canvas"), {
    width: image.width,
    height: image.height,
  });
  canvas.getContext("2d", { willReadFrequently: true }).drawImage(image, 0, 0);
  return canvas;
}

export function pixelsOf(canvas) {
  return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
}

// Lightness rises all the way, so the scale also reads without color.
export const HEAT = [
  [0, 0, 8],
  [70, 20, 120],
  [190, 50, 90],
  [250, 140, 30],
  [255, 250, 180],
];
export const HEAT_TOP = 32; // this error and more get the last color
const HEAT_COLORS = Array.from({ length: 256 }, (_, error) => {
  const place = Math.min(error / HEAT_TOP, 1) * (HEAT.length - 1);
  const [low, high] = [HEAT[Math.floor(place)], HEAT[Math.ceil(place)]];
  return low.map((value, channel) => value + (high[channel] - value) * (place % 1));
});

// Returns the map, and the center and summed squared error of the tile where that is largest.
export function heatMap(original, image) {
  const TILE = 32;
  const map = canvasOf(image);
  const pixels = pixelsOf(map);
  const [a, b] = [original.data, pixels.data];
  const across = Math.ceil(map.width / TILE);
  const tiles = new Float64Array(across * Math.ceil(map.height / TILE));
  for (let y = 0, i = 0; y < map.height; y++) {
    for (let x = 0; x < map.width; x++, i += 4) {
      const error = Math.max(
        Math.abs(a[i] - b[i]),
        Math.abs(a[i + 1] - b[i + 1]),
        Math.abs(a[i + 2] - b[i + 2]),
      );
      tiles[Math.floor(y / TILE) * across + Math.floor(x / TILE)] += error * error;
      for (let channel = 0; channel < 3; channel++) b[i + channel] = HEAT_COLORS[error][channel];
    }
  }
  map.getContext("2d").putImageData(pixels, 0, 0);
  const worst = tiles.reduce((best, sum, i) => (sum > tiles[best] ? i : best), 0);
  const center = {
    x: ((worst % across) + 0.5) * TILE,
    y: (Math.floor(worst / across) + 0.5) * TILE,
  };
  return { map, worst: { center, sum: tiles[worst] } };
}
