// Each public function as calls of the C API. A job runs on the caller's thread or in a worker.

import type { Call } from "./call.js";
import { RGBA } from "./constants.js";
import type { Settings } from "./options.js";
import { type Blocks, type Decoded, type Info, type Jpeg, JpegError } from "./types.js";

export interface Results {
  decode: Decoded;
  encode: Jpeg;
  recompress: Jpeg;
  optimize: Jpeg;
  transform: Jpeg;
  probe: Info;
  coefficients: Blocks[];
}

export type Job = keyof Results;

/** All that a job needs, as plain data that can be posted to a worker. */
export interface Request<J extends Job = Job> {
  job: J;
  /** A file, or for an encode, pixels of the size that the settings give. */
  bytes: Uint8Array;
  settings: Settings;
}

// Pixels pass through the module so many rows at a time: it stays small, and they stay in cache.
const ROWS_AT_ONCE = 64;

function newPixels(width: number, height: number): Decoded["data"] {
  try {
    return new Uint8ClampedArray(4 * width * height);
  } catch (cause) {
    throw new JpegError("out_of_memory", "out of memory", { cause });
  }
}

function decode(call: Call, { bytes, settings }: Request): Decoded {
  call.run("borrow", ...call.lend(bytes));
  call.run("read_header");
  const [width, height] = [call.get("width"), call.get("height")];
  const { mirror, apply_orientation } = settings.numbers;
  const turns = mirror?.value || (apply_orientation?.value && call.get("orientation") !== 1);
  const rows = turns ? height : Math.min(ROWS_AT_ONCE, height);
  const room = call.allocate(4 * width * rows);
  let data: Decoded["data"] | undefined;
  for (let top = 0; top < height; top += rows) {
    call.run("read", room, width, rows, 0, RGBA, top);
    data ??= newPixels(width, height); // only once the limits are known to hold
    const made = call.view(room, 4 * width * Math.min(rows, height - top));
    new Uint8Array(data.buffer).set(made, 4 * width * top);
  }
  return { data: data as Decoded["data"], width, height, damaged: call.get("damaged") === 1 };
}

function encode(call: Call, { bytes, settings }: Request): Jpeg {
  const [width, height] = settings.pixelSize ?? [0, 0];
  call.run("start", width, height, RGBA);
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
}

function makeFile(call: Call, { job, bytes }: Request): Jpeg {
  call.run(job, ...call.lend(bytes));
  return call.output();
}

function probe(call: Call, { bytes }: Request): Info {
  call.run("probe", ...call.lend(bytes));
  const spaces = ["gray", "ycbcr", "rgb", "cmyk", "ycck", "two_channels"] as const;
  const steps = new Uint16Array(call.metadata("quantization").buffer);
  const subsampling = call.get("file_subsampling");
  return {
    width: call.get("width"),
    height: call.get("height"),
    components: call.get("components"),
    precision: call.get("precision"),
    colorSpace: spaces[call.get("color_space")],
    process: (["baseline", "extended", "progressive", "lossless"] as const)[call.get("process")],
    coding: call.get("coding") === 0 ? "huffman" : "arithmetic",
    quality: call.get("estimated_quality") || null,
    subsampling: subsampling === 0 ? null : [...String(subsampling)].join(":"),
    quantization: Array.from({ length: steps.length / 64 }, (_, c) =>
      steps.slice(64 * c, 64 * (c + 1)),
    ),
    orientation: call.get("orientation"),
    icc: call.metadata("icc"),
    exif: call.metadata("exif"),
    xmp: call.metadata("xmp"),
  };
}

function coefficients(call: Call, { bytes }: Request): Blocks[] {
  call.run("coefficients", ...call.lend(bytes));
  const all = new Int16Array(call.output().buffer);
  let end = 0;
  return Array.from({ length: call.get("components") }, (_, component) => {
    const [columns, rows] = call.planeSize(component);
    const start = end;
    end += 64 * columns * rows;
    return { columns, rows, data: all.slice(start, end) };
  });
}

const JOBS: { [J in Job]: (call: Call, request: Request) => Results[J] } = {
  decode,
  encode,
  recompress: makeFile,
  optimize: makeFile,
  transform: makeFile,
  probe,
  coefficients,
};

export function doJob<J extends Job>(call: Call, request: Request<J>): Results[J] {
  const { numbers, crop, icc, tables } = request.settings;
  for (const { option, value, label } of Object.values(numbers)) call.set(option, value, label);
  if (crop) call.run("set_region", ...crop);
  if (icc) call.setMetadata("icc", icc);
  if (tables) call.run("set_tables", ...call.lend(tables));
  return JOBS[request.job](call, request);
}
