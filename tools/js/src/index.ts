/**
 * JPEG decoding, encoding and rewriting, with libjpeg-turbo's pixels and smaller files.
 *
 * The work is done on the calling thread, so a page does best to call from a worker. Leave an input
 * as it is until the promise settles. Results are your own copies.
 * @module
 */

import type { Call } from "./call.js";
import { RGBA } from "./constants.js";
import { run } from "./instance.js";
import * as accepted from "./options.js";
import { bytesOf, integer, kindOf, type Setters, setOptions } from "./options.js";
import {
  type CommonOptions,
  type Decoded,
  type DecodeOptions,
  type EncodeOptions,
  type Info,
  type Input,
  JpegError,
  type OptimizeOptions,
  type Pixels,
  type ProbeOptions,
  type RecompressOptions,
  type TransformOptions,
} from "./types.js";

export { useModule } from "./instance.js";
export * from "./types.js";

type Jpeg = Uint8Array<ArrayBuffer>;

// Pixels pass through the module so many rows at a time: it stays small, and they stay in cache.
const ROWS_AT_ONCE = 64;
const PICTURE_DEFAULTS = { orient: true, strict: true };

async function perform<T>(
  setters: Setters,
  options: CommonOptions,
  defaults: object,
  work: (call: Call) => T,
): Promise<T> {
  const [result, warnings] = await run((call) => {
    setOptions(call, setters, options, defaults);
    return work(call);
  });
  const tell = options.onWarning ?? (({ message }) => console.warn(`huffjpeg: ${message}`));
  for (const warning of warnings) tell(warning);
  return result;
}

function newPixels(width: number, height: number): Uint8ClampedArray<ArrayBuffer> {
  try {
    return new Uint8ClampedArray(4 * width * height);
  } catch (cause) {
    throw new JpegError("out_of_memory", "out of memory", { cause });
  }
}

/** Gives upright RGBA in sRGB, ready for `new ImageData(data, width, height)`. */
export async function decode(input: Input, options: DecodeOptions = {}): Promise<Decoded> {
  const jpeg = await bytesOf(input);
  return perform(accepted.DECODE, options, PICTURE_DEFAULTS, (call) => {
    call.run("borrow", ...call.lend(jpeg));
    call.run("read_header");
    const [width, height] = [call.get("width"), call.get("height")];
    const turns = options.flip || (options.orient !== false && call.get("orientation") !== 1);
    const rows = turns ? height : Math.min(ROWS_AT_ONCE, height);
    const room = call.allocate(4 * width * rows);
    let data: Uint8ClampedArray<ArrayBuffer> | undefined;
    for (let top = 0; top < height; top += rows) {
      call.run("read", room, width, rows, 0, RGBA, top);
      data ??= newPixels(width, height); // only once the limits are known to hold
      const made = call.view(room, 4 * width * Math.min(rows, height - top));
      new Uint8Array(data.buffer).set(made, 4 * width * top);
    }
    return { data: data as Decoded["data"], width, height, damaged: call.get("damaged") === 1 };
  });
}

/** Takes RGBA, such as a canvas's ImageData. Transparency is blended onto white. */
export async function encode(pixels: Pixels, options: EncodeOptions = {}): Promise<Jpeg> {
  const data = pixels?.data;
  if (!["Uint8ClampedArray", "Uint8Array"].includes(kindOf(data))) {
    throw new TypeError("the pixels must be {data, width, height}, with a byte for each channel");
  }
  const [width, height] = [integer("width", pixels.width), integer("height", pixels.height)];
  return perform(accepted.ENCODE, options, {}, (call) => {
    if (pixels.colorSpace === "display-p3") call.set("display_p3", 1);
    if (data.length !== 4 * width * height) {
      throw new TypeError(`${width}x${height} pixels of RGBA are not ${data.length} bytes`);
    }
    call.run("start", width, height, RGBA);
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.length);
    const room = call.allocate(4 * width * ROWS_AT_ONCE);
    const pieces: Jpeg[] = [];
    for (let top = 0; top < height; top += ROWS_AT_ONCE) {
      const rows = Math.min(ROWS_AT_ONCE, height - top);
      call.view(room).set(bytes.subarray(4 * width * top, 4 * width * (top + rows)));
      call.run("write", room, rows, 0);
      pieces.push(call.output());
    }
    const jpeg = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
    let at = 0;
    for (const piece of pieces) {
      jpeg.set(piece, at);
      at += piece.length;
    }
    return jpeg;
  });
}

async function remake(
  job: string,
  input: Input,
  setters: Setters,
  options: CommonOptions,
  defaults = {},
): Promise<Jpeg> {
  const jpeg = await bytesOf(input);
  return perform(setters, options, defaults, (call) => {
    call.run(job, ...call.lend(jpeg));
    return call.output();
  });
}

/**
 * Decodes, turns upright, resizes and encodes. The metadata is updated to match. A copy with a
 * crop or a size is for sharing: it loses its location, its video and its embedded thumbnails.
 */
export function recompress(input: Input, options: RecompressOptions = {}): Promise<Jpeg> {
  return remake("recompress", input, accepted.RECOMPRESS, options, PICTURE_DEFAULTS);
}

/** The same pixels in fewer bytes, or else the file as it was. A damaged file is rejected. */
export function optimize(input: Input, options: OptimizeOptions = {}): Promise<Jpeg> {
  return remake("optimize", input, accepted.OPTIMIZE, options);
}

/** Turns, flips and crops the picture as people see it, without loss. A damaged file is rejected. */
export function transform(input: Input, options: TransformOptions = {}): Promise<Jpeg> {
  return remake("transform", input, accepted.TRANSFORM, options);
}

/** Describes what decode() gives with the same options, and decodes no pixels. */
export async function probe(input: Input, options: ProbeOptions = {}): Promise<Info> {
  const jpeg = await bytesOf(input);
  return perform(accepted.PROBE, options, {}, (call) => {
    call.run("probe", ...call.lend(jpeg));
    const spaces = ["gray", "ycbcr", "rgb", "cmyk", "ycck", "two_channels"] as const;
    return {
      width: call.get("width"),
      height: call.get("height"),
      components: call.get("components"),
      precision: call.get("precision"),
      colorSpace: spaces[call.get("color_space")],
      process: (["baseline", "extended", "progressive", "lossless"] as const)[call.get("process")],
      coding: call.get("coding") === 0 ? "huffman" : "arithmetic",
      orientation: call.get("orientation"),
      icc: call.metadata("icc"),
      exif: call.metadata("exif"),
      xmp: call.metadata("xmp"),
    };
  });
}
