// From JavaScript's arguments to the C API's. A name that a function does not take is an error,
// since a misspelled `quality` or `fit` would otherwise be ignored without a word.

import type { Option } from "./call.js";
import type { Job } from "./jobs.js";
import { JpegError } from "./types.js";

/** A copy of a call's options, in the C API's terms. */
export class Settings {
  /** `label` is the caller's name for the option. */
  numbers: { [O in Option]?: { option: O; value: number; label: string } } = {};
  crop?: number[];
  icc?: Uint8Array;
  tables?: Uint8Array;
  pixelSize?: [number, number];

  set(option: Option, value: number, label: string = option): void {
    Object.assign(this.numbers, { [option]: { option, value, label } });
  }
}

type Setter = (to: Settings, value: unknown, name: string) => void;
type Setters = Record<string, Setter>;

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

const SIDES = ["width", "height"] as const;

function fieldsOf(
  name: string,
  value: unknown,
  allowed: readonly string[],
): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new TypeError(`${name} must be an object with ${allowed.join(", ")}`);
  }
  const unknown = Object.keys(value).find((key) => !allowed.includes(key));
  if (unknown === undefined) return value as Record<string, unknown>;
  throw new TypeError(`${name} may have ${allowed.join(", ")}, but not ${JSON.stringify(unknown)}`);
}

function count(option: Option): Setter {
  return (to, value, name) => to.set(option, integer(name, value, 2 ** 53), name);
}

function flag(option: Option): Setter {
  return (to, value, name) => {
    if (typeof value !== "boolean") throw new TypeError(`${name} must be true or false`);
    to.set(option, Number(value));
  };
}

function choice(option: Option, numbers: Record<string, number>): Setter {
  return (to, value, name) => {
    if (typeof value !== "string" || !Object.hasOwn(numbers, value)) {
      throw new TypeError(`${name} must be one of ${Object.keys(numbers).join(", ")}`);
    }
    to.set(option, numbers[value]);
  };
}

const targetSize: Setter = (to, value, name) => {
  if (value === 0) throw new JpegError("bad_argument", `${name} must be at least 1`);
  count("target_size")(to, value, name);
};

function box(kind: "size" | "fit" | "fill"): Setter {
  return (to, value) => {
    const isSquare = typeof value === "number" && kind !== "size";
    const sides = isSquare ? { width: value, height: value } : fieldsOf(kind, value, SIDES);
    if (!sides.width && !sides.height) throw new TypeError(`${kind} must have a width or a height`);
    for (const side of SIDES) count(`${kind}_${side}`)(to, sides[side] ?? 0, `${kind}.${side}`);
  };
}

const crop: Setter = (to, value) => {
  const names = ["x", "y", ...SIDES];
  const fields = fieldsOf("crop", value, names);
  const [x, y, width, height] = names.map((name) => integer(`crop.${name}`, fields[name]));
  if (width < 1 || height < 1) throw new JpegError("bad_argument", "crop must have a size");
  to.crop = [x, y, width, height];
};

const background: Setter = (to, value) => {
  const isPart = (part: number) => Number.isInteger(part) && part >= 0 && part <= 255;
  if (!Array.isArray(value) || value.length !== 3 || !value.every(isPart)) {
    throw new TypeError("background must be [red, green, blue], each from 0 to 255");
  }
  to.set("background", (value[0] << 16) | (value[1] << 8) | value[2]);
};

function bytes(field: "icc" | "tables"): Setter {
  return (to, value) => {
    if (kindOf(value) !== "Uint8Array") throw new TypeError(`${field} must be a Uint8Array`);
    to[field] = new Uint8Array(value as Uint8Array);
  };
}

const strip: Setter = (to, value, name) => {
  if (value === "location") return to.set("strip_location", 1);
  if (typeof value !== "boolean") throw new TypeError(`${name} must be true, false or "location"`);
  to.set("strip", Number(value));
};

const keep: Setter = (to, value) => {
  const names = ["copyright", "location", "video"];
  if (!Array.isArray(value) || !value.every((name) => names.includes(name))) {
    throw new TypeError(`keep must be an array of ${names.join(", ")}`);
  }
  const bits = names.map((name, i) => (value.includes(name) ? 1 << i : 0));
  to.set("keep", bits[0] | bits[1] | bits[2]);
};

const LIMITS = {
  maxPixels: count("max_pixels"),
  maxMemory: count("max_memory"),
  maxScans: count("max_scans"),
};

const CODING = {
  quality: count("quality"),
  targetSize,
  effort: choice("effort", { fast: 0, balanced: 1, best: 2 }),
  subsampling: choice("subsampling", { "4:4:4": 444, "4:2:2": 422, "4:2:0": 420 }),
  progressive: flag("progressive"),
};

const APPEARANCE: Setters = { orient: flag("apply_orientation"), srgb: flag("srgb") };

const READING: Setters = {
  ...APPEARANCE,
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

const PROBE: Setters = { ...APPEARANCE, tables: bytes("tables") };

const DECODE: Setters = { ...READING, ...PROBE };

const ENCODE: Setters = { ...CODING, background, icc: bytes("icc") };

const RECOMPRESS: Setters = {
  ...READING,
  ...CODING,
  gray: flag("to_gray"),
  strip,
  keep,
};

const OPTIMIZE: Setters = {
  progressive: CODING.progressive,
  strip,
  keep,
  ...LIMITS,
};

const TRANSFORM: Setters = {
  orient: DECODE.orient,
  rotate: (to, value, name) => to.set("rotate", ((integer(name, value) % 360) + 360) % 360, name),
  flipHorizontal: flag("flip_horizontal"),
  flipVertical: flag("flip_vertical"),
  crop,
  trim: flag("trim"),
  ...OPTIMIZE,
};

const COEFFICIENTS: Setters = { strict: DECODE.strict, tables: DECODE.tables, ...LIMITS };

const PICTURE_DEFAULTS = { orient: true, strict: true };
const ACCEPTED: Record<Job, [Setters, defaults?: Record<string, unknown>]> = {
  decode: [DECODE, PICTURE_DEFAULTS],
  encode: [ENCODE],
  recompress: [RECOMPRESS, PICTURE_DEFAULTS],
  optimize: [OPTIMIZE],
  transform: [TRANSFORM],
  probe: [PROBE],
  coefficients: [COEFFICIENTS, PICTURE_DEFAULTS],
};

export function readOptions(job: Job, options: unknown): Settings {
  const [setters, defaults] = ACCEPTED[job];
  const given = fieldsOf("options", options, [...Object.keys(setters), "onWarning"]);
  const settings = new Settings();
  for (const [name, set] of Object.entries(setters)) {
    const value = given[name] ?? defaults?.[name];
    if (value !== undefined) set(settings, value, name);
  }
  return settings;
}
