/* huffjpeg for C, and for languages that bind through C.
 *
 * There are no public structs, so a later release adds constants and breaks nothing. A context
 * holds the options and the result of the last call that worked on an image. Pointers into a result
 * last until the next such call returns, and may be the input of a call on a whole file. Use a
 * context from one thread at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "huffjpeg/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Statuses. huffjpeg_message() has the cause in words. */
enum {
  HUFFJPEG_OK = 0,
  HUFFJPEG_NOT_JPEG = 1,
  HUFFJPEG_UNSUPPORTED = 2,
  HUFFJPEG_CORRUPT = 3,
  HUFFJPEG_TRUNCATED = 4,
  HUFFJPEG_OVER_LIMIT = 5,
  HUFFJPEG_BAD_ARGUMENT = 6,
  HUFFJPEG_OUT_OF_MEMORY = 7,
  HUFFJPEG_CANCELLED = 8
};

/* A decode in pieces also returns these, which are no errors: it has more to do. */
enum {
  HUFFJPEG_NEED_INPUT = -1, /* feed it, or end the input */
  HUFFJPEG_ROWS_FULL = -2,  /* the rows that you gave are written, and the image has more */
  HUFFJPEG_SCAN_ENDED = -3  /* a preview would now show more */
};

/* Pixel formats. CMYK is for decoding four-component files only. Those that end in 16 are for
 * deep files: 16-bit numbers in this machine's byte order, from 0 to 2^precision - 1. */
enum {
  HUFFJPEG_GRAY = 0,
  HUFFJPEG_RGB = 1,
  HUFFJPEG_BGR = 2,
  HUFFJPEG_RGBA = 3,
  HUFFJPEG_BGRA = 4,
  HUFFJPEG_CMYK = 5
};
enum {
  HUFFJPEG_GRAY16 = 16,
  HUFFJPEG_RGB16 = 17,
  HUFFJPEG_BGR16 = 18,
  HUFFJPEG_RGBA16 = 19,
  HUFFJPEG_BGRA16 = 20,
  HUFFJPEG_CMYK16 = 21
};

/* Options, with the meanings and defaults that they have in huffjpeg.h. Those with no comment are 0
 * or 1.
 *
 * No call ignores an option in silence. huffjpeg_recompress(), huffjpeg_optimize() and
 * huffjpeg_transform() fail if they cannot apply an option that would change the result, unless an
 * earlier call has applied it. They warn of any other option that does not apply. A decode, a
 * resize or an encode warns of an option that no call has applied and that no later step could. */
