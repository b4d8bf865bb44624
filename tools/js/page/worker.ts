// Shrinks one file at a time, away from the page's thread. Its first message is the module's bytes.

import {
  encode,
  JpegError,
  type Pixels,
  probe,
  recompress,
  type Size,
  useModule,
  type Warning,
} from "../src/index.js";
import type { Reply, Request, Shrunk } from "./messages.js";

/** The browser shrinks it before it meets a canvas, which on a phone must be small. */
async function pixelsOf(file: File, box: Size = {}): Promise<Pixels> {
  const whole = await createImageBitmap(file).catch(() => {
    throw new Error("it is no JPEG, and no other picture that this browser opens");
  });
  const scale = Math.min(
    1,
    (box.width ?? Infinity) / whole.width,
    (box.height ?? Infinity) / whole.height,
  );
  const [width, height] = [whole.width, whole.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  );
  const context = new OffscreenCanvas(width, height).getContext("2d");
  if (!context) throw new Error("it is too large for this browser: choose a smaller box");
  context.imageSmoothingQuality = "high";
  context.drawImage(whole, 0, 0, width, height);
  whole.close();
  return context.getImageData(0, 0, width, height);
}

function hasTransparency({ data }: Pixels): boolean {
  for (let alpha = 3; alpha < data.length; alpha += 4) if (data[alpha] !== 255) return true;
  return false;
}

async function shrink({ file, settings }: Request): Promise<Shrunk> {
  const notes: string[] = [];
  const onWarning = ({ message }: Warning) => notes.push(message);
  const { fit, strip, ...aim } = settings;
  const coding = { ...aim, progressive: true, onWarning };
  let jpeg: Uint8Array<ArrayBuffer>;
  try {
    jpeg = await recompress(file, { ...coding, fit, strip, strict: false });
    if (strip) notes.push("its metadata was removed, but for the color profile");
  } catch (error) {
    if (!(error instanceof JpegError && error.code === "not_jpeg")) throw error;
    const pixels = await pixelsOf(file, fit);
    if (hasTransparency(pixels)) notes.push("its transparent parts became white");
    notes.push("any metadata or animation was left out");
    jpeg = await encode(pixels, coding);
  }
  const { width, height } = await probe(jpeg);
  return { jpeg: new Blob([jpeg], { type: "image/jpeg" }), width, height, notes };
}

self.onmessage = ({ data: bytes }: MessageEvent<Uint8Array<ArrayBuffer>>) => {
  const ready = WebAssembly.compile(bytes).then(useModule, () => {
    throw new Error("this browser lacks WebAssembly with SIMD and exceptions");
  });
  self.onmessage = async ({ data }: MessageEvent<Request>) => {
    const reply: Reply = await ready
      .then(() => shrink(data))
      .catch((error: Error) => ({ error: error.message }));
    postMessage(reply);
  };
};
