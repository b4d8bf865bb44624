#include "tools/check/conform/external_decoder.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <utility>

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS has it in no header

namespace huffjpeg::conform {
namespace {

using Clock = std::chrono::steady_clock;

std::vector<std::string> split_into_words(std::string_view command) {
  std::vector<std::string> words;
  char quote = 0;
  bool in_word = false;
  for (std::size_t i = 0; i < command.size(); ++i) {
    const char c = command[i];
    if (quote == 0 && (c == ' ' || c == '\t' || c == '\n')) {
      in_word = false;
      continue;
    }
    if (quote == 0 && std::string_view("|<>;&").find(c) != std::string_view::npos)
      throw std::invalid_argument(
          R"(the decoder is not run by a shell; for a pipe, use: sh -c 'a "$0" | b' {})");
    if (!std::exchange(in_word, true)) words.emplace_back();
    const char next = i + 1 < command.size() ? command[i + 1] : '\0';
    if (c == '\\' && next != 0 && (quote == 0 || (quote == '"' && (next == '"' || next == '\\')))) {
      words.back() += command[++i];
    } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  if (quote != 0)
    throw std::invalid_argument("the decoder's command has a quote that is not closed");
  if (words.empty()) throw std::invalid_argument("the decoder's command is empty");
  return words;
}

// Braces inside a script, such as that of `sh -c`, never get the path.
bool takes_path(const std::string& word) {
  return word.ends_with("{}") && word.find_first_of(" \t\n'\"<(") == word.npos;
}

// Its ends are not inherited, except where a child asks for one.
struct Pipe {
  Pipe() {
    if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  }
  ~Pipe() {
    for (const int end : ends) close(end);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  std::array<int, 2> ends{};
};

// It leads a process group, so that whatever it starts can be stopped with it.
pid_t start(std::vector<std::string> words, const char* input, Pipe& output, Pipe& errors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input, O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output.ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.ends[1], STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + words[0]);
  for (Pipe* pipe : {&output, &errors}) close(std::exchange(pipe->ends[1], -1));
  return child;
}

// Reads both streams to their ends, and waits for the child to end, but leaves it unreaped.
DecoderRun::End collect(pid_t child, const Pipe& output, const Pipe& errors,
                        Clock::time_point deadline, std::size_t most_output, DecoderRun& run) {
  constexpr std::size_t kMostComplaint = 4096;
  std::array<pollfd, 2> streams = {{{output.ends[0], POLLIN, 0}, {errors.ends[0], POLLIN, 0}}};
  std::vector<char> piece(1 << 16);
  while (Clock::now() < deadline) {
    const bool are_closed = streams[0].fd < 0 && streams[1].fd < 0;
    siginfo_t ended{};
    waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT);
    const bool has_ended = ended.si_pid != 0;
    const int milliseconds = has_ended ? 0 : are_closed ? 1 : 20;
    if (poll(streams.data(), streams.size(), milliseconds) == 0 && has_ended)
      return DecoderRun::End::exited;
    for (pollfd& stream : streams) {
      if (stream.fd < 0 || stream.revents == 0) continue;
      const ssize_t count = read(stream.fd, piece.data(), piece.size());
      (&stream == streams.data() ? run.output : run.complaint)
          .append(piece.data(), std::max<ssize_t>(count, 0));
      if (count <= 0) stream.fd = -1;
    }
    run.complaint.erase(0, std::max(run.complaint.size(), kMostComplaint) - kMostComplaint);
    if (run.output.size() > most_output) return DecoderRun::End::wrote_too_much;
  }
  return DecoderRun::End::timed_out;
}

}  // namespace

ExternalDecoder::ExternalDecoder(const std::string& command,
                                 std::chrono::duration<double> time_limit)
    : words_(split_into_words(command)), time_limit_(time_limit) {}

DecoderRun ExternalDecoder::run(const std::string& path, std::size_t most_output) const {
  // An absolute path cannot be taken for an option or a protocol.
  const std::string absolute = std::filesystem::absolute(path).string();
  std::vector<std::string> words = words_;
  for (std::string& word : words) {
    if (takes_path(word)) word.replace(word.size() - 2, 2, absolute);
  }
  static std::mutex starting;  // so that no other child inherits a pipe before it is marked
  std::unique_lock lock(starting);
  Pipe output;
  Pipe errors;
  const pid_t child =
      start(words, words == words_ ? absolute.c_str() : "/dev/null", output, errors);
  lock.unlock();

  DecoderRun run;
  const auto deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(time_limit_);
  run.end = collect(child, output, errors, deadline, most_output, run);
  kill(-child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  if (run.end == DecoderRun::End::exited && WIFSIGNALED(status)) run.end = DecoderRun::End::crashed;
  run.status = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  run.complaint.erase(run.complaint.find_last_not_of("\r\n") + 1);
  run.complaint.erase(0, run.complaint.rfind('\n') + 1);
  return run;
}

}  // namespace huffjpeg::conform