enum {
  HUFFJPEG_THREADS = 100,     /* 0 means huffjpeg_usable_cores() */
  HUFFJPEG_QUALITY = 101,     /* 1 to 100 */
  HUFFJPEG_EFFORT = 102,      /* HUFFJPEG_EFFORT_... */
  HUFFJPEG_SUBSAMPLING = 103, /* HUFFJPEG_SUBSAMPLING_... */
  HUFFJPEG_PROGRESSIVE = 104,
  HUFFJPEG_TARGET_SIZE = 105, /* bytes; 0 means none */
  HUFFJPEG_STRICT = 106,
  HUFFJPEG_APPLY_ORIENTATION = 107,
  HUFFJPEG_SCALE_DENOMINATOR = 108, /* 1, 2, 4 or 8 */
  HUFFJPEG_MAX_PIXELS = 109,        /* these three are the Limits */
  HUFFJPEG_MAX_MEMORY = 110,
  HUFFJPEG_MAX_SCANS = 111,
  HUFFJPEG_RESTART_INTERVAL = 112, /* 0 to 65535 MCUs */
  HUFFJPEG_STRIP = 113,
  HUFFJPEG_DROP_CREDENTIALS = 114,
  HUFFJPEG_ROTATE = 115, /* 0, 90, 180 or 270 degrees */
  HUFFJPEG_FLIP_HORIZONTAL = 116,
  HUFFJPEG_FLIP_VERTICAL = 117,
  HUFFJPEG_TRIM = 118,
  HUFFJPEG_HUFFMAN = 119,
  HUFFJPEG_FIT_WIDTH = 120, /* of the box to fit; 0 means any */
  HUFFJPEG_FIT_HEIGHT = 121,
  HUFFJPEG_FILL_WIDTH = 122, /* of the box to fill; 0 by 0 means none */
  HUFFJPEG_FILL_HEIGHT = 123,
  HUFFJPEG_SIZE_WIDTH = 124, /* of the exact size; 0 keeps the shape */
  HUFFJPEG_SIZE_HEIGHT = 125,
  HUFFJPEG_MIRROR = 126,
  HUFFJPEG_FILTER = 127, /* HUFFJPEG_FILTER_... */
  HUFFJPEG_TO_GRAY = 128,
  HUFFJPEG_BACKGROUND = 129,   /* 0xRRGGBB, or HUFFJPEG_IGNORE_ALPHA */
  HUFFJPEG_STORED_COLOR = 130, /* HUFFJPEG_COLOR_AS_FILE_SAYS, _YCBCR, _RGB, _CMYK or _YCCK */
  HUFFJPEG_RAW_SAMPLES = 131,
  HUFFJPEG_ENCODE_PRECISION = 132, /* 8 or 12; if lossless, 2 to 16 */
  HUFFJPEG_ENCODE_LOSSLESS = 133,
  HUFFJPEG_PREDICTOR = 134, /* if lossless: 1 to 7, or 0 for the best */
  HUFFJPEG_SRGB = 135,
  HUFFJPEG_STRIP_LOCATION = 136,
  HUFFJPEG_KEEP = 137, /* any of HUFFJPEG_KEEP_..., joined with | */
  HUFFJPEG_PIXELS_UNTOUCHED = 138,
  HUFFJPEG_DISPLAY_P3 = 139,  /* an encode writes this profile, unless it is given another */
  HUFFJPEG_DPI = 140,         /* the new file's density, up to 65535; 0 keeps the old */
  HUFFJPEG_VERTICAL_DPI = 141 /* in an encode, if it is not HUFFJPEG_DPI too */
};

/* The values of options and facts. */
enum { HUFFJPEG_EFFORT_FAST = 0, HUFFJPEG_EFFORT_BALANCED = 1, HUFFJPEG_EFFORT_BEST = 2 };
enum {
  HUFFJPEG_SUBSAMPLING_AUTOMATIC = 0,
  HUFFJPEG_SUBSAMPLING_444 = 444,
  HUFFJPEG_SUBSAMPLING_422 = 422,
  HUFFJPEG_SUBSAMPLING_420 = 420
};
enum { HUFFJPEG_FILTER_LANCZOS = 0, HUFFJPEG_FILTER_BICUBIC = 1, HUFFJPEG_FILTER_BILINEAR = 2 };
enum { HUFFJPEG_IGNORE_ALPHA = -1 }; /* in an encode and in a resize */
enum { HUFFJPEG_KEEP_COPYRIGHT = 1, HUFFJPEG_KEEP_LOCATION = 2, HUFFJPEG_KEEP_VIDEO = 4 };
enum {
  HUFFJPEG_COLOR_AS_FILE_SAYS = 0, /* as an option */
  HUFFJPEG_COLOR_GRAY = 0,         /* as a fact */
  HUFFJPEG_COLOR_YCBCR = 1,
  HUFFJPEG_COLOR_RGB = 2,
  HUFFJPEG_COLOR_CMYK = 3,
  HUFFJPEG_COLOR_YCCK = 4,
  HUFFJPEG_COLOR_TWO_CHANNELS = 5
};
enum {
  HUFFJPEG_PROCESS_BASELINE = 0,
  HUFFJPEG_PROCESS_EXTENDED = 1,
  HUFFJPEG_PROCESS_PROGRESSIVE = 2,
  HUFFJPEG_PROCESS_LOSSLESS = 3
};
enum { HUFFJPEG_CODING_HUFFMAN = 0, HUFFJPEG_CODING_ARITHMETIC = 1 };

