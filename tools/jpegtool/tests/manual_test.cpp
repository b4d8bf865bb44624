// Tests of --help, the man page and the bash completion.
#include <sstream>

#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::HasSubstr;
using Manual = ToolTest;

TEST_F(Manual, HelpHasExamplesAndEveryOptionIsInTheManual) {
  std::string manual = folder.read(HUFFJPEG_MAN_PAGE);
  std::erase(manual, '\\');
  for (const std::string command :
       {"", "encode", "decode", "optimize", "transform", "check", "info", "compare"}) {
    const std::string help = run("jpegtool " + command + " --help").out;
    std::istringstream lines(help);
    for (std::string line; std::getline(lines, line);) EXPECT_LT(line.size(), 80U) << line;
    EXPECT_THAT(help, HasSubstr("Examples:\n  jpegtool " + command));
    for (std::size_t at = 0; (at = help.find("--", at)) != help.npos; at += 2) {
      EXPECT_THAT(manual, HasSubstr(help.substr(at, help.find_first_of(" .\n", at) - at)));
    }
  }
}

TEST_F(Manual, TheManPageRendersWithNoWarning) {
  if (run("command -v groff").status != 0) GTEST_SKIP() << "groff is not installed";
  const RunResult page = run("groff -man -ww -Tutf8 -P-cbou '" HUFFJPEG_MAN_PAGE "'");
  EXPECT_THAT(page, Succeeds());
  for (const char* text : {"jpegtool compare [OPTIONS] IN [OTHER]", "-q, --quality 1..100",
                           "--weights LIST", "logo.jpg --background '#202020'"})
    EXPECT_THAT(page.out, HasSubstr(text));
}

TEST_F(Manual, ShellcheckAcceptsTheCompletion) {
  if (run("command -v shellcheck").status != 0) GTEST_SKIP() << "shellcheck is not installed";
  const RunResult check = run("shellcheck '" HUFFJPEG_COMPLETION "'");
  EXPECT_THAT(check, Succeeds()) << check.out;
}

TEST_F(Manual, TabCompletesSubcommandsOptionsChoicesAndPaths) {
  // In a session of its own, an interactive shell cannot take over the terminal of the tests.
  if (run("command -v setsid").status != 0) GTEST_SKIP() << "setsid is not installed";
  ASSERT_THAT(run("mkdir web; touch web.txt 'my photo.jpg'"), Succeeds());
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"enc\t", "encode"},
      {"--quiet huff unp\t", "--quiet huff unpack"},
      {"huff explain --wei\t", "huff explain --weights"},
      {"encode info --eff\tbe\t", "encode info --effort best"},
      {"decode --eff\t", "decode --eff"},
      {"decode --format=b\t", "decode --format=bmp"},
      {"info my\\ p\t", "info my photo.jpg"},
      {"huff explain --svg web.\t", "huff explain --svg web.txt"},
      {"encode --out-dir w\t", "encode --out-dir web/"},
      {"encode --quality my\t", "encode --quality my"}};
  for (const auto& [typed, completed] : cases) {
    folder.write("keys", ". '" HUFFJPEG_COMPLETION "'; jpegtool() { echo \"$*\"; }\njpegtool " +
                             typed + "\n");
    EXPECT_EQ(run("HISTFILE= INPUTRC=/dev/null setsid -w bash --norc -i <keys").out,
              completed + "\n");
  }
}

}  // namespace
}  // namespace huffjpeg::jpegtool
