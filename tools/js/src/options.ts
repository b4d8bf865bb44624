// From JavaScript's arguments to the C API's. A name that a function does not take is an error,
// since a misspelled `quality` or `fit` would otherwise be ignored without a word.

import type { Call, Option } from "./call.js";
import { type Input, JpegError } from "./types.js";

type Setter = (call: Call, value: unknown, name: string) => void;
export type Setters = Record<string, Setter>;

/** Unlike instanceof, this also knows an object from another frame, or from a test's sandbox. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** WebAssembly would wrap a larger one around. */
export function integer(name: string, value: unknown, most = 2 ** 31 - 1): number {
  if (!Number.isInteger(value)) throw new TypeError(`${name} must be an integer`);
  if (Math.abs(value as number) <= most) return value as number;
  throw new JpegError("bad_argument", `${name} is out of range`);
}

export async function bytesOf(input: Input): Promise<Uint8Array> {
  const kind = kindOf(input);
  if (kind === "Uint8Array") return input as Uint8Array;
  if (kind === "ArrayBuffer") return new Uint8Array(input as ArrayBuffer);
  if (kind === "Blob" || kind === "File")
    return new Uint8Array(await (input as Blob).arrayBuffer());
  throw new TypeError(`the input must be a Uint8Array, an ArrayBuffer or a Blob, not ${kind}`);
}

function fieldsOf(name: string, value: unknown, allowed: string[]): Record<string, unknown> {
  if (typeof value !== "object" || value === null) throw new TypeError(`${name} must be an object`);
  const unknown = Object.keys(value).find((key) => !allowed.includes(key));
  if (unknown === undefined) return value as Record<string, unknown>;
  throw new TypeError(`${name} may have ${allowed.join(", ")}, but not ${JSON.stringify(unknown)}`);
}

function count(option: Option): Setter {
  return (call, value, name) => call.set(option, integer(name, value, 2 ** 53), name);
}

function flag(option: Option): Setter {
  return (call, value, name) => {
    if (typeof value !== "boolean") throw new TypeError(`${name} must be true or false`);
    call.set(option, Number(value));
  };
}

function choice(option: Option, numbers: Record<string, number>): Setter {
  return (call, value, name) => {
    if (typeof value !== "string" || !Object.hasOwn(numbers, value)) {
      throw new TypeError(`${name} must be one of ${Object.keys(numbers).join(", ")}`);
    }
    call.set(option, numbers[value]);
  };
}

function box(kind: "size" | "fit" | "fill"): Setter {
  return (call, value) => {
    const sides = Object(value);
    if (!sides.width && !sides.height) throw new TypeError(`${kind} must have a width or a height`);
    for (const side of ["width", "height"] as const) {
      count(`${kind}_${side}`)(call, sides[side] ?? 0, `${kind}.${side}`);
    }
  };
}

const crop: Setter = (call, value) => {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((field) =>
    integer(`crop.${field}`, Object(value)[field]),
  );
  if (width < 1 || height < 1) throw new JpegError("bad_argument", "crop must have a size");
  call.run("set_region", x, y, width, height);
};

const background: Setter = (call, value) => {
  const isPart = (part: number) => Number.isInteger(part) && part >= 0 && part <= 255;
  if (!Array.isArray(value) || value.length !== 3 || !value.every(isPart)) {
    throw new TypeError("background must be [red, green, blue], each from 0 to 255");
  }
  call.set("background", (value[0] << 16) | (value[1] << 8) | value[2]);
};

const icc: Setter = (call, value) => {
  if (kindOf(value) !== "Uint8Array") throw new TypeError("icc must be a Uint8Array");
  call.setMetadata("icc", value as Uint8Array);
};

const strip: Setter = (call, value, name) => {
  if (value === "location") return call.set("strip_location", 1);
  if (typeof value !== "boolean") throw new TypeError(`${name} must be true, false or "location"`);
  call.set("strip", Number(value));
};

const keep: Setter = (call, value) => {
  const names = ["copyright", "location", "video"];
  if (!Array.isArray(value) || !value.every((name) => names.includes(name))) {
    throw new TypeError(`keep must be an array of ${names.join(", ")}`);
  }
  const bits = names.map((name, i) => (value.includes(name) ? 1 << i : 0));
  call.set("keep", bits[0] | bits[1] | bits[2]);
};

const LIMITS = {
  maxPixels: count("max_pixels"),
  maxMemory: count("max_memory"),
  maxScans: count("max_scans"),
};

const CODING = {
  quality: count("quality"),
  targetSize: count("target_size"),
  effort: choice("effort", { fast: 0, balanced: 1, best: 2 }),
  subsampling: choice("subsampling", { "4:4:4": 444, "4:2:2": 422, "4:2:0": 420 }),
  progressive: flag("progressive"),
};

export const PROBE: Setters = { orient: flag("apply_orientation"), srgb: flag("srgb") };

export const DECODE: Setters = {
  ...PROBE,
  crop,
  size: box("size"),
  fit: box("fit"),
  fill: box("fill"),
  filter: choice("filter", { lanczos: 0, bicubic: 1, bilinear: 2 }),
  flip: flag("mirror"),
  storedColor: choice("stored_color", { ycbcr: 1, rgb: 2, cmyk: 3, ycck: 4 }),
  strict: flag("strict"),
  ...LIMITS,
};

export const ENCODE: Setters = { ...CODING, background, icc };

export const RECOMPRESS: Setters = {
  ...DECODE,
  ...CODING,
  gray: flag("to_gray"),
  strip,
  keep,
};

export const OPTIMIZE: Setters = {
  progressive: CODING.progressive,
  strip,
  keep,
  ...LIMITS,
};

export const TRANSFORM: Setters = {
  orient: DECODE.orient,
  rotate: (call, value, name) =>
    call.set("rotate", ((integer(name, value) % 360) + 360) % 360, name),
  flipHorizontal: flag("flip_horizontal"),
  flipVertical: flag("flip_vertical"),
  crop,
  trim: flag("trim"),
  ...OPTIMIZE,
};

export function setOptions(call: Call, setters: Setters, options: unknown, defaults: object): void {
  const given = fieldsOf("options", options, [...Object.keys(setters), "onWarning"]);
  for (const [name, set] of Object.entries(setters)) {
    const value = given[name] ?? (defaults as Record<string, unknown>)[name];
    if (value !== undefined) set(call, value, name);
  }
}
