/* huffjpeg for C, and for languages that bind through C.
 *
 * There are no public structs, so a later release adds constants and breaks nothing. A context
 * holds the options and the result of the last probe, decode or encode. Pointers into a result
 * last until the next of those calls returns, and may be its input. Use a context from one thread
 * at a time. */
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

/* Pixel formats, eight bits a channel. CMYK is for decoding four-component files only. */
enum { HUFFJPEG_GRAY, HUFFJPEG_RGB, HUFFJPEG_BGR, HUFFJPEG_RGBA, HUFFJPEG_BGRA, HUFFJPEG_CMYK };

/* Options, with the meanings and defaults of EncodeOptions and DecodeOptions in huffjpeg.h. */
enum {
  HUFFJPEG_THREADS = 100,     /* 0 means one a core */
  HUFFJPEG_QUALITY,           /* 1 to 100 */
  HUFFJPEG_EFFORT,            /* 0 fast, 1 balanced, 2 best */
  HUFFJPEG_SUBSAMPLING,       /* 0 automatic, 444, 422 or 420 */
  HUFFJPEG_PROGRESSIVE,       /* 0 or 1 */
  HUFFJPEG_TARGET_SIZE,       /* bytes; 0 means none */
  HUFFJPEG_STRICT,            /* 0 or 1 */
  HUFFJPEG_APPLY_ORIENTATION, /* 0 or 1 */
  HUFFJPEG_SCALE_DENOMINATOR, /* 1, 2, 4 or 8 */
  HUFFJPEG_MAX_PIXELS,
  HUFFJPEG_MAX_MEMORY,
  HUFFJPEG_MAX_SCANS
};

/* Facts about the last result. */
enum {
  HUFFJPEG_WIDTH = 200, /* after a probe, as stored; after a decode, of the output */
  HUFFJPEG_HEIGHT,
  HUFFJPEG_COMPONENTS,  /* after a probe: 1, 3 or 4 */
  HUFFJPEG_ORIENTATION, /* after a probe: Exif's 1 to 8 */
  HUFFJPEG_DAMAGED,     /* after a decode: 1 if part of the picture is lost */
  HUFFJPEG_SOUND_ROWS   /* after a decode: the rows that precede all damage */
};

/* Kinds of metadata. Exif starts at its TIFF header. */
enum { HUFFJPEG_ICC = 300, HUFFJPEG_EXIF, HUFFJPEG_XMP };

typedef struct huffjpeg_context huffjpeg_context;

/* NULL if memory ran out. Every function accepts a NULL context, and fails or does nothing. */
HUFFJPEG_API huffjpeg_context* huffjpeg_create(void);
HUFFJPEG_API void huffjpeg_destroy(huffjpeg_context* context);

/* ---- These return a status ---- */

HUFFJPEG_API int huffjpeg_set(huffjpeg_context* context, int option, int64_t value);
/* Copies the bytes, for every later encode to write. A size of 0 removes them. */
HUFFJPEG_API int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes,
                                       size_t size);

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

/* ---- The last result. A failed probe, decode or encode leaves none. `size` may be NULL. ---- */

/* NULL if there is none. */
HUFFJPEG_API const uint8_t* huffjpeg_output(const huffjpeg_context* context, size_t* size);
/* After a probe; NULL if the file has none. */
HUFFJPEG_API const uint8_t* huffjpeg_metadata(const huffjpeg_context* context, int kind,
                                              size_t* size);
/* -1 if the result has no such fact. */
HUFFJPEG_API int64_t huffjpeg_get(const huffjpeg_context* context, int fact);
/* Counts from 0; NULL past the last. */
HUFFJPEG_API const char* huffjpeg_warning(const huffjpeg_context* context, size_t index);

/* The cause of the last status, or "" after HUFFJPEG_OK. It lasts until the next status. */
HUFFJPEG_API const char* huffjpeg_message(const huffjpeg_context* context);
HUFFJPEG_API const char* huffjpeg_version(void);

#ifdef __cplusplus
}
#endif
