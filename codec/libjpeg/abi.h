// libjpeg's interface, from the system's own headers, and the one rule that this folder lives by.
//
// Any callback of the application may leave by longjmp or by an exception. So it is called only
// from frames that have no destructor to run, and never from inside the core. All memory belongs to
// the object behind a `cinfo`, and every call that may throw goes through in_core().
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <span>

#pragma GCC visibility push(default)
#include <jpeglib.h>
// It needs the header above.
#include <jerror.h>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const std::array<int, DCTSIZE2 + 16> jpeg_natural_order;
#pragma GCC visibility pop

#include "codec/support/failure.h"

// libjpeg-turbo 3 added 12-bit and lossless files. The tests also turn them on with older headers.
#ifndef HUFFJPEG_DEEP_CALLS
#define HUFFJPEG_DEEP_CALLS (LIBJPEG_TURBO_VERSION_NUMBER >= 3000000)
#endif

namespace huffjpeg::libjpeg {

inline constexpr bool kHasDeepCalls = HUFFJPEG_DEEP_CALLS;

// The values of `global_state`. They appear in a message, and some applications look at them.
enum State {
  kDestroyed = 0,
  kCompressorIdle = 100,
  kTakingRows,
  kTakingRawData,
  kTakingCoefficients,
  kDecompressorIdle = 200,
  kInHeader,
  kAfterHeader,
  kReadingScans,  // all of them, before any output
  kCountingColors,
  kGivingRows,
  kGivingRawData,
  kBetweenOutputs,  // of a buffered image
  kEndingOutput,
  kReadingCoefficients,
  kStopping,
};

template <class Cinfo>
j_common_ptr common(Cinfo* cinfo) {
  return reinterpret_cast<j_common_ptr>(cinfo);
}

// ---- Messages ----

template <class... Numbers>
void set_message(jpeg_error_mgr* manager, J_MESSAGE_CODE code, Numbers... numbers) {
  manager->msg_code = code;
  [[maybe_unused]] int i = 0;
  ((manager->msg_parm.i[i++] = static_cast<int>(numbers)), ...);
}

// For the few errors from which some program's handler returns on purpose.
template <class Cinfo, class... Numbers>
void error_that_may_return(Cinfo* cinfo, J_MESSAGE_CODE code, Numbers... numbers) {
  set_message(cinfo->err, code, numbers...);
  cinfo->err->error_exit(common(cinfo));
}

// By libjpeg's contract, error_exit does not return. If it does, there is no way to go on.
template <class Cinfo, class... Numbers>
[[noreturn]] void error(Cinfo* cinfo, J_MESSAGE_CODE code, Numbers... numbers) {
  error_that_may_return(cinfo, code, numbers...);
  std::abort();
}

template <class Cinfo, class... Numbers>
void trace(Cinfo* cinfo, int level, J_MESSAGE_CODE code, Numbers... numbers) {
  set_message(cinfo->err, code, numbers...);
  cinfo->err->emit_message(common(cinfo), level);
}

template <class Cinfo, class... Numbers>
void warn(Cinfo* cinfo, J_MESSAGE_CODE code, Numbers... numbers) {
  trace(cinfo, -1, code, numbers...);
}

template <class Cinfo, class... States>
void require_state(Cinfo* cinfo, States... states) {
  if (((cinfo->global_state != states) && ...)) error(cinfo, JERR_BAD_STATE, cinfo->global_state);
}

// Runs work that may throw, and that calls no callback. Whatever the core could refuse is checked
// beforehand, but for a symbol that the application's Huffman table lacks.
template <class Cinfo, class Work>
void in_core(Cinfo* cinfo, const Work& work) {
  J_MESSAGE_CODE code = JERR_OUT_OF_MEMORY;
  try {
    return work();
  } catch (const Failure&) {
    code = JERR_HUFF_MISSING_CODE;
  } catch (const std::exception&) {  // bad_alloc or length_error
  }
  error(cinfo, code, 0);
}

template <class Cinfo>
void report_progress(Cinfo* cinfo, long done, long total) {
  if (cinfo->progress == nullptr) return;
  cinfo->progress->pass_counter = done;
  cinfo->progress->pass_limit = total;
  cinfo->progress->progress_monitor(common(cinfo));
}

// ---- Memory ----

// What stands behind a `cinfo`: a Compression or a Decompression.
struct Session {
  Session() = default;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  virtual ~Session() = default;
  // Forgets the image, and frees what grows with its area.
  virtual void abort() = 0;

  bool is_lossless = false;  // the `cinfo` has no field for it
};

// Clears all but the error manager and the client's data, and installs the memory manager.
void create(j_common_ptr cinfo, std::size_t size, int version, std::size_t callers_size);

template <class Cinfo>
Session* session_of(Cinfo* cinfo) {
  return reinterpret_cast<Session*>(cinfo->master);
}

template <class Kind, class Cinfo>
void start_session(Cinfo* cinfo) {
  in_core(cinfo, [&] {
    cinfo->master = reinterpret_cast<decltype(cinfo->master)>(static_cast<Session*>(new Kind));
  });
}

template <class Cinfo>
bool is_lossless(Cinfo* cinfo) {
  return kHasDeepCalls && session_of(cinfo)->is_lossless;
}

// In the application's rows.
template <class Cinfo>
int sample_bytes(Cinfo* cinfo) {
  return kHasDeepCalls && cinfo->data_precision > 8 ? 2 : 1;
}

// For the calls that come in three kinds, for samples of up to 8, 12 and 16 `bits`. Most of them
// are not for lossless files.
template <class Cinfo>
void require_bits(Cinfo* cinfo, int bits, bool allows_lossless = false) {
  if (!kHasDeepCalls || cinfo->global_state == kDestroyed) return;
  const int precision = cinfo->data_precision;
  if (bits != (precision <= 8 ? 8 : precision <= 12 ? 12 : 16))
    error(cinfo, JERR_BAD_PRECISION, precision);
  if (is_lossless(cinfo) && !allows_lossless) error(cinfo, JERR_NOTIMPL);
}

// Zeroed.
template <class T, class Cinfo>
T* allocate(Cinfo* cinfo, int pool, std::size_t count = 1) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer
  constexpr std::size_t kSize = sizeof(T);
  T* items = static_cast<T*>(cinfo->mem->alloc_small(common(cinfo), pool, count * kSize));
  std::fill_n(reinterpret_cast<char*>(items), count * kSize, 0);
  return items;
}

// For an image that is kept whole: heeds the application's `max_memory_to_use`.
void require_memory(j_common_ptr cinfo, std::size_t bytes);

}  // namespace huffjpeg::libjpeg
