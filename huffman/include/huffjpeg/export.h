/* Marks what a shared library exports. Everything else is hidden. */
#pragma once

#if defined(__GNUC__)
#define HUFFJPEG_API __attribute__((visibility("default")))
#else
#define HUFFJPEG_API
#endif
