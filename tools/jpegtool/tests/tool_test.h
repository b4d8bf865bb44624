// A fixture for tests that run the real jpegtool, from a shell, in a folder of their own.
#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::jpegtool {

struct RunResult {
  int status = 0;
  std::string out;
  std::string err;
};

inline void PrintTo(const RunResult& result, std::ostream* stream) {
  *stream << "status " << result.status << ", standard error: " << result.err;
}

inline std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> records;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) records.push_back(nlohmann::json::parse(line));
  return records;
}

MATCHER(Succeeds, "") { return arg.status == 0 && arg.err.empty(); }
MATCHER_P2(ExitsWith, status, message, "") {
  return arg.status == status && arg.err.find(message) != std::string::npos;
}

// The folder starts with "ä b.png" and "ä b.jpg": 61x44 pixels, and the JPEG that decodes to them.
class ToolTest : public testing::Test {
 protected:
  void SetUp() override {
    if (HUFFJPEG_CROSS_COMPILED) GTEST_SKIP() << "a shell cannot run a cross-compiled jpegtool";
    setenv("JPEGTOOL", HUFFJPEG_JPEGTOOL, 1);
    setenv("DATA", HUFFJPEG_TESTDATA, 1);
    setenv("FOLDER", folder.path().c_str(), 1);
    setenv("STREAMS", streams_.path().c_str(), 1);
    folder.write("ä b.png", folder.read(HUFFJPEG_TESTDATA "/jpeg/baseline_420.png"));
    folder.write("ä b.jpg", folder.read(HUFFJPEG_TESTDATA "/jpeg/baseline_420.jpg"));
  }

  // In `script`, $DATA is the testdata folder.
  RunResult run(const std::string& script) const {
    const std::string whole = R"(jpegtool() { "$JPEGTOOL" "$@"; }; cd "$FOLDER" && ()" + script +
                              R"() </dev/null >"$STREAMS/out" 2>"$STREAMS/err")";
    const int status = std::system(whole.c_str());
    return {WEXITSTATUS(status), streams_.read("out"), streams_.read("err")};
  }

  imageio::Picture picture(const std::string& name) const {
    return imageio::read_image(folder.path(name));
  }

  std::string pixels(const std::string& name) const {
    const imageio::Picture read = picture(name);
    return imageio::samples_of(read.view, bytes_per_pixel(read.view.format));
  }

  std::pair<int, int> size_of(const std::string& name) const {
    const ImageView view = picture(name).view;
    return {view.width, view.height};
  }

  bool exists(const std::string& name) const { return std::filesystem::exists(folder.path(name)); }

  // "ä b.png" as a JPEG with this metadata.
  void write_jpeg(const std::string& name, const Metadata& metadata) const {
    const auto jpeg = encode(picture("ä b.png").view, {.metadata = metadata});
    folder.write(name, std::string(files::text_of(*jpeg)));
  }

  void write_cut_jpeg(const std::string& name) const {
    const std::string whole = folder.read("ä b.jpg");
    folder.write(name, whole.substr(0, whole.size() - 150));
  }

  files::ScratchFolder folder;

 private:
  files::ScratchFolder streams_;
};

}  // namespace huffjpeg::jpegtool
