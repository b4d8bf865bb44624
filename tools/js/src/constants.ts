// The constants of huffjpeg_c.h. A test holds them equal to it.

// biome-ignore-start format: in the header's order, each list counts up from its first
export const STATUSES = [
  "ok",
  "not_jpeg",
  "unsupported",
  "corrupt",
  "truncated",
  "over_limit",
  "bad_argument",
  "out_of_memory",
] as const;
export const OPTIONS = [
  "threads",
  "quality",
  "effort",
  "subsampling",
  "progressive",
  "target_size",
  "strict",
  "apply_orientation",
  "scale_denominator",
  "max_pixels",
  "max_memory",
  "max_scans",
  "restart_interval",
  "strip",
  "drop_credentials",
  "rotate",
  "flip_horizontal",
  "flip_vertical",
  "trim",
  "huffman",
  "fit_width",
  "fit_height",
  "fill_width",
  "fill_height",
  "size_width",
  "size_height",
  "mirror",
  "filter",
  "to_gray",
  "background",
  "stored_color",
] as const;
export const FACTS = [
  "width",
  "height",
  "components",
  "orientation",
  "damaged",
  "sound_rows",
  "color_space",
  "rows_done",
  "precision",
  "process",
  "coding",
] as const;
export const METADATA = ["icc", "exif", "xmp"] as const;
export const WARNINGS = [
  "junk",
  "odd_header",
  "odd_progression",
  "odd_restart_marker",
  "no_end_marker",
  "hidden_rows",
  "cut_off",
  "corrupt_data",
  "missing_scan",
  "broken_metadata",
  "dropped",
  "left_as_is",
  "doubtful_color",
  "converted",
  "poor_quality",
  "grew",
] as const;
// biome-ignore-end format: see above

export const FIRST = { warning: 1, option: 100, fact: 200, metadata: 300 };
export const RGBA = 3;
