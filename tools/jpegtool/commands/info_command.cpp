// jpegtool info: what is in a JPEG and where its bytes go, as text or JSON.
#include <algorithm>
#include <cstdio>
#include <utility>

#include "tools/jpegtool/cli/arguments.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/cli/json.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/commands/jpeg_facts.h"
#include "tools/jpegtool/files/text.h"
#include "tools/jpegtool/imageio/format_error.h"

namespace huffjpeg::jpegtool {
namespace {

using files::printable;

struct InfoSettings {
  std::vector<std::string> paths;
  Limits limits;
  bool tables = false;
  bool json = false;
};

struct InspectedFile {
  std::string path;
  std::size_t size = 0;
  Structure structure;
  std::optional<QualityEstimate> quality;
};

// ---- Text ----

void add_metadata_rows(const Metadata& metadata, std::vector<Row>& rows) {
  constexpr std::array kToTurnUpright = {"upright",
                                         "shown flipped left to right",
                                         "shown turned 180 degrees",
                                         "shown flipped top to bottom",
                                         "shown transposed",
                                         "shown turned 90 degrees clockwise",
                                         "shown transposed, then turned 180 degrees",
                                         "shown turned 270 degrees clockwise"};
  if (!metadata.icc.empty()) rows.push_back({"ICC profile", count_of(metadata.icc.size(), "byte")});
  if (!metadata.exif.empty()) {
    const int orientation = metadata.orientation();
    rows.push_back({"Exif", count_of(metadata.exif.size(), "byte")});
    rows.push_back({"Orientation",
                    std::to_string(orientation) + " (" + kToTurnUpright.at(orientation - 1) + ")"});
  }
  if (!metadata.xmp.empty()) rows.push_back({"XMP", count_of(metadata.xmp.size(), "byte")});
  if (const auto& density = metadata.density) {
    const std::string unit = density->unit == Density::Unit::none
                                 ? " (aspect ratio only)"
                                 : std::string(" pixels per ") + name_of(density->unit);
    rows.push_back({"Density", dimensions(density->x, density->y) + unit});
  }
  for (const std::string& comment : metadata.comments) {
    rows.push_back({"Comment", printable(comment)});
  }
}

std::string summary_text(const InspectedFile& subject) {
  const Info& info = subject.structure.info;
  const double pixels = static_cast<double>(info.width) * info.height;
  const double bits_per_pixel = 8 * static_cast<double>(subject.size) / pixels;
  std::vector<Row> rows = {
      {"File", files::display_name(subject.path)},
      {"Bytes", std::to_string(subject.size) + " (" + fixed(bits_per_pixel, 2) + " bits a pixel)"},
      {"Size", dimensions(info.width, info.height)},
      {"Process", name_of(info.process)},
      {"Coding", name_of(info.coding)},
      {"Precision", count_of(info.precision, "bit")},
      {"Color", name_of(info.color_space)},
      {"Subsampling", describe_subsampling(info)}};
  if (const auto& estimate = subject.quality) {
    rows.push_back(
        {"Quality", (estimate->exact ? "" : "about ") + std::to_string(estimate->quality)});
  }
  add_metadata_rows(info.metadata, rows);
  for (const Warning& warning : info.warnings) rows.push_back({"Warning", warning.message});
  if (subject.structure.damaged) rows.push_back({"Damaged", "yes"});
  return table(rows, "ll");
}

std::string parts_text(const InspectedFile& subject) {
  std::vector<Row> rows = {{"Offset", "Bytes", "Share", "Segment"}};
  for (const Structure::Part& part : subject.structure.parts) {
    rows.push_back({std::to_string(part.offset), std::to_string(part.size),
                    percent(part.size, subject.size), printable(part.name),
                    printable(part.detail)});
  }
  return table(rows, "rrrll");
}

std::string quantization_text(const Structure& structure) {
  std::string text;
  for (std::size_t i = 0; i < structure.info.quantization.size(); ++i) {
    text += "\nQuantization table of component " + std::to_string(i + 1);
    const auto& steps = structure.info.quantization[i];
    const auto begin = structure.info.quantization.begin();
    if (const auto first = std::find(begin, begin + i, steps); first != begin + i) {
      text += ": as component " + std::to_string(first - begin + 1) + "\n";
      continue;
    }
    std::vector<Row> rows(8);
    for (int k = 0; k < 64; ++k) rows[k / 8].push_back(std::to_string(steps[k]));
    text.append("\n") += table(rows, "rrrrrrrr", 2);
  }
  return text;
}

// T.81 F.1.2 and G.1.2.2: what a symbol tells the decoder.
std::string meaning_of(int symbol, bool ac) {
  const int run = symbol >> 4;
  const int size = symbol & 15;
  if (!ac) return "difference of " + count_of(symbol, "bit");
  if (size != 0) return count_of(run, "zero") + ", value of " + count_of(size, "bit");
  if (run == 15) return "16 zeros";
  return run == 0 ? "end of block" : "end of " + std::to_string(1 << run) + " or more blocks";
}

std::string huffman_text(const InspectedFile& subject) {
  if (subject.structure.info.coding == Coding::arithmetic)
    return "\nArithmetic coding has no Huffman tables.\n";
  std::string text;
  std::uint64_t wasted = 0;
  for (const Structure::HuffmanTable& huffman : subject.structure.huffman_tables) {
    const CodeTable codes = list_codes(huffman);
    wasted += codes.wasted_bits();
    text += std::string("\nHuffman table ") + (huffman.ac ? "AC " : "DC ") +
            std::to_string(huffman.slot) + ": " + count_of(codes.bits, "bit") +
            " spent; an optimal table would save " + std::to_string(codes.wasted_bits()) +
            "\n  Codes of each length, 1 to 16:";
    for (const int count : huffman.table.counts) text.append(" ") += std::to_string(count);
    std::vector<Row> rows = {{"Symbol", "Length", "Code", "Uses", "Meaning"}};
    for (const CodeTable::Entry& entry : codes.entries) {
      char symbol[8];
      std::snprintf(symbol, sizeof symbol, "0x%02X", entry.symbol);
      rows.push_back({symbol, std::to_string(entry.code.size()), entry.code,
                      std::to_string(entry.uses), meaning_of(entry.symbol, huffman.ac)});
    }
    text.append("\n") += table(rows, "lrlrl", 2);
  }
  return text + "\nOptimal tables would save " + count_of(wasted, "bit") + " (" +
         percent(wasted, 8 * subject.size) + " of the file).\n";
}

std::string as_text(const InfoSettings& settings, const InspectedFile& subject) {
  std::string text = summary_text(subject) + "\n" + parts_text(subject);
  if (settings.tables) text += quantization_text(subject.structure) + huffman_text(subject);
  return text;
}

// ---- JSON ----

Json metadata_json(const Metadata& metadata) {
  Json density;
  if (const auto& given = metadata.density) {
    density = {{"x", given->x}, {"y", given->y}, {"unit", name_of(given->unit)}};
  }
  return {{"icc_bytes", metadata.icc.size()},
          {"exif_bytes", metadata.exif.size()},
          {"xmp_bytes", metadata.xmp.size()},
          {"orientation", metadata.orientation()},
          {"density", density},
          {"comments", metadata.comments}};
}

Json huffman_json(const Structure::HuffmanTable& huffman) {
  const CodeTable table = list_codes(huffman);
  Json codes = Json::array();
  for (const CodeTable::Entry& entry : table.entries) {
    codes.push_back({{"symbol", entry.symbol},
                     {"length", entry.code.size()},
                     {"code", entry.code},
                     {"uses", entry.uses}});
  }
  return {{"class", huffman.ac ? "AC" : "DC"},  {"slot", huffman.slot},
          {"counts", huffman.table.counts},     {"bits", table.bits},
          {"optimal_bits", table.optimal_bits}, {"codes", codes}};
}

std::vector<std::string> messages_of(const std::vector<Warning>& warnings) {
  std::vector<std::string> messages(warnings.size());
  std::ranges::transform(warnings, messages.begin(), &Warning::message);
  return messages;
}

Json as_json(const InfoSettings& settings, const InspectedFile& subject) {
  const Structure& structure = subject.structure;
  const Info& info = structure.info;
  Json json = {{"file", subject.path},
               {"bytes", subject.size},
               {"width", info.width},
               {"height", info.height},
               {"process", name_of(info.process)},
               {"coding", info.coding == Coding::huffman ? "huffman" : "arithmetic"},
               {"precision", info.precision},
               {"color_space", name_of(info.color_space)},
               {"subsampling", describe_subsampling(info)},
               {"quality", subject.quality ? Json(subject.quality->quality) : Json()},
               {"metadata", metadata_json(info.metadata)},
               {"warnings", messages_of(info.warnings)},
               {"damaged", structure.damaged},
               {"segments", Json::array()}};
  for (const Structure::Part& part : structure.parts) {
    json["segments"].push_back({{"name", part.name},
                                {"detail", part.detail},
                                {"offset", part.offset},
                                {"bytes", part.size}});
  }
  if (!settings.tables) return json;
  json["quantization_tables"] = structure.info.quantization;
  json["huffman_tables"] = Json::array();
  for (const auto& table : structure.huffman_tables) {
    json["huffman_tables"].push_back(huffman_json(table));
  }
  return json;
}

// A line of the report takes hundreds of times the bytes that it speaks of.
void check_memory(const InfoSettings& settings, const Structure& structure) {
  constexpr std::uint64_t kBytesForALine = 1000;
  constexpr std::uint64_t kBytesForACharacter = 20;  // as escapes, in a few copies
  std::uint64_t bytes = kBytesForALine * structure.parts.size();
  for (const std::string& comment : structure.info.metadata.comments)
    bytes += kBytesForACharacter * comment.size();
  for (const Structure::HuffmanTable& huffman : structure.huffman_tables) {
    bytes += sizeof huffman;
    if (settings.tables) bytes += kBytesForALine * (2 + huffman.table.symbols.size());
  }
  if (bytes <= settings.limits.max_memory) return;
  throw imageio::FormatError(imageio::with_advice("the report needs " + std::to_string(bytes) +
                                                      " bytes of memory, over the limit of " +
                                                      std::to_string(settings.limits.max_memory),
                                                  Remedy::max_memory));
}

void print_json(const InfoSettings& settings, const Json& json) {
  console::print(to_text(json, /*one_line=*/settings.paths.size() > 1));
}

Status show_file(const InfoSettings& settings, const std::string& path, bool& is_first) {
  const files::Buffer file = files::read_file(path, settings.limits.max_memory);
  InspectedFile subject{
      path, file.size(), imageio::value_or_throw(inspect(file, settings.limits)), {}};
  check_memory(settings, subject.structure);
  subject.quality = estimate_quality(subject.structure.info);
  settings.json
      ? print_json(settings, as_json(settings, subject))
      : console::print((std::exchange(is_first, false) ? "" : "\n") + as_text(settings, subject));
  return subject.structure.damaged ? Status::damaged : Status::ok;
}

// A bad file does not stop the rest.
Status show_files(const InfoSettings& settings) {
  Status worst = Status::ok;
  bool is_first = true;
  for (const std::string& path : settings.paths) {
    try {
      const Status status =
          imageio::blame_file(path, [&] { return show_file(settings, path, is_first); });
      if (worst == Status::ok) worst = status;
    } catch (const files::FileError& error) {
      console::error(error.what());
      if (settings.json) print_json(settings, {{"file", path}, {"error", error.what()}});
      worst = Status::failed;
    }
  }
  return worst;
}

}  // namespace

void add_info_command(Command& parent) {
  Command& command = parent.add("info", "Show what is in a JPEG, and where its bytes go");
  auto& settings = command.make<InfoSettings>();
  command.arguments("FILES", settings.paths, "JPEGs, or - for standard input");
  command.flag("--tables", settings.tables, "Add the quantization tables and Huffman codes");
  command.flag("--json", settings.json, "Print JSON; for several files, one line each");
  add_limit_options(command, settings.limits);
  command.footer(R"(Examples:
  jpegtool info photo.jpg --tables
  jpegtool info *.jpg --json | jq .quality)");
  command.run([&] { return show_files(settings); });
}

}  // namespace huffjpeg::jpegtool
