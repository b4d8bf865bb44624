/* A thumbnail of a photograph of under 64 MB: thumbnail <in.jpg >out.jpg */
#include <huffjpeg/huffjpeg_c.h>
#include <stdio.h>

int main(void) {
  static uint8_t photo[64 << 20];
  size_t size = fread(photo, 1, sizeof photo, stdin);

  huffjpeg_context* context = huffjpeg_create();
  huffjpeg_set(context, HUFFJPEG_FIT_WIDTH, 256);
  huffjpeg_set(context, HUFFJPEG_FIT_HEIGHT, 256);
  huffjpeg_set(context, HUFFJPEG_QUALITY, 80);
  const int status = huffjpeg_recompress(context, photo, size);

  if (status == HUFFJPEG_OK) {
    for (size_t i = 0; huffjpeg_warning(context, i) != NULL; ++i)
      fprintf(stderr, "%s\n", huffjpeg_warning(context, i));
    const uint8_t* jpeg = huffjpeg_output(context, &size);
    fwrite(jpeg, 1, size, stdout);
  } else {
    fprintf(stderr, "%s\n", huffjpeg_message(context));
  }
  huffjpeg_destroy(context);
  return status;
}
