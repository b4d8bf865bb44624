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
  HUFFJPEG_OUT_OF_MEMORY = 7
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

/* Options, with the meanings and defaults that they have in huffjpeg.h and lossless.h. */
enum {
  HUFFJPEG_THREADS = 100,           /* 0 means one a core */
  HUFFJPEG_QUALITY = 101,           /* 1 to 100 */
  HUFFJPEG_EFFORT = 102,            /* 0 fast, 1 balanced, 2 best */
  HUFFJPEG_SUBSAMPLING = 103,       /* 0 automatic, 444, 422 or 420 */
  HUFFJPEG_PROGRESSIVE = 104,       /* 0 or 1 */
  HUFFJPEG_TARGET_SIZE = 105,       /* bytes; 0 means none */
  HUFFJPEG_STRICT = 106,            /* 0 or 1 */
  HUFFJPEG_APPLY_ORIENTATION = 107, /* 0 or 1; for a transform too */
  HUFFJPEG_SCALE_DENOMINATOR = 108, /* 1, 2, 4 or 8 */
  HUFFJPEG_MAX_PIXELS = 109,
  HUFFJPEG_MAX_MEMORY = 110,
  HUFFJPEG_MAX_SCANS = 111,
  HUFFJPEG_RESTART_INTERVAL = 112, /* 0 to 65535 MCUs */
  HUFFJPEG_STRIP = 113,            /* 0 or 1 */
  HUFFJPEG_DROP_CREDENTIALS = 114, /* 0 or 1 */
  HUFFJPEG_ROTATE = 115,           /* 0, 90, 180 or 270, for a transform */
  HUFFJPEG_FLIP_HORIZONTAL = 116,  /* 0 or 1, likewise */
  HUFFJPEG_FLIP_VERTICAL = 117,    /* 0 or 1, likewise */
  HUFFJPEG_TRIM = 118,             /* 0 or 1, likewise */
  HUFFJPEG_HUFFMAN = 119,          /* 0 or 1, for optimize */
  HUFFJPEG_FIT_WIDTH = 120,        /* of the box to fit; 0 means any */
  HUFFJPEG_FIT_HEIGHT = 121,
  HUFFJPEG_FILL_WIDTH = 122, /* of the box to fill; 0 by 0 means none */
  HUFFJPEG_FILL_HEIGHT = 123,
  HUFFJPEG_SIZE_WIDTH = 124, /* of the exact size; 0 keeps the shape */
  HUFFJPEG_SIZE_HEIGHT = 125,
  HUFFJPEG_MIRROR = 126,           /* 0 or 1 */
  HUFFJPEG_FILTER = 127,           /* 0 Lanczos, 1 bicubic, 2 bilinear */
  HUFFJPEG_TO_GRAY = 128,          /* 0 or 1, for recompress */
  HUFFJPEG_BACKGROUND = 129,       /* 0xRRGGBB, or -1 to ignore alpha */
  HUFFJPEG_STORED_COLOR = 130,     /* 0 as the file says, 1 YCbCr, 2 RGB, 3 CMYK, 4 YCCK */
  HUFFJPEG_RAW_SAMPLES = 131,      /* 0 or 1 */
  HUFFJPEG_ENCODE_PRECISION = 132, /* 8 or 12; if lossless, 2 to 16 */
  HUFFJPEG_ENCODE_LOSSLESS = 133,  /* 0 or 1 */
  HUFFJPEG_PREDICTOR = 134         /* if lossless: 1 to 7, or 0 for the best */
};

/* Facts about the last result. A decode in pieces has those of a probe and of a decode, once its
 * header is read. */
enum {
  HUFFJPEG_WIDTH = 200, /* after a probe, as stored; otherwise of the output */
  HUFFJPEG_HEIGHT = 201,
  HUFFJPEG_COMPONENTS = 202,  /* after a probe: 1 to 4 */
  HUFFJPEG_ORIENTATION = 203, /* after a probe: Exif's 1 to 8 */
  HUFFJPEG_DAMAGED = 204,     /* after a decode or recompress: 1 if part of the picture is lost */
  HUFFJPEG_SOUND_ROWS = 205,  /* likewise: the rows that precede all damage */
  HUFFJPEG_COLOR_SPACE = 206, /* after a probe: 0 gray, 5 two channels, or as STORED_COLOR */
  HUFFJPEG_ROWS_DONE = 207,   /* in a decode in pieces: the rows that are written for good */
  HUFFJPEG_PRECISION = 208,   /* after a probe: bits a sample */
  HUFFJPEG_PROCESS = 209,     /* only then: 0 baseline, 1 extended, 2 progressive, 3 lossless */
  HUFFJPEG_CODING = 210,      /* only then: 0 Huffman, 1 arithmetic */
  HUFFJPEG_QUALITY_USED = 211 /* after an encode or recompress; 0 if none was */
};

/* The size of each plane, in a decode in pieces. Add the number of the component, 0 to 3. */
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
enum { HUFFJPEG_ICC = 300, HUFFJPEG_EXIF = 301, HUFFJPEG_XMP = 302 };

typedef struct huffjpeg_context huffjpeg_context;

/* NULL if memory ran out. Every function accepts a NULL context, and fails or does nothing. */
HUFFJPEG_API huffjpeg_context* huffjpeg_create(void);
HUFFJPEG_API void huffjpeg_destroy(huffjpeg_context* context);

/* ---- Options. Here and below, an int that is returned is a status. ---- */

HUFFJPEG_API int huffjpeg_set(huffjpeg_context* context, int option, int64_t value);
/* Copies the bytes, for every later encode to write. A size of 0 removes them. */
HUFFJPEG_API int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes,
                                       size_t size);

/* After a decode of this JPEG: makes all of its metadata true of the pixels, for the next encode
 * alone to write. The decode's result stays, with a warning added for whatever was dropped. */
HUFFJPEG_API int huffjpeg_carry_metadata(huffjpeg_context* context, const uint8_t* jpeg,
                                         size_t size);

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
/* The output is the JPEG. */
HUFFJPEG_API int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);

/* The output is a new JPEG, with the input's metadata made true of it. */
HUFFJPEG_API int huffjpeg_recompress(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* The output is packed rows, after the region, the fit, fill or size, and the mirror. */
HUFFJPEG_API int huffjpeg_resize(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);
/* The same with only the fit. */
HUFFJPEG_API int huffjpeg_shrink_to_fit(huffjpeg_context* context, const uint8_t* pixels, int width,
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

#ifdef __cplusplus
}
#endif
