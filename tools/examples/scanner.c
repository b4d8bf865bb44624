/* Writes a page while it is being scanned, and never holds all of it: scanner >page.jpg */
#include <huffjpeg/huffjpeg_c.h>
#include <stdio.h>

enum { WIDTH = 1240, HEIGHT = 1754 };

/* Stands in for the device: ruled paper. */
static void scan_line(int y, uint8_t* line) {
  for (int x = 0; x < WIDTH; ++x) line[x] = y % 50 < 2 || x / 2 == 70 ? 90 : 240;
}

int main(void) {
  huffjpeg_context* context = huffjpeg_create();
  int status = huffjpeg_set(context, HUFFJPEG_EFFORT, HUFFJPEG_EFFORT_FAST);
  if (status == HUFFJPEG_OK) status = huffjpeg_start(context, WIDTH, HEIGHT, HUFFJPEG_GRAY);
  for (int y = 0; y < HEIGHT && status == HUFFJPEG_OK; ++y) {
    uint8_t line[WIDTH];
    scan_line(y, line);
    status = huffjpeg_write(context, line, 1, 0);

    size_t size = 0;
    const uint8_t* bytes = huffjpeg_output(context, &size);
    if (size > 0) fwrite(bytes, 1, size, stdout);
  }
  if (status != HUFFJPEG_OK) fprintf(stderr, "%s\n", huffjpeg_message(context));
  huffjpeg_destroy(context);
  return status;
}
