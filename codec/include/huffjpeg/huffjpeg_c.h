/* huffjpeg for C, and for languages that bind through C. docs/c-api.md is generated from this file.
 *
 * There are no public structs, so a later release can add constants without breaking programs. A
 * context holds the options, and the result of the last call that worked on an image. Pointers into
 * a result stay valid until the next such call returns. You may pass those pointers as that call's
 * input, unless it decodes or encodes in pieces. Use a context from one thread at a time.
 *
 * Unless its comment says otherwise, a function that returns an int returns a status. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "huffjpeg/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct huffjpeg_context huffjpeg_context;

/* ---- The context ---- */

/* Returns NULL if memory ran out. Every function accepts a NULL context, and then fails or does
 * nothing. */
HUFFJPEG_API huffjpeg_context* huffjpeg_create(void);
HUFFJPEG_API void huffjpeg_destroy(huffjpeg_context* context);

/* ---- A whole file in one call ---- */

/* Reads the headers. Get the size and other facts with huffjpeg_get(), and the metadata with
 * huffjpeg_metadata(). */
HUFFJPEG_API int huffjpeg_probe(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* The output is the pixels, top row first, with no padding between rows. */
HUFFJPEG_API int huffjpeg_decode(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                                 int format);

/* Decodes into your memory, which must have the size that a probe gives. `stride` is the number of
 * bytes from one row to the next. It may be negative, and 0 means no padding. */
HUFFJPEG_API int huffjpeg_decode_into(huffjpeg_context* context, const uint8_t* jpeg, size_t size,
                                      uint8_t* pixels, int width, int height, ptrdiff_t stride,
                                      int format);

/* The output is the JPEG. */
HUFFJPEG_API int huffjpeg_encode(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);

/* Decodes, resizes and encodes. The output is the new JPEG, with the input's metadata updated to
 * match. */
HUFFJPEG_API int huffjpeg_recompress(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* The output is the JPEG, rewritten without loss: with fewer bytes, or rotated, flipped and
 * cropped. A crop must start on the grid of MCUs, or needs HUFFJPEG_TRIM. The blocks that its right
 * and bottom edges cut through are encoded again. To learn the new size, probe the output. */
HUFFJPEG_API int huffjpeg_optimize(huffjpeg_context* context, const uint8_t* jpeg, size_t size);
HUFFJPEG_API int huffjpeg_transform(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* Applies the region, then the fit, fill or size, and then the mirror. The output is the pixels. */
HUFFJPEG_API int huffjpeg_resize(huffjpeg_context* context, const uint8_t* pixels, int width,
                                 int height, ptrdiff_t stride, int format);

/* The output is the quantized DCT coefficients of each component in turn, with 64 int16_t for each
 * block. Both the blocks and the values within a block are in row order. */
HUFFJPEG_API int huffjpeg_coefficients(huffjpeg_context* context, const uint8_t* jpeg, size_t size);

/* ---- Reading the result ---- */

/* The output of the last call, or NULL if there is none, as after an error. `size` may be NULL. */
HUFFJPEG_API const uint8_t* huffjpeg_output(const huffjpeg_context* context, size_t* size);

/* Returns one of the facts below, or -1 if the last result does not have it. */
HUFFJPEG_API int64_t huffjpeg_get(const huffjpeg_context* context, int fact);

/* Valid after a probe or huffjpeg_read_header(). Returns NULL if the file has no metadata of that
 * kind. */
HUFFJPEG_API const uint8_t* huffjpeg_metadata(const huffjpeg_context* context, int kind,
                                              size_t* size);

/* A warning's message and its code. `index` counts from 0. Past the last warning, they return NULL
 * and 0. */
HUFFJPEG_API const char* huffjpeg_warning(const huffjpeg_context* context, size_t index);
HUFFJPEG_API int huffjpeg_warning_code(const huffjpeg_context* context, size_t index);

/* The cause of the last error, or "" if the last call succeeded. It is valid until the next call
 * that returns a status. */
HUFFJPEG_API const char* huffjpeg_message(const huffjpeg_context* context);

/* ---- Setting options ---- */

/* Sets one of the options below, for all later calls. */
HUFFJPEG_API int huffjpeg_set(huffjpeg_context* context, int option, int64_t value);

/* The part of the picture to decode, or to crop to. A size of 0 by 0 means the whole picture. */
HUFFJPEG_API int huffjpeg_set_region(huffjpeg_context* context, int x, int y, int width,
                                     int height);

/* Copies metadata for all later encodes to write. A size of 0 removes it. HUFFJPEG_STRIP and
 * HUFFJPEG_STRIP_LOCATION do not apply to this metadata. They do apply to the metadata of
 * huffjpeg_carry_metadata(). */
HUFFJPEG_API int huffjpeg_set_metadata(huffjpeg_context* context, int kind, const uint8_t* bytes,
                                       size_t size);

/* Call this after decoding `jpeg`. It updates all of the file's metadata to match the decoded
 * pixels. The decode's result stays valid, and gains a warning for each item that was dropped. Only
 * the next encode writes that metadata. Before that encode, a new decode drops the metadata with a
 * warning. A resize is assumed to be of the same picture, and updates the metadata again. */
HUFFJPEG_API int huffjpeg_carry_metadata(huffjpeg_context* context, const uint8_t* jpeg,
                                         size_t size);

/* The same, without decoding again, for pixels that were decoded with the current options and then
 * edited. If their size differs from that decode's, they count as cropped. An ICC profile or a
 * comment that you have set replaces the file's. */
HUFFJPEG_API int huffjpeg_carry_metadata_to(huffjpeg_context* context, int width, int height,
                                            int format, const uint8_t* jpeg, size_t size);

/* Copies up to three quantization tables of 64 values, for Y, Cb and Cr, which replace the quality.
 * Pass 0 tables to use the quality again. */
HUFFJPEG_API int huffjpeg_set_quantization(huffjpeg_context* context, const uint16_t* steps,
                                           int tables);

/* Copies a tables-only stream, such as a TIFF's JPEGTables, for later decodes and probes of images
 * that omit their own tables. A size of 0 removes it. */
HUFFJPEG_API int huffjpeg_set_tables(huffjpeg_context* context, const uint8_t* tables, size_t size);

/* During a long call, `callback` gets the fraction of the work that is done, on the calling thread,
 * and at most once per interval. If it returns 0, the call ends with HUFFJPEG_CANCELLED. NULL
 * removes the callback. */
HUFFJPEG_API int huffjpeg_set_progress(huffjpeg_context* context,
                                       int (*callback)(void* user, double done), void* user,
                                       int milliseconds);

/* ---- Decoding in pieces ---- */

/* These are the calls of the C++ class Decoder, which decoder.h describes. Options that are set
 * after an image's first read or preview apply to the next image. */

/* Give the input in pieces, which are copied, and then mark its end. */
HUFFJPEG_API int huffjpeg_feed(huffjpeg_context* context, const uint8_t* bytes, size_t size);
HUFFJPEG_API int huffjpeg_end_input(huffjpeg_context* context);

/* Or give a whole file. It is not copied, and must stay valid until the next reset or borrow. */
HUFFJPEG_API int huffjpeg_borrow(huffjpeg_context* context, const uint8_t* file, size_t size);

/* Returns HUFFJPEG_NEED_INPUT until the header is complete. */
HUFFJPEG_API int huffjpeg_read_header(huffjpeg_context* context);

/* `pixels` has room for `rows` rows of the output, starting at `first_row`. HUFFJPEG_OK means that
 * the image is complete. */
HUFFJPEG_API int huffjpeg_read(huffjpeg_context* context, uint8_t* pixels, int width, int rows,
                               ptrdiff_t stride, int format, int first_row);

/* Each array has `count` items, one for each component. `format` is HUFFJPEG_GRAY or
 * HUFFJPEG_GRAY16. */
HUFFJPEG_API int huffjpeg_read_planes(huffjpeg_context* context, int count, uint8_t* const* planes,
                                      const int* widths, const int* heights,
                                      const ptrdiff_t* strides, int format);

/* Draws a progressive file from the scans that have arrived. */
HUFFJPEG_API int huffjpeg_preview(huffjpeg_context* context, uint8_t* pixels, int width, int height,
                                  ptrdiff_t stride, int format);

/* A reset discards all input. huffjpeg_next_image() keeps it, and moves to the next image in it. */
HUFFJPEG_API int huffjpeg_reset(huffjpeg_context* context);
HUFFJPEG_API int huffjpeg_next_image(huffjpeg_context* context);

/* ---- Encoding in pieces ---- */

/* These are the calls of the C++ class Encoder, which encoder.h describes. After each write, the
 * output is the next bytes of the file, if any are ready. Options that are set after an image's
 * start apply to the next image. */

/* Start an image, and then write its rows, any number at a time. */
HUFFJPEG_API int huffjpeg_start(huffjpeg_context* context, int width, int height, int format);
HUFFJPEG_API int huffjpeg_write(huffjpeg_context* context, const uint8_t* pixels, int rows,
                                ptrdiff_t stride);

/* Or write a whole image as Y, Cb and Cr planes, or as Y alone. */
HUFFJPEG_API int huffjpeg_write_planes(huffjpeg_context* context, int count,
                                       const uint8_t* const* planes, const int* widths,
                                       const int* heights, const ptrdiff_t* strides);

/* Stores an upper bound on the file's size, for the current options. */
HUFFJPEG_API int huffjpeg_max_size(huffjpeg_context* context, int width, int height, size_t* size);

/* ---- This build ---- */

/* A version such as "2.0.0". */
HUFFJPEG_API const char* huffjpeg_version(void);

/* Returns the number of cores that the CPU affinity and a container's quota allow. */
HUFFJPEG_API int huffjpeg_usable_cores(void);

/* ---- Statuses ---- */

/* After an error, huffjpeg_message() gives the cause. The negative statuses are not errors: a
 * decode in pieces returns them when it has more to do. */
enum {
  HUFFJPEG_OK = 0,            /* Success */
  HUFFJPEG_NOT_JPEG = 1,      /* The input is in another format */
  HUFFJPEG_UNSUPPORTED = 2,   /* The JPEG uses a feature that huffjpeg lacks */
  HUFFJPEG_CORRUPT = 3,       /* Nothing can be recovered, or there is damage in strict mode */
  HUFFJPEG_TRUNCATED = 4,     /* The same, for a file that is cut off */
  HUFFJPEG_OVER_LIMIT = 5,    /* The file exceeds a limit on pixels, memory or scans */
  HUFFJPEG_BAD_ARGUMENT = 6,  /* An invalid argument, or a target size that cannot be met */
  HUFFJPEG_OUT_OF_MEMORY = 7, /* An allocation failed */
  HUFFJPEG_CANCELLED = 8,     /* The progress callback returned 0 */
  HUFFJPEG_NEED_INPUT = -1,   /* Feed more input, or end the input */
  HUFFJPEG_ROWS_FULL = -2,    /* Your rows are filled, and the image has more */
  HUFFJPEG_SCAN_ENDED = -3    /* A preview would now show more detail */
};

/* ---- Pixel formats ---- */

/* Eight bits per channel, in the order named. CMYK is only for decoding four-component files. */
enum {
  HUFFJPEG_GRAY = 0,
  HUFFJPEG_RGB = 1,
  HUFFJPEG_BGR = 2,
  HUFFJPEG_RGBA = 3,
  HUFFJPEG_BGRA = 4,
  HUFFJPEG_CMYK = 5
};

/* For 12-bit and lossless files: 16-bit numbers in native byte order, from 0 to 2^precision - 1. */
enum {
  HUFFJPEG_GRAY16 = 16,
  HUFFJPEG_RGB16 = 17,
  HUFFJPEG_BGR16 = 18,
  HUFFJPEG_RGBA16 = 19,
  HUFFJPEG_BGRA16 = 20,
  HUFFJPEG_CMYK16 = 21
};

/* ---- Options ---- */

/* The options of huffjpeg_set(). A switch is 0 or 1. The defaults are those of the C++ API.
 *
 * Options stay set, so a call may meet one that it cannot apply. The rules for that are these:
 *
 * Recompress, optimize and transform fail if the option would have changed the picture, as
 * HUFFJPEG_ROTATE does in a recompress. They warn instead in two cases: the option is harmless to
 * leave out, as HUFFJPEG_QUALITY is in an optimize, or an earlier call on the context has used it.
 *
 * A decode, resize or encode warns, unless an earlier call has used the option or a later step
 * could use it. For example, a decode says nothing about HUFFJPEG_QUALITY. */
enum {
  HUFFJPEG_THREADS = 100,           /* 0 means huffjpeg_usable_cores() */
  HUFFJPEG_QUALITY = 101,           /* 1 to 100 */
  HUFFJPEG_EFFORT = 102,            /* HUFFJPEG_EFFORT_... */
  HUFFJPEG_SUBSAMPLING = 103,       /* HUFFJPEG_SUBSAMPLING_... */
  HUFFJPEG_PROGRESSIVE = 104,       /* Switch: write a progressive file */
  HUFFJPEG_TARGET_SIZE = 105,       /* Choose the quality to fit these bytes; 0 means none */
  HUFFJPEG_STRICT = 106,            /* Switch: damage is an error */
  HUFFJPEG_APPLY_ORIENTATION = 107, /* Switch: turn the picture upright */
  HUFFJPEG_SCALE_DENOMINATOR = 108, /* Decode at 1/1, 1/2, 1/4 or 1/8 of the size */
  HUFFJPEG_MAX_PIXELS = 109,        /* Refuse a picture with more pixels */
  HUFFJPEG_MAX_MEMORY = 110,        /* Refuse a file that needs more bytes of memory */
  HUFFJPEG_MAX_SCANS = 111,         /* Refuse a file with more scans */
  HUFFJPEG_RESTART_INTERVAL = 112,  /* MCUs between restart markers, 0 to 65535 */
  HUFFJPEG_STRIP = 113,             /* Switch: keep only metadata that affects the look */
  HUFFJPEG_DROP_CREDENTIALS = 114,  /* Switch: optimize even a file with Content Credentials */
  HUFFJPEG_ROTATE = 115,            /* For a transform: 0, 90, 180 or 270 degrees clockwise */
  HUFFJPEG_FLIP_HORIZONTAL = 116,   /* Switch, for a transform: swap left and right */
  HUFFJPEG_FLIP_VERTICAL = 117,     /* Switch, for a transform: swap top and bottom */
  HUFFJPEG_TRIM = 118,              /* Switch, for a transform: drop partial edge MCUs */
  HUFFJPEG_HUFFMAN = 119,           /* Switch: optimize always replaces arithmetic coding */
  HUFFJPEG_FIT_WIDTH = 120,         /* Shrink to at most this width; 0 means no limit */
  HUFFJPEG_FIT_HEIGHT = 121,        /* Shrink to at most this height; 0 means no limit */
  HUFFJPEG_FILL_WIDTH = 122,        /* The width of a box to cover, cropping the excess */
  HUFFJPEG_FILL_HEIGHT = 123,       /* The height of that box; 0 by 0 means none */
  HUFFJPEG_SIZE_WIDTH = 124,        /* Resize to this width; 0 keeps the aspect ratio */
  HUFFJPEG_SIZE_HEIGHT = 125,       /* Resize to this height; 0 keeps the aspect ratio */
  HUFFJPEG_MIRROR = 126,            /* Switch: swap left and right after resizing */
  HUFFJPEG_FILTER = 127,            /* HUFFJPEG_FILTER_... */
  HUFFJPEG_TO_GRAY = 128,           /* Switch: recompress to grayscale */
  HUFFJPEG_BACKGROUND = 129,        /* 0xRRGGBB behind alpha, or HUFFJPEG_IGNORE_ALPHA */
  HUFFJPEG_STORED_COLOR = 130,      /* Override the file's color space: HUFFJPEG_COLOR_... */
  HUFFJPEG_RAW_SAMPLES = 131,       /* Switch: decode with no color conversion */
  HUFFJPEG_ENCODE_PRECISION = 132,  /* Bits per sample: 8 or 12; if lossless, 2 to 16 */
  HUFFJPEG_ENCODE_LOSSLESS = 133,   /* Switch: write a lossless (SOF3) file */
  HUFFJPEG_PREDICTOR = 134,         /* If lossless: 1 to 7, or 0 for the best */
  HUFFJPEG_SRGB = 135,              /* Switch: convert the file's color profile to sRGB */
  HUFFJPEG_STRIP_LOCATION = 136,    /* Switch: remove GPS data and place names */
  HUFFJPEG_KEEP = 137,              /* Any of HUFFJPEG_KEEP_..., combined with bitwise or */
  HUFFJPEG_PIXELS_UNTOUCHED = 138,  /* Switch: carry embedded thumbnails and video over */
  HUFFJPEG_DISPLAY_P3 = 139,        /* Switch: encode with this profile, if none is set */
  HUFFJPEG_DPI = 140,               /* The new file's density, to 65535; 0 keeps the old */
  HUFFJPEG_VERTICAL_DPI = 141       /* For an encode, if it differs from HUFFJPEG_DPI */
};

/* ---- Values of options and facts ---- */

/* A higher effort takes longer, and gives a smaller file. */
enum { HUFFJPEG_EFFORT_FAST = 0, HUFFJPEG_EFFORT_BALANCED = 1, HUFFJPEG_EFFORT_BEST = 2 };

/* Automatic subsampling is 4:2:0 at effort fast, and otherwise depends on the content. */
enum {
  HUFFJPEG_SUBSAMPLING_AUTOMATIC = 0,
  HUFFJPEG_SUBSAMPLING_444 = 444,
  HUFFJPEG_SUBSAMPLING_422 = 422,
  HUFFJPEG_SUBSAMPLING_420 = 420
};

/* Filters for resizing. */
enum { HUFFJPEG_FILTER_LANCZOS = 0, HUFFJPEG_FILTER_BICUBIC = 1, HUFFJPEG_FILTER_BILINEAR = 2 };

/* As the background of an encode or a resize: the fourth channel is not transparency. */
enum { HUFFJPEG_IGNORE_ALPHA = -1 };

/* Metadata to keep despite a strip, a crop or a new size. */
enum { HUFFJPEG_KEEP_COPYRIGHT = 1, HUFFJPEG_KEEP_LOCATION = 2, HUFFJPEG_KEEP_VIDEO = 4 };

/* Color spaces. For HUFFJPEG_STORED_COLOR, 0 means no override. For HUFFJPEG_COLOR_SPACE it means
 * gray. */
enum {
  HUFFJPEG_COLOR_AS_FILE_SAYS = 0,
  HUFFJPEG_COLOR_GRAY = 0,
  HUFFJPEG_COLOR_YCBCR = 1,
  HUFFJPEG_COLOR_RGB = 2,
  HUFFJPEG_COLOR_CMYK = 3,
  HUFFJPEG_COLOR_YCCK = 4,
  HUFFJPEG_COLOR_TWO_CHANNELS = 5
};

/* Coding processes. */
enum {
  HUFFJPEG_PROCESS_BASELINE = 0,
  HUFFJPEG_PROCESS_EXTENDED = 1,
  HUFFJPEG_PROCESS_PROGRESSIVE = 2,
  HUFFJPEG_PROCESS_LOSSLESS = 3
};

/* Entropy codings. */
enum { HUFFJPEG_CODING_HUFFMAN = 0, HUFFJPEG_CODING_ARITHMETIC = 1 };

/* ---- Facts ---- */

/* The facts of huffjpeg_get(). Once its header is read, a decode in pieces has facts 200 to 208. */
enum {
  HUFFJPEG_WIDTH = 200,        /* After a decode, resize or recompress; a probe predicts it */
  HUFFJPEG_HEIGHT = 201,       /* After the same calls as HUFFJPEG_WIDTH */
  HUFFJPEG_COMPONENTS = 202,   /* After a probe: 1 to 4 */
  HUFFJPEG_ORIENTATION = 203,  /* 1 to 8; a probe gives 1 unless you turn orientation off */
  HUFFJPEG_DAMAGED = 204,      /* After a decode or recompress: 1 if part of the picture is lost */
  HUFFJPEG_SOUND_ROWS = 205,   /* After those calls: the number of rows above the first damage */
  HUFFJPEG_COLOR_SPACE = 206,  /* After a probe: HUFFJPEG_COLOR_... */
  HUFFJPEG_ROWS_DONE = 207,    /* In a decode in pieces: the number of rows that are final */
  HUFFJPEG_PRECISION = 208,    /* After a probe: bits per sample */
  HUFFJPEG_PROCESS = 209,      /* After a probe: HUFFJPEG_PROCESS_... */
  HUFFJPEG_CODING = 210,       /* After a probe: HUFFJPEG_CODING_... */
  HUFFJPEG_QUALITY_USED = 211, /* After an encode or recompress; 0 if no quality was used */
  HUFFJPEG_REMEDY = 212        /* After an error: the option that would avoid it, if any */
};

/* These facts are known only after a probe. */
enum {
  HUFFJPEG_ESTIMATED_QUALITY = 213, /* 1 to 100; 0 for a lossless file */
  HUFFJPEG_FILE_SUBSAMPLING = 214,  /* Such as 420 or 411; 0 for gray, or for unusual factors */
  HUFFJPEG_DENSITY_X = 215,         /* Horizontal pixels per unit; 0 if the file gives none */
  HUFFJPEG_DENSITY_Y = 216,         /* Vertical pixels per unit */
  HUFFJPEG_DENSITY_UNIT = 217,      /* 0 for only an aspect ratio, 1 for inch, 2 for centimeter */
  HUFFJPEG_COMMENTS = 218           /* The number of comments */
};

/* The size of a plane: in samples during a decode in pieces, and in blocks after
 * huffjpeg_coefficients(). Add the component's index, 0 to 3. */
enum { HUFFJPEG_PLANE_WIDTH = 280, HUFFJPEG_PLANE_HEIGHT = 290 };

/* ---- Kinds of metadata ---- */

/* For huffjpeg_metadata() and huffjpeg_set_metadata(). */
enum {
  HUFFJPEG_ICC = 300,          /* The whole color profile */
  HUFFJPEG_EXIF = 301,         /* Exif data, from its TIFF header on */
  HUFFJPEG_XMP = 302,          /* The XMP packet */
  HUFFJPEG_QUANTIZATION = 303, /* Read-only, after a probe: 64 uint16_t for each component */
  HUFFJPEG_COMMENT = 1000      /* The first comment. To read a later one, add its index */
};

/* ---- Warning codes ---- */

/* The results of huffjpeg_warning_code(). Codes 7 to 9 mean that part of the picture is lost. */
enum {
  HUFFJPEG_WARNING_JUNK = 1,               /* Meaningless bytes or markers were skipped */
  HUFFJPEG_WARNING_ODD_HEADER = 2,         /* A header breaks a rule, but its meaning is clear */
  HUFFJPEG_WARNING_ODD_PROGRESSION = 3,    /* Scans are out of order, repeated or incomplete */
  HUFFJPEG_WARNING_ODD_RESTART_MARKER = 4, /* A restart marker is surplus or misnumbered */
  HUFFJPEG_WARNING_NO_END_MARKER = 5,      /* The end-of-image marker is missing */
  HUFFJPEG_WARNING_HIDDEN_ROWS = 6,        /* The data continues below the declared height */
  HUFFJPEG_WARNING_CUT_OFF = 7,            /* The file ends too soon */
  HUFFJPEG_WARNING_CORRUPT_DATA = 8,       /* The coded data is invalid */
  HUFFJPEG_WARNING_MISSING_SCAN = 9,       /* A scan is absent or unusable */
  HUFFJPEG_WARNING_BROKEN_METADATA = 10,   /* Metadata was broken, and was ignored */
  HUFFJPEG_WARNING_DROPPED = 11,           /* Something was left out of the new file */
  HUFFJPEG_WARNING_LEFT_AS_IS = 12,        /* Something was unexpectedly left unchanged */
  HUFFJPEG_WARNING_DOUBTFUL_COLOR = 13,    /* The declared color space may be wrong */
  HUFFJPEG_WARNING_CONVERTED = 14,         /* Pixels were converted or encoded again */
  HUFFJPEG_WARNING_POOR_QUALITY = 15,      /* The target size allows only a very low quality */
  HUFFJPEG_WARNING_GREW = 16               /* The new file is larger than the input */
};

#ifdef __cplusplus
}
#endif
