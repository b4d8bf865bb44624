// jpegtool huff: the Huffman module without an image. It packs any file, and explains any code.
#include <optional>
#include <string>
#include <vector>

#include "tools/jpegtool/batch/file_job.h"
#include "tools/jpegtool/batch/overwriting.h"
#include "tools/jpegtool/cli/console.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/huff/explanation.h"
#include "tools/jpegtool/huff/huf_file.h"
#include "tools/jpegtool/huff/weights.h"
#include "tools/jpegtool/imageio/file_format.h"

namespace huffjpeg::jpegtool {
namespace {

using files::ByteSpan;
using Conversion = void (*)(const huff::Source&, const huff::Sink&);

Status convert(Conversion conversion, const std::string& input_path,
               const std::string& output_path) {
  // The caller has checked what may be replaced.
  const FileOptions options{.force = true, .limits = {.max_memory = UINT64_MAX}};
  const OutputSpec spec;
  Totals unused_totals;
  FileRecord record{input_path, output_path};
  FileJob file_job(record, options, spec, unused_totals);
  files::InputFile input(input_path);
  file_job.write({Metadata{}, {}}, Size{}, [&](files::OutputFile& output) {
    try {
      conversion([&input](std::span<std::uint8_t> into) { return input.read(into); },
                 [&output](ByteSpan bytes) { output.write(bytes); });
    } catch (const huff::FormatError& error) {
      throw files::FileError(input_path, error.what());
    }
  });
  return Status::ok;
}

void add_conversion(Command& command, Conversion conversion, const std::string& input_help,
                    const std::string& output_help) {
  auto& input = command.make<std::string>();
  auto& output = command.make<std::string>();
  command.argument("IN", input, input_help + ", or - for standard input");
  command.argument("OUT", output, output_help + ", or - for standard output");
  auto& force = command.make<bool>();
  command.flag("-f,--force", force,
               "Replace OUT even if it is a photograph, or has the extension of IN");
  command.run([conversion, &input, &output, &force] {
    if (!force) check_not_second_match({input, output});
    if (!force && conversion == huff::pack) {
      check_not_terminal(output);
      if (holds_data(output) && imageio::format_of_path(output))
        check_not_another_photograph({input, output}, files::read_file(output, Limits{}.max_memory),
                                     {});
    }
    return convert(conversion, input, output);
  });
}

struct ExplainSettings {
  std::string input;
  std::optional<std::string> text;
  std::optional<huff::Tally> weights;
  bool json = false;
  std::optional<std::string> svg;
};

huff::Tally tally_of(const ExplainSettings& settings) {
  if (settings.weights) return *settings.weights;
  huff::Counts counts{};
  const auto count = [&counts](ByteSpan bytes) {
    for (const std::uint8_t byte : bytes) ++counts[byte];
  };
  if (settings.text) {
    count(files::bytes_of(*settings.text));
    return {counts};
  }
  files::InputFile input(settings.input);
  std::vector<std::uint8_t> buffer(1 << 16);
  for (std::size_t size = buffer.size(); size == buffer.size();) {
    size = input.read(buffer);
    count({buffer.data(), size});
  }
  return {counts};
}

Status explain(const ExplainSettings& settings) {
  if (!settings.input.empty() + settings.text.has_value() + settings.weights.has_value() != 1) {
    throw UsageError("give exactly one of IN, --text and --weights");
  }
  const bool svg_is_the_output = settings.svg == "-";
  if (svg_is_the_output && settings.json) {
    throw UsageError("--json and --svg cannot both write to standard output");
  }
  if (settings.svg && files::same_file(settings.input, *settings.svg)) {
    throw files::FileError(*settings.svg, "the picture would replace the input");
  }
  if (settings.svg) check_replaces_only(*settings.svg, {"svg"}, "<svg");

  const huff::Explanation explanation = huff::explain(tally_of(settings));
  std::optional<files::OutputFile> picture;
  if (settings.svg) picture.emplace(*settings.svg).write(files::bytes_of(to_svg(explanation)));
  if (!svg_is_the_output)
    console::print(settings.json ? to_json(explanation) : to_text(explanation));
  if (picture) picture->commit();
  return Status::ok;
}

void add_explain(Command& command) {
  auto& settings = command.make<ExplainSettings>();
  command.optional_argument("IN", settings.input,
                            "A file whose bytes to count, or - for standard input");
  command.option("--text", "TEXT", "Count the bytes of this text",
                 [&settings](const std::string& text) { settings.text = text; });
  command.list_option("--weights", "LIST", "Use these weights, such as 5,4,3 or 0.5 0.3 0.2",
                      [&settings](const std::string& list) {
                        try {
                          settings.weights = huff::parse_weights(list);
                        } catch (const std::invalid_argument& error) {
                          throw UsageError(error.what());
                        }
                      });
  command.flag("--json", settings.json, "Print JSON");
  command.option("--svg", "FILE", "Draw the code's tree in this file",
                 [&settings](const std::string& path) { settings.svg = path; });
  command.run([&settings] { return explain(settings); });
}

}  // namespace

void add_huff_command(Command& parent) {
  Command& command = parent.add("huff", "Pack any file with Huffman codes, or explain a code");
  add_conversion(command.add("pack", "Pack any file into a .huf file, in constant memory"),
                 huff::pack, "Any file", "The .huf file to write");
  add_conversion(command.add("unpack", "Restore a file from a .huf file"), huff::unpack,
                 "A .huf file", "The file to write");
  add_explain(command.add("explain", "Show the Huffman code of a file, a text or some weights"));
}

}  // namespace huffjpeg::jpegtool
