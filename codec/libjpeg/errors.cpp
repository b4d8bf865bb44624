// The standard error manager. The messages are the header's own.
#include <array>
#include <cstring>

#include "codec/libjpeg/abi.h"

#define JCOPYRIGHT_SHORT "Copyright (C) The huffjpeg authors"
#define JCOPYRIGHT JCOPYRIGHT_SHORT
#define JVERSION "huffjpeg " HUFFJPEG_VERSION

extern "C" {
// NOLINTNEXTLINE(readability-identifier-naming)
[[gnu::visibility("default")]] extern const char* const jpeg_std_message_table[] = {
#define JMESSAGE(code, text) text,
#include <jerror.h>
    nullptr};
}

namespace huffjpeg::libjpeg {
namespace {

[[noreturn]] void exit_with_message(j_common_ptr cinfo) {
  cinfo->err->output_message(cinfo);
  jpeg_destroy(cinfo);
  std::exit(EXIT_FAILURE);
}

// A damaged file can have very many warnings, so only the first is shown unless all are asked for.
void emit_message(j_common_ptr cinfo, int level) {
  jpeg_error_mgr& manager = *cinfo->err;
  const bool is_warning = level < 0;
  if (is_warning ? manager.num_warnings == 0 || manager.trace_level >= 3
                 : manager.trace_level >= level)
    manager.output_message(cinfo);
  if (is_warning) ++manager.num_warnings;
}

void output_message(j_common_ptr cinfo) {
  std::array<char, JMSG_LENGTH_MAX> text{};
  cinfo->err->format_message(cinfo, text.data());
  std::fprintf(stderr, "%s\n", text.data());
}

const char* text_of(const jpeg_error_mgr& manager, int code) {
  if (code > 0 && code <= manager.last_jpeg_message) return manager.jpeg_message_table[code];
  const bool is_addon = manager.addon_message_table != nullptr &&
                        code >= manager.first_addon_message && code <= manager.last_addon_message;
  return is_addon ? manager.addon_message_table[code - manager.first_addon_message] : nullptr;
}

// A message takes one string, or up to eight numbers.
void format_message(j_common_ptr cinfo, char* out) {
  jpeg_error_mgr& manager = *cinfo->err;
  const char* text = text_of(manager, manager.msg_code);
  if (text == nullptr) {
    manager.msg_parm.i[0] = manager.msg_code;
    text = manager.jpeg_message_table[0];
  }
  const char* field = std::strchr(text, '%');
  const int* n = manager.msg_parm.i;
  if (field != nullptr && field[1] == 's') {
    std::snprintf(out, JMSG_LENGTH_MAX, text, manager.msg_parm.s);
  } else {
    std::snprintf(out, JMSG_LENGTH_MAX, text, n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]);
  }
}

void reset_manager(j_common_ptr cinfo) { cinfo->err->num_warnings = cinfo->err->msg_code = 0; }

}  // namespace
}  // namespace huffjpeg::libjpeg

jpeg_error_mgr* jpeg_std_error(jpeg_error_mgr* err) {
  using namespace huffjpeg::libjpeg;
  *err = {};
  err->error_exit = exit_with_message;
  err->emit_message = emit_message;
  err->output_message = output_message;
  err->format_message = format_message;
  err->reset_error_mgr = reset_manager;
  err->jpeg_message_table = jpeg_std_message_table;
  err->last_jpeg_message = JMSG_LASTMSGCODE - 1;
  return err;
}
