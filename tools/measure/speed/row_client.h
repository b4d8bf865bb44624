/* A C program's usual use of libjpeg: from and to memory, one row a call, with a new object each
 * time. It runs on any libjpeg, given as a handle of dlopen(). An error ends the process. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* To RGB or CMYK pixels, which must have room. */
void read_by_rows(void* library, const unsigned char* jpeg, size_t size, unsigned char* pixels);

/* From pixels in a J_COLOR_SPACE of libjpeg's, into `jpeg`, which must have room. Returns the size
 * of the file. */
size_t write_by_rows(void* library, const unsigned char* pixels, int space, int width, int height,
                     int quality, unsigned char* jpeg, size_t room);

#ifdef __cplusplus
}
#endif
