/* icon_client LIBJPEG < ICONS: prints the best time of one pass over the icons, each with a new
 * object. It is a program of its own because a large one, whose heap has room to spare, hides what
 * it costs to get memory from the system. Each icon is a JPEG of up to 32x32 pixels, padded to 4096
 * bytes. */
#include <dlfcn.h>
#include <stdio.h>
#include <time.h>

#include "tools/measure/speed/row_client.h"

enum { kMostIcons = 500, kIconBytes = 4096, kPasses = 40 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char** argv) {
  static unsigned char icons[kMostIcons][kIconBytes];
  static unsigned char pixels[32 * 32 * 3];
  void* const library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
  const size_t count = fread(icons, kIconBytes, kMostIcons, stdin);
  if (library == NULL || count == 0) return 1;
  double best = 1e9;
  for (int pass = 0; pass < kPasses; ++pass) {
    const double start = now();
    for (size_t i = 0; i < count; ++i) read_by_rows(library, icons[i], kIconBytes, pixels);
    const double seconds = now() - start;
    if (seconds < best) best = seconds;
  }
  return printf("%.9f\n", best) < 0;
}
