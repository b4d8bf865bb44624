// Each of these adds a subcommand to jpegtool.
#pragma once

#include "tools/jpegtool/cli/command.h"

namespace huffjpeg::jpegtool {

void add_encode_command(Command& parent);
void add_decode_command(Command& parent);
void add_optimize_command(Command& parent);
void add_transform_command(Command& parent);
void add_check_command(Command& parent);
void add_info_command(Command& parent);
void add_compare_command(Command& parent);
void add_huff_command(Command& parent);

}  // namespace huffjpeg::jpegtool