/* Facts about the last result. A decode in pieces has those of a probe and of a decode, once its
 * header is read. */
enum {
  HUFFJPEG_WIDTH = 200, /* of the output; after a probe, of what a decode would give */
  HUFFJPEG_HEIGHT = 201,
  HUFFJPEG_COMPONENTS = 202,   /* after a probe: 1 to 4 */
  HUFFJPEG_ORIENTATION = 203,  /* Exif's 1 to 8; after a probe, 1 if a decode would apply it */
  HUFFJPEG_DAMAGED = 204,      /* after a decode or recompress: 1 if part of the picture is lost */
  HUFFJPEG_SOUND_ROWS = 205,   /* likewise: the rows that precede all damage */
  HUFFJPEG_COLOR_SPACE = 206,  /* after a probe: HUFFJPEG_COLOR_... */
  HUFFJPEG_ROWS_DONE = 207,    /* in a decode in pieces: the rows that are written for good */
  HUFFJPEG_PRECISION = 208,    /* after a probe: bits a sample */
  HUFFJPEG_PROCESS = 209,      /* only after a probe: HUFFJPEG_PROCESS_... */
  HUFFJPEG_CODING = 210,       /* only after a probe: HUFFJPEG_CODING_... */
  HUFFJPEG_QUALITY_USED = 211, /* after an encode or recompress; 0 if none was */
  HUFFJPEG_REMEDY = 212,       /* after an error: the option that would avoid it, if there is one */
  /* The rest are known only after a probe. */
  HUFFJPEG_ESTIMATED_QUALITY = 213, /* 0 for a lossless file */
  HUFFJPEG_FILE_SUBSAMPLING = 214,  /* such as 420 or 411; 0 for gray, or for unusual factors */
  HUFFJPEG_DENSITY_X = 215,         /* these three are 0 if the file gives none */
  HUFFJPEG_DENSITY_Y = 216,
  HUFFJPEG_DENSITY_UNIT = 217, /* 0 for only an aspect ratio, 1 for inches, 2 for centimetres */
  HUFFJPEG_COMMENTS = 218      /* how many there are */
};

/* The size of each plane, in a decode in pieces; in blocks, after huffjpeg_coefficients(). Add the
 * number of the component, 0 to 3. */
enum { HUFFJPEG_PLANE_WIDTH = 280, HUFFJPEG_PLANE_HEIGHT = 290 };

/* Codes of warnings, as WarningCode in result.h explains them. */
enum {
  HUFFJPEG_WARNING_JUNK = 1,
  HUFFJPEG_WARNING_ODD_HEADER = 2,
  HUFFJPEG_WARNING_ODD_PROGRESSION = 3,
  HUFFJPEG_WARNING_ODD_RESTART_MARKER = 4,
  HUFFJPEG_WARNING_NO_END_MARKER = 5,
  HUFFJPEG_WARNING_HIDDEN_ROWS = 6,
  HUFFJPEG_WARNING_CUT_OFF = 7,
  HUFFJPEG_WARNING_CORRUPT_DATA = 8,
  HUFFJPEG_WARNING_MISSING_SCAN = 9,
  HUFFJPEG_WARNING_BROKEN_METADATA = 10,
  HUFFJPEG_WARNING_DROPPED = 11,
  HUFFJPEG_WARNING_LEFT_AS_IS = 12,
  HUFFJPEG_WARNING_DOUBTFUL_COLOR = 13,
  HUFFJPEG_WARNING_CONVERTED = 14,
  HUFFJPEG_WARNING_POOR_QUALITY = 15,
  HUFFJPEG_WARNING_GREW = 16
};

