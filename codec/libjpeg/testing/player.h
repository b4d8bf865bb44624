// What the two players share. They are compiled once for each version of the interface.
//
// Like any application, they keep nothing with a destructor in a frame that longjmp may leave.
#pragma once

#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <span>
#include <vector>

// After <cstdio>, which it needs.
#include <jpeglib.h>

#include "codec/libjpeg/testing/play.h"

#define CALL(name) reinterpret_cast<decltype(&(name))>(library.symbol(#name))

namespace huffjpeg::libjpeg::test {

// Rows of samples, each with memory of its own, so that a sanitizer sees any write past one.
struct Rows {
  JSAMPARRAY make(std::size_t width, std::size_t count) {
    rows.assign(count, Bytes(width));
    pointers.clear();
    for (Bytes& row : rows) pointers.push_back(row.data());
    return pointers.data();
  }
  std::vector<Bytes> rows;
  std::vector<JSAMPROW> pointers;
};

// Tables outlive jpeg_abort(), so a play that was cut short would leave its own to the next.
template <class Cinfo>
void forget_tables(Cinfo& cinfo) {
  std::ranges::fill(cinfo.quant_tbl_ptrs, nullptr);
  std::ranges::fill(cinfo.dc_huff_tbl_ptrs, nullptr);
  std::ranges::fill(cinfo.ac_huff_tbl_ptrs, nullptr);
}

template <class Self>
struct Player {
  Player(const Library& its_library, Dice its_dice)
      : library(its_library), dice(its_dice), chance(dice.between(0, 1 << 20)) {
    CALL(jpeg_std_error)(&errors);
    errors.error_exit = [](j_common_ptr cinfo) {
      of(cinfo).record.error = cinfo->err->jpeg_message_table[cinfo->err->msg_code];
      std::longjmp(of(cinfo).landing, 1);
    };
    errors.emit_message = [](j_common_ptr cinfo, int level) {
      of(cinfo).record.warnings += level < 0 ? 1 : 0;
      of(cinfo).called(kMessage);
    };
    monitor.progress_monitor = [](j_common_ptr cinfo) { of(cinfo).called(kProgress); };
  }

  template <class Cinfo>
  static Self& of(Cinfo* cinfo) {
    return *static_cast<Self*>(cinfo->client_data);
  }

  void called(Callback kind) {
    if (kind != jumping_kind || calls_before_jump-- != 0) return;
    record.jumps |= 1U << kind;
    std::longjmp(landing, 1);
  }

  void attempt() {
    if (setjmp(landing) == 0) static_cast<Self*>(this)->play();
  }

  // On an object that has been created.
  Record play_all(j_common_ptr cinfo) {
    cinfo->progress = &monitor;
    const Dice first = dice;
    if (!library.is_reference() && chance.one_in(2)) {
      jumping_kind = chance.between(0, kCallbacks - 1);
      calls_before_jump = chance.one_in(2) ? 0 : chance.between(0, 30);
      attempt();
      CALL(jpeg_abort)(cinfo);
      const unsigned jumps = record.jumps;
      record = {};
      record.jumps = jumps;
      jumping_kind = -1;
      dice = first;
    }
    attempt();
    for (int twice = 0; twice < 2; ++twice) CALL(jpeg_destroy)(cinfo);
    return record;
  }

  int choose(const char* name, int least, int most) {
    const int value = dice.between(least, most);
    record.choices += std::string(name) + "=" + std::to_string(value) + " ";
    return value;
  }
  // True one time in so many.
  bool rarely(const char* name, int times) { return choose(name, 1, times) == times; }

  template <class... Numbers>
  void note(Numbers... numbers) {
    ((record.facts += std::to_string(numbers) + " "), ...);
    record.facts += "| ";
  }

  const Library& library;
  Dice dice;    // for what must be the same with any library
  Dice chance;  // for the sizes of pieces, and the jump
  Record record;
  jpeg_error_mgr errors{};
  jpeg_progress_mgr monitor{};
  std::jmp_buf landing{};
  int jumping_kind = -1;
  int calls_before_jump = 0;
};

}  // namespace huffjpeg::libjpeg::test
