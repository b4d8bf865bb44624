// Runs another decoder as a program. No shell is involved, so a file's name is only ever data.
#pragma once

#include <chrono>
#include <string>
#include <vector>

namespace huffjpeg::conform {

struct DecoderRun {
  enum class End { exited, crashed, timed_out, wrote_too_much };

  End end = End::exited;
  int status = 0;  // the exit status, or the signal
  std::string output{};
  std::string complaint{};  // the last line of its standard error
};

class ExternalDecoder {
 public:
  // `command` is split into words, with a shell's quotes. A word that is {}, or such as --input={},
  // gets the file's path; with none, the file is the standard input. Throws std::invalid_argument.
  ExternalDecoder(const std::string& command, std::chrono::duration<double> time_limit);

  // Throws if the program cannot be started. Any thread may call it.
  DecoderRun run(const std::string& path, std::size_t most_output) const;

 private:
  std::vector<std::string> words_;
  std::chrono::duration<double> time_limit_;
};

}  // namespace huffjpeg::conform