/* Kinds of metadata. Exif starts at its TIFF header. */
enum {
  HUFFJPEG_ICC = 300,
  HUFFJPEG_EXIF = 301,
  HUFFJPEG_XMP = 302,
  HUFFJPEG_QUANTIZATION = 303, /* only to read, after a probe: 64 uint16_t for each component */
  HUFFJPEG_COMMENT = 1000      /* to read a later comment than the first, add its index */
};

typedef struct huffjpeg_context huffjpeg_context;

/* NULL if memory ran out. Every function accepts a NULL context, and fails or does nothing. */
HUFFJPEG_API huffjpeg_context* huffjpeg_create(void);
HUFFJPEG_API void huffjpeg_destroy(huffjpeg_context* context);

/* ---- Options. Here and below, an int that is returned is a status. ---- */

HUFFJPEG_API int huffjpeg_set(huffjpeg_context* context, int option, int64_t value);
/* Copies the bytes, for every later encode to write. A size of 0 removes them. */
HUFFJPEG_API int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes,
                                       size_t size);

/* After a decode of this JPEG: updates all of its metadata to match the pixels, for the next encode
 * alone to write. The decode's result stays, with a warning added for whatever was dropped. */
HUFFJPEG_API int huffjpeg_carry_metadata(huffjpeg_context* context, const uint8_t* jpeg,
                                         size_t size);

/* The same for pixels that came from a decode with the options as they are now, and were then
 * changed by other means. If their size is no longer the decode's, they count as cropped. An ICC
 * profile or a comment that you have set takes the place of the file's. */
HUFFJPEG_API int huffjpeg_carry_metadata_to(huffjpeg_context* context, int width, int height,
                                            int format, const uint8_t* jpeg, size_t size);

/* Copies a stream that holds only tables, such as a TIFF's JPEGTables, for later decodes and probes
 * of images that leave theirs out. A size of 0 removes it. */
HUFFJPEG_API int huffjpeg_set_tables(huffjpeg_context* context, const uint8_t* tables, size_t size);

/* Has long calls tell `callback` what share of the work is done, on the calling thread, and at most
 * once in so many milliseconds. If it returns 0, the call ends with HUFFJPEG_CANCELLED. NULL
 * removes it. */
HUFFJPEG_API int huffjpeg_set_progress(huffjpeg_context* context,
                                       int (*callback)(void* user, double done), void* user,
                                       int milliseconds);

/* The part that a decode gives, and that other calls crop to. A size of 0 by 0 means all. */
HUFFJPEG_API int huffjpeg_set_region(huffjpeg_context* context, int x, int y, int width,
                                     int height);
/* Copies up to three tables of 64 steps, for Y, Cb and Cr. With none, the quality counts again. */
HUFFJPEG_API int huffjpeg_set_quantization(huffjpeg_context* context, const uint16_t* steps,
                                           int tables);

/* ---- A whole file in one call ---- */

HUFFJPEG_API int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size);
/* The output is packed rows, top first. */
HUFFJPEG_API int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                                 int format);
/* `stride` is the bytes from a row to the one below. It may be negative, and 0 means packed. */
HUFFJPEG_API int huffjpeg_decode_into(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                                      uint8_t* pixels, int width, int height, ptrdiff_t stride,
                                      int format);
/* The output is the quantized coefficients of each component in turn: 64 int16_t for each block,
 * with both the blocks and the values row by row. */
HUFFJPEG_API int huffjpeg_coefficients(huffjpeg_context* context, const uint8_t* jpeg, size_t size);
/* The output is the JPEG. */
HUFFJPEG_API int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);

