// Values on the command line, and the options that several subcommands share. Each parser throws a
// UsageError that says what it expected.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/cli/command.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::jpegtool {

int parse_integer(std::string_view text, int lowest, int highest);
// Such as 5000, 200k or 1.5M (powers of 1000), or 64KiB (powers of 1024). At least 1.
std::uint64_t parse_amount(std::string_view text);
// WxH+X+Y, or WxH for the top left corner.
Rect parse_rect(std::string_view text);
// WxH, Wx or xH, where a side that is left out is 0; or one number for both.
Size parse_box(std::string_view text);
// Quarter turns either way, such as 90 or -90, as 90, 180 or 270 degrees clockwise.
int parse_rotation(std::string_view text);
// #rrggbb or #rgb, with or without the #; R,G,B; white, black or gray.
imageio::Color parse_color(std::string_view text);

// In lower case, and without the colons of such as 4:2:0.
std::string plain_word(std::string_view text);

// An option whose value is one of a few words. `value` is a T, or an optional one.
template <class T, class Value>
void add_choice(Command& command, const std::string& name, const std::string& help, Value& value,
                std::vector<std::pair<std::string, T>> choices) {
  std::string words;
  for (const auto& choice : choices) words.append(words.empty() ? "" : "|").append(choice.first);
  command.option(name, words, help, [&value, words, choices](const std::string& text) {
    for (const auto& [word, meaning] : choices) {
      if (word != plain_word(text)) continue;
      value = meaning;
      return;
    }
    throw UsageError("expected " + words);
  });
}

// --quality, --effort, --subsampling and --progressive. `quality` stays empty unless it is given.
void add_encoder_options(Command& command, EncodeOptions& options, std::optional<int>& quality);
// --crop, --fit, --fill, --gray and --stored-color. Call check_picture_options() once they are
// read.
void add_picture_options(Command& command, imageio::ReadOptions& options);
void check_picture_options(const imageio::ReadOptions& options);
// --strip, --strip-location and --keep. Call check_metadata_options() once they are read.
void add_metadata_options(Command& command, CarryOptions& options, const std::string& strip_help);
void check_metadata_options(const CarryOptions& options);
// --max-pixels, --max-memory and --max-scans.
void add_limit_options(Command& command, Limits& limits);

}  // namespace huffjpeg::jpegtool
