// jpegtool: the list of subcommands. Each is in the file named for it.
#include <string>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/command.h"
#include "tools/jpegtool/commands.h"

int main(int argc, char** argv) {
  using namespace huffjpeg::jpegtool;
  Command jpegtool("jpegtool", "Encode, decode, shrink and inspect JPEG files", [] {
    return std::string("jpegtool ") + huffjpeg::version() + " (" + huffjpeg::vector_target() + ")";
  });
  add_huff_command(jpegtool);
  return static_cast<int>(jpegtool.execute(argc, argv));
}
