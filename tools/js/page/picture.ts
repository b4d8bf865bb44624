// Pictures through the browser's own decoders, which serve every format but JPEG.

import { encode, probe, type Size } from "../src/worker.js";

/** Where a WebP file's Exif chunk is: the offsets of its name and of its end. */
function findWebpExif(bytes: Uint8Array<ArrayBuffer>): [number, number] | undefined {
  const nameAt = (at: number) => String.fromCharCode(...bytes.subarray(at, at + 4));
  for (let at = 12; at + 8 <= bytes.length; ) {
    const end = at + 8 + new DataView(bytes.buffer).getUint32(at + 4, true);
    if (nameAt(at) === "EXIF") return [at, end];
    at = end + (end % 2);
  }
}

/** Has the library read the Exif, in a JPEG of one pixel. The tag is near its start. */
async function orientationIn(exif: Blob): Promise<number> {
  const hasPrefix = (await exif.slice(0, 4).text()) === "Exif";
  const payload = new Blob([hasPrefix ? "" : "Exif\0\0", exif.slice(0, 65000)]);
  const length = payload.size + 2;
  const start = new Uint8Array([0xff, 0xd8, 0xff, 0xe1, length >> 8, length & 255]);
  const pixel = await encode({ data: new Uint8Array(4), width: 1, height: 1 });
  const jpeg = new Blob([start, payload, pixel.subarray(2)]);
  return (await probe(jpeg, { orient: false, onWarning() {} })).orientation;
}

/** Browsers disagree on a WebP's orientation, so they get the file with its Exif chunk renamed. */
async function withoutWebpOrientation(file: Blob): Promise<[Blob, orientation: number]> {
  if ((await file.slice(8, 12).text()) !== "WEBP") return [file, 1];
  const [at, end] = findWebpExif(new Uint8Array(await file.arrayBuffer())) ?? [];
  if (at === undefined) return [file, 1];
  const renamed = new Blob([file.slice(0, at), "JUNK", file.slice(at + 4)]);
  return [renamed, await orientationIn(file.slice(at + 8, end))];
}

/** The picture upright and shrunk into the box, on a canvas of each color space. */
export async function drawPicture(
  file: Blob,
  box: Size,
  colorSpaces: PredefinedColorSpace[],
): Promise<OffscreenCanvasRenderingContext2D[]> {
  const [plain, orientation] = await withoutWebpOrientation(file);
  const stored = await createImageBitmap(plain);
  const isTransposed = orientation >= 5;
  const sides = isTransposed ? [stored.height, stored.width] : [stored.width, stored.height];
  const scale = Math.min(
    1,
    (box.width ?? Infinity) / sides[0],
    (box.height ?? Infinity) / sides[1],
  );
  const [width, height] = sides.map((side) => Math.max(1, Math.round(side * scale)));
  const across = ([2, 3, 6, 7].includes(orientation) ? -1 : 1) * width;
  const down = ([3, 4, 7, 8].includes(orientation) ? -1 : 1) * height;
  const contexts = colorSpaces.map((colorSpace) => {
    const canvas = new OffscreenCanvas(width, height);
    const context = canvas.getContext("2d", { colorSpace, willReadFrequently: true });
    if (!context) throw new RangeError("it is too large for this browser. Choose a smaller box");
    context.imageSmoothingQuality = "high";
    if (isTransposed) context.setTransform(0, down, across, 0, width / 2, height / 2);
    else context.setTransform(across, 0, 0, down, width / 2, height / 2);
    context.drawImage(stored, -0.5, -0.5, 1, 1);
    return context;
  });
  stored.close();
  return contexts;
}

/** Pixels in sRGB, or in Display P3 if sRGB would clip their colors. Changes are added to `notes`. */
export async function pixelsOf(file: Blob, box: Size, notes: string[]): Promise<ImageData> {
  const [narrow, wide] = await drawPicture(file, box, ["srgb", "display-p3"]);
  const read = (from: typeof narrow, colorSpace: PredefinedColorSpace) =>
    from.getImageData(0, 0, from.canvas.width, from.canvas.height, { colorSpace });
  const [clipped, whole] = [read(narrow, "display-p3").data, read(wide, "display-p3")];
  const { data } = whole;
  let [hasTransparency, isWide] = [false, false];
  for (let i = 0; i < data.length; ++i) {
    const alpha = data[i | 3];
    hasTransparency ||= alpha !== 255;
    isWide ||= Math.abs(data[i] - clipped[i]) * alpha > 4 * 255; // more than rounding explains
  }
  if (hasTransparency) notes.push("Its transparent parts became white");
  if (whole.colorSpace !== "display-p3") {
    notes.push("This browser converts colors to sRGB, so any more vivid ones were clipped");
  } else if (isWide) {
    notes.push("It has colors beyond sRGB, so it was saved in Display P3");
    return whole;
  }
  return read(narrow, "srgb");
}
