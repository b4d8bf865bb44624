#include "tools/measure/speed/row_client.h"

#include <dlfcn.h>
#include <stdio.h>

/* After stdio.h, which it needs. */
#include <jpeglib.h>

#define FIND(name) (__extension__(__typeof__(&(name))) dlsym(library, #name))

void read_by_rows(void* library, const unsigned char* jpeg, size_t size, unsigned char* pixels) {
  __typeof__(&jpeg_read_scanlines) read_rows = FIND(jpeg_read_scanlines);
  struct jpeg_error_mgr errors;
  struct jpeg_decompress_struct cinfo;
  cinfo.err = FIND(jpeg_std_error)(&errors);
  FIND(jpeg_CreateDecompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
  FIND(jpeg_mem_src)(&cinfo, jpeg, size);
  FIND(jpeg_read_header)(&cinfo, TRUE);
  FIND(jpeg_start_decompress)(&cinfo);
  while (cinfo.output_scanline < cinfo.output_height) {
    JSAMPROW row =
        pixels + (size_t)cinfo.output_components * cinfo.output_width * cinfo.output_scanline;
    read_rows(&cinfo, &row, 1);
  }
  FIND(jpeg_finish_decompress)(&cinfo);
  FIND(jpeg_destroy_decompress)(&cinfo);
}

size_t write_by_rows(void* library, const unsigned char* pixels, int space, int width, int height,
                     int quality, unsigned char* jpeg, size_t room) {
  __typeof__(&jpeg_write_scanlines) write_rows = FIND(jpeg_write_scanlines);
  struct jpeg_error_mgr errors;
  struct jpeg_compress_struct cinfo;
  unsigned long size = room;
  cinfo.err = FIND(jpeg_std_error)(&errors);
  FIND(jpeg_CreateCompress)(&cinfo, JPEG_LIB_VERSION, sizeof cinfo);
  FIND(jpeg_mem_dest)(&cinfo, &jpeg, &size);
  cinfo.image_width = width;
  cinfo.image_height = height;
  cinfo.input_components = space == JCS_CMYK ? 4 : 3;
  cinfo.in_color_space = (J_COLOR_SPACE)space;
  FIND(jpeg_set_defaults)(&cinfo);
  FIND(jpeg_set_quality)(&cinfo, quality, TRUE);
  FIND(jpeg_start_compress)(&cinfo, TRUE);
  while (cinfo.next_scanline < cinfo.image_height) {
    JSAMPROW row = (JSAMPROW)pixels + (size_t)cinfo.input_components * width * cinfo.next_scanline;
    write_rows(&cinfo, &row, 1);
  }
  FIND(jpeg_finish_compress)(&cinfo);
  FIND(jpeg_destroy_compress)(&cinfo);
  return size;
}
