/** The bytes of a file. A Node.js Buffer is a Uint8Array, and a File is a Blob. */
export type Input = Uint8Array | ArrayBuffer | Blob;

export type Jpeg = Uint8Array<ArrayBuffer>;

/** Packed RGBA rows, top first, as in a canvas's ImageData. */
export interface Pixels {
  data: Uint8ClampedArray | Uint8Array;
  width: number;
  height: number;
  /** "srgb", which is the default, or "display-p3", for which encode() writes a color profile. */
  colorSpace?: string;
}

export interface Decoded extends Pixels {
  data: Uint8ClampedArray<ArrayBuffer>;
  /** Part of the picture is lost, which only `strict: false` allows. */
  damaged: boolean;
}

/** A side that is left out keeps the shape. */
export interface Size {
  width?: number;
  height?: number;
}

export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

export type ErrorCode =
  | "not_jpeg"
  | "unsupported"
  | "corrupt"
  | "truncated"
  | "over_limit"
  | "bad_argument"
  | "out_of_memory"
  | "internal";

/** The library refused a file or a request. An argument of the wrong type gives a TypeError. */
export class JpegError extends Error {
  override name = "JpegError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Something was odd, damaged or dropped. `code` is a name such as "cut_off" or "dropped". */
export interface Warning {
  code: string;
  message: string;
}

export interface CommonOptions {
  /** Told each warning before the call's promise is fulfilled. By default they go to the console. */
  onWarning?: (warning: Warning) => void;
}

/** A file that would exceed a limit is refused at once. */
export interface Limits {
  maxPixels?: number;
  /** In bytes, besides the input and the pixels that a decode returns. */
  maxMemory?: number;
  maxScans?: number;
}

export interface ProbeOptions extends CommonOptions {
  /** Turn the picture upright, as its Exif tag says. The default is true. */
  orient?: boolean;
  /**
   * Convert to sRGB, if the file has another color profile. The default is true, except in
   * recompress(), which keeps the profile instead.
   */
  srgb?: boolean;
  /** For an image that leaves out its tables: a stream that has only them, such as a TIFF's JPEGTables. */
  tables?: Uint8Array;
}

export interface MetadataOptions {
  /**
   * true keeps only the metadata that changes how the picture looks. "location" removes GPS data and
   * place names.
   */
  strip?: boolean | "location";
  /** What stays even though `strip`, a crop or a size would remove it. */
  keep?: readonly ("copyright" | "location" | "video")[];
}

/** The steps apply in this order. Give at most one of `size`, `fit` and `fill`. */
export interface DecodeOptions extends ProbeOptions, Limits {
  crop?: Rect;
  /** Shrink or enlarge to exactly this. */
  size?: Size;
  /** Shrink into this box. One number is both its width and its height. */
  fit?: Size | number;
  /** Cover this box, and cut the rest evenly. */
  fill?: Required<Size> | number;
  filter?: "lanczos" | "bicubic" | "bilinear";
  /** Swap left and right. */
  flip?: boolean;
  /** What the components are, for a file that names the wrong color space. */
  storedColor?: "ycbcr" | "rgb" | "cmyk" | "ycck";
  /** Reject a damaged file, which is the default. Otherwise warn, and use what is recovered. */
  strict?: boolean;
}

export interface CoefficientOptions
  extends CommonOptions,
    Limits,
    Pick<DecodeOptions, "strict" | "tables"> {}

/** One component's 8x8 blocks. Multiply by its table in `Info.quantization` to dequantize them. */
export interface Blocks {
  columns: number;
  rows: number;
  /** 64 values for each block. Both the blocks and the values within a block are in row order. */
  data: Int16Array<ArrayBuffer>;
}

export interface CodingOptions {
  /** 1 to 100, which looks about like libjpeg's at the same number. The default is 85. */
  quality?: number;
  /** In place of `quality`: the best that fits in so many bytes. */
  targetSize?: number;
  /**
   * "fast" writes libjpeg-turbo's bytes, unless the file is progressive. The default, "balanced", and
   * "best" write fewer.
   */
  effort?: "fast" | "balanced" | "best";
  /** By default 4:2:0 at effort "fast", and otherwise chosen from the content. */
  subsampling?: "4:4:4" | "4:2:2" | "4:2:0";
  progressive?: boolean;
}

export interface EncodeOptions extends CommonOptions, CodingOptions {
  /** The red, green and blue that show through transparency. The default is white. */
  background?: readonly [number, number, number];
  /** The pixels' color profile, such as probe() gives with the options that they were decoded with. */
  icc?: Uint8Array;
}

export interface RecompressOptions
  extends Omit<DecodeOptions, "tables">,
    CodingOptions,
    MetadataOptions {
  gray?: boolean;
}

export interface OptimizeOptions extends CommonOptions, Limits, MetadataOptions {
  progressive?: boolean;
}

/** The steps apply in this order. */
export interface TransformOptions extends OptimizeOptions {
  /** Turn the picture upright even if there is no other step. Every step does that first. */
  orient?: boolean;
  /** A multiple of 90 degrees, clockwise. */
  rotate?: number;
  flipHorizontal?: boolean;
  flipVertical?: boolean;
  /** Its corner must lie on the file's grid, usually of 8 or 16 pixels. `trim` moves it inward. */
  crop?: Rect;
  /** Drop the partial blocks that would be at the top or left edge, which is otherwise an error. */
  trim?: boolean;
}

/** The size and the metadata are correct for the pixels that decode() gives. Absent metadata is empty. */
export interface Info {
  width: number;
  height: number;
  components: number;
  /** Bits in a sample. */
  precision: number;
  colorSpace: "gray" | "ycbcr" | "rgb" | "cmyk" | "ycck" | "two_channels";
  process: "baseline" | "extended" | "progressive" | "lossless";
  coding: "huffman" | "arithmetic";
  /** An estimate from the luma table, on libjpeg's scale. A lossless file has none. */
  quality: number | null;
  /** Such as "4:2:0". It is null for gray, and for factors that this notation cannot express. */
  subsampling: string | null;
  /** The 64 steps of each component, in row order. */
  quantization: Uint16Array[];
  /** Exif's, 1 to 8. It is 1 once `orient` has applied it. */
  orientation: number;
  icc: Uint8Array;
  /** From the TIFF header on. */
  exif: Uint8Array;
  xmp: Uint8Array;
}
