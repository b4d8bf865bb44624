/* Encodes a gradient, and decodes it again. */
#include <huffjpeg/huffjpeg_c.h>
#include <stdio.h>

enum { WIDTH = 256, HEIGHT = 64 };

int main(void) {
  static uint8_t gradient[WIDTH * HEIGHT];
  for (int i = 0; i < WIDTH * HEIGHT; ++i) gradient[i] = (uint8_t)(i % WIDTH);

  huffjpeg_context* context = huffjpeg_create();
  int status = huffjpeg_set(context, HUFFJPEG_QUALITY, 90);
  if (status == HUFFJPEG_OK) {
    status = huffjpeg_encode(context, gradient, WIDTH, HEIGHT, 0, HUFFJPEG_GRAY);
  }
  size_t size = 0;
  const uint8_t* jpeg = huffjpeg_output(context, &size);
  if (status == HUFFJPEG_OK) status = huffjpeg_decode(context, jpeg, size, HUFFJPEG_RGB);

  if (status == HUFFJPEG_OK) {
    printf("%dx%d from %zu bytes\n", (int)huffjpeg_get(context, HUFFJPEG_WIDTH),
           (int)huffjpeg_get(context, HUFFJPEG_HEIGHT), size);
  } else {
    fprintf(stderr, "%s\n", huffjpeg_message(context));
  }
  huffjpeg_destroy(context);
  return status;
}
