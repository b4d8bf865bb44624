// jpegtool: the list of subcommands. commands.h declares them.
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/cli/command.h"
#include "tools/jpegtool/commands/commands.h"
#include "tools/jpegtool/files/file_io.h"

namespace {

// Memory can run out where nothing may be thrown: even freeing a JSON value allocates.
[[noreturn]] void end_without_unwinding() {
  try {
    if (std::current_exception()) throw;
  } catch (const std::bad_alloc&) {
    std::fputs("jpegtool: out of memory\n", stderr);
    std::_Exit(static_cast<int>(huffjpeg::jpegtool::Status::failed));
  } catch (...) {  // a bug
  }
  std::abort();
}

}  // namespace

int main(int argc, char** argv) {
  using namespace huffjpeg::jpegtool;
  huffjpeg::files::plug_closed_streams();
  std::set_terminate(end_without_unwinding);
  Command jpegtool("jpegtool", "Encode, decode, shrink and inspect JPEG files", [] {
    return std::string("jpegtool ") + huffjpeg::version() + " (" + huffjpeg::vector_target() + ")";
  });
  add_encode_command(jpegtool);
  add_decode_command(jpegtool);
  add_optimize_command(jpegtool);
  add_transform_command(jpegtool);
  add_check_command(jpegtool);
  add_info_command(jpegtool);
  add_compare_command(jpegtool);
  add_huff_command(jpegtool);
  jpegtool.footer(R"(Input is recognized by content, and output by extension. The path - is standard
input or output. An error or an interrupt leaves the old file, never a partial
one. A SIZE may end in k, M or G (powers of 1000), or in KiB, MiB or GiB.

Examples:
  jpegtool encode photo.png photo.jpg --quality 90
  jpegtool encode photos/ --out-dir web/ --fit 1600x1600 --strip
  jpegtool decode photo.jpg thumbnail.png --fit 256x256
  jpegtool optimize photos/ --in-place
  jpegtool check photos/
  jpegtool compare photo.png --html report.html

Each subcommand has its own --help.

Exit status: 0 done; 1 failed; 2 bad usage; 3 the input was damaged.)");
  return static_cast<int>(jpegtool.execute(argc, argv));
}
