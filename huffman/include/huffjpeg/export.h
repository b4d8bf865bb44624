/* Marks what a shared library exports. Everything else is hidden. A program needs no dllimport,
 * since the library exports only functions. */
#pragma once

#if defined(_WIN32) && defined(HUFFJPEG_BUILDING_SHARED)
#define HUFFJPEG_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define HUFFJPEG_API __attribute__((visibility("default")))
#else
#define HUFFJPEG_API
#endif