/* The output is a new JPEG, with the input's metadata updated to match. */
HUFFJPEG_API int huffjpeg_recompress(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* The output is packed rows, after the region, the fit, fill or size, and the mirror. */
HUFFJPEG_API int huffjpeg_resize(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);

/* The output is the rewritten JPEG. */
HUFFJPEG_API int huffjpeg_optimize(huffjpeg_context* context, const uint8_t* jpeg, size_t size);
HUFFJPEG_API int huffjpeg_transform(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* ---- Decoding in pieces: the calls of Decoder, which decoder.h explains. ----
 * Options that are set after an image's first read or preview wait for the next image. */

HUFFJPEG_API int huffjpeg_feed(huffjpeg_context* context, const uint8_t* bytes, size_t size);
HUFFJPEG_API int huffjpeg_borrow(huffjpeg_context* context, const uint8_t* file, size_t size);
HUFFJPEG_API int huffjpeg_end_input(huffjpeg_context* context);
HUFFJPEG_API int huffjpeg_read_header(huffjpeg_context* context);
/* `pixels` holds `rows` rows of the output, from `first_row` on. HUFFJPEG_OK ends the image. */
HUFFJPEG_API int huffjpeg_read(huffjpeg_context* context, uint8_t* pixels, int width, int rows,
                               ptrdiff_t stride, int format, int first_row);
/* Each array has `count` items, one for each component. `format` is HUFFJPEG_GRAY or
 * HUFFJPEG_GRAY16. */
HUFFJPEG_API int huffjpeg_read_planes(huffjpeg_context* context, int count, uint8_t* const* planes,
                                      const int* widths, const int* heights,
                                      const ptrdiff_t* strides, int format);
HUFFJPEG_API int huffjpeg_preview(huffjpeg_context* context, uint8_t* pixels, int width, int height,
                                  ptrdiff_t stride, int format);
HUFFJPEG_API int huffjpeg_reset(huffjpeg_context* context);
HUFFJPEG_API int huffjpeg_next_image(huffjpeg_context* context);

/* ---- Encoding in pieces: the calls of Encoder, which encoder.h explains. ----
 * After each write, the output is the next bytes of the file, if any are ready. Options that are
 * set after an image's start wait for the next image. */

HUFFJPEG_API int huffjpeg_start(huffjpeg_context* context, int width, int height, int format);
HUFFJPEG_API int huffjpeg_write(huffjpeg_context* context, const uint8_t* pixels, int rows,
                                ptrdiff_t stride);
HUFFJPEG_API int huffjpeg_write_planes(huffjpeg_context* context, int count,
                                       const uint8_t* const* planes, const int* widths,
                                       const int* heights, const ptrdiff_t* strides);
HUFFJPEG_API int huffjpeg_max_size(huffjpeg_context* context, int width, int height, size_t* size);

/* ---- The last result. A call on a whole file that fails leaves none. `size` may be NULL. ---- */

/* NULL if there is none. */
HUFFJPEG_API const uint8_t* huffjpeg_output(const huffjpeg_context* context, size_t* size);
/* After a probe, or a header that was read in pieces; NULL if the file has none. */
HUFFJPEG_API const uint8_t* huffjpeg_metadata(const huffjpeg_context* context, int kind,
                                              size_t* size);
/* -1 if the result has no such fact. */
HUFFJPEG_API int64_t huffjpeg_get(const huffjpeg_context* context, int fact);
/* Counts from 0; NULL past the last. */
HUFFJPEG_API const char* huffjpeg_warning(const huffjpeg_context* context, size_t index);
/* 0 past the last. */
HUFFJPEG_API int huffjpeg_warning_code(const huffjpeg_context* context, size_t index);

/* The cause of the last status, or "" if it was no error. It lasts until the next status. */
HUFFJPEG_API const char* huffjpeg_message(const huffjpeg_context* context);
HUFFJPEG_API const char* huffjpeg_version(void);
/* The cores that the CPU affinity and a container's quota allow. */
HUFFJPEG_API int huffjpeg_usable_cores(void);

#ifdef __cplusplus
}
#endif
