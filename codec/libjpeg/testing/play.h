// Plays an application: a legal sequence of libjpeg calls, chosen by dice, against any libjpeg. The
// same dice against two libraries must give the same record.
#pragma once

#include <cstdint>
#include <string>

#include "codec/support/bytes.h"

namespace huffjpeg::libjpeg::test {

// A libjpeg that is loaded for good, beside any other.
class Library {
 public:
  explicit Library(const char* path, bool is_reference = false);
  void* symbol(const char* name) const;
  // It cannot suspend everywhere, and is spared the jumps.
  bool is_reference() const { return is_reference_; }

 private:
  void* handle_;
  bool is_reference_;
};

// Takes numbers from some bytes, so that a fuzzer can steer them, and then makes up more.
class Dice {
 public:
  explicit Dice(std::uint64_t seed, ByteSpan bytes = {}) : state_(seed), bytes_(bytes) {}
  int between(int least, int most) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    auto number = static_cast<unsigned>(state_ >> 33);
    if (!bytes_.empty() && most - least < 256) {
      number = bytes_.back();
      bytes_ = bytes_.first(bytes_.size() - 1);
    }
    return least + static_cast<int>(number % (most - least + 1));
  }
  bool one_in(int count) { return between(1, count) == count; }

 private:
  std::uint64_t state_;
  ByteSpan bytes_;
};

struct Record {
  std::string error;  // the format of its message
  int warnings = 0;
  std::string choices;  // to say what was played
  std::string facts;    // fields of the `cinfo`, and segments
  Bytes exact;          // pixels, samples, coefficients, or the file
  Bytes close;          // what need only be near
  std::size_t end = 0;  // how much of the file was taken, if it was read to its end
  bool has_coefficients = false;
  bool has_optimal_codes = false;
  unsigned jumps = 0;  // a bit for each kind of callback that left by longjmp
  int suspensions = 0;
};

// For a library with this version of the interface. Either may first play the same with a longjmp
// out of one callback, and then start again on the same object.
template <int kVersion>
Record play_compression(const Library& library, Dice dice);
template <int kVersion>
Record play_decompression(const Library& library, ByteSpan file, Dice dice,
                          bool only_coefficients = false);

enum Callback { kInit, kFill, kSkip, kResync, kTerm, kMessage, kProgress, kParser, kCallbacks };

// What is wrong with our record, or nothing. In a file that no encoder wrote, samples may overflow,
// and the pixels are then not compared.
std::string compare_compressions(const Library& reference, const Record& theirs,
                                 const Record& ours);
std::string compare_decompressions(const Record& theirs, const Record& ours, bool is_sound);

}  // namespace huffjpeg::libjpeg::test
