// jpegtool: the list of subcommands. commands.h declares them.
#include <string>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/command.h"
#include "tools/jpegtool/commands.h"

int main(int argc, char** argv) {
  using namespace huffjpeg::jpegtool;
  Command jpegtool("jpegtool", "Encode, decode, shrink and inspect JPEG files", [] {
    return std::string("jpegtool ") + huffjpeg::version() + " (" + huffjpeg::vector_target() + ")";
  });
  add_encode_command(jpegtool);
  add_decode_command(jpegtool);
  add_optimize_command(jpegtool);
  add_transform_command(jpegtool);
  add_info_command(jpegtool);
  add_compare_command(jpegtool);
  add_huff_command(jpegtool);
  jpegtool.footer(R"(Examples:
  jpegtool encode photo.png photo.jpg --quality 90
  jpegtool encode photos/ --out-dir web/ --fit 1600x1600 --strip
  jpegtool decode photo.jpg thumbnail.png --fit 256x256
  jpegtool optimize photos/ --in-place
  jpegtool compare photo.png --html report.html

Each subcommand has its own --help.
Exit status: 0 done; 1 failed, nothing written; 2 bad usage; 3 the input was damaged.)");
  return static_cast<int>(jpegtool.execute(argc, argv));
}
