// Tests of file input, atomic output and safe text.
#include "tools/jpegtool/files/file_io.h"

#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <future>

#include "tools/jpegtool/files/input_snapshot.h"
#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/files/temporary_file.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::files {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class FileIo : public testing::Test {
 protected:
  ScratchFolder folder;
};

TEST_F(FileIo, AnOutputThatIsNotCommittedLeavesTheOldFileAndNothingElse) {
  folder.write("out", "old");
  OutputFile(folder.path("out")).write(bytes_of("new"));
  EXPECT_EQ(folder.read("out"), "old");
  EXPECT_THAT(folder.list(), ElementsAre("out"));
}

TEST_F(FileIo, ASignalRemovesEveryTemporaryFileAndStillEndsTheProgram) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const auto interrupt = [&] {
      std::signal(signal, SIG_DFL);
      const OutputFile first(folder.path("first"));
      TemporaryFile second;  // as on a file system that has no nameless files
      if (second.create_with_name(folder.path(), 0600) < 0) return;
      std::raise(signal);
    };
    EXPECT_EXIT(interrupt(), testing::KilledBySignal(signal), "");
    EXPECT_THAT(folder.list(), ElementsAre());
  }
}

TEST_F(FileIo, AnOriginalThatChangesAfterItIsReadIsNotReplaced) {
  const std::string path = folder.path("a");
  std::ofstream writer;
  const auto edit_in_secret = [&] {
    const auto time = fs::last_write_time(path);
    folder.write("a", "OLD");
    fs::last_write_time(path, time);
  };
  const auto save_anew = [&] { write_file(path, bytes_of("old")); };
  const std::vector<std::tuple<std::function<void()>, std::string, std::string>> meanwhile = {
      {[&] { folder.write("a", "old, with a caption"); }, "it changed", "old, with a caption"},
      {edit_in_secret, "it changed", "OLD"},
      {save_anew, "another file has taken its name", "old"},
      {[&] { fs::rename(path, folder.path("b")); }, "it was moved", ""},
#ifdef __linux__
      {[&] { writer.open(path, std::ios::app); }, "open for writing", "old"},
#endif
  };
  for (const auto& [change, cause, left] : meanwhile) {
    fs::remove(folder.path("b"));
    folder.write("a", "old");
    const InputSnapshot original(path);
    {
      OutputFile file(path);
      file.write(bytes_of("new"));
      change();
      EXPECT_THAT([&] { file.commit(&original); }, ThrowsMessage<FileError>(HasSubstr(cause)));
    }
    EXPECT_EQ(folder.read("a"), left);
    EXPECT_EQ(folder.list().size(), 1U);
  }
}

#ifdef RENAME_EXCHANGE
TEST_F(FileIo, AFileThatChangesAtTheLastMomentIsPutBack) {
  folder.write("a", "old");
  {
    TemporaryFile file;
    close(file.create(folder.path(), 0600));
    const auto object = [&](const std::string& old) { throw FileError(old, folder.read(old)); };
    EXPECT_THAT([&] { file.replace(folder.path("a"), object); },
                ThrowsMessage<FileError>(HasSubstr(": old")));
  }
  EXPECT_EQ(folder.read("a"), "old");
  EXPECT_THAT(folder.list(), ElementsAre("a"));
}
#endif

TEST_F(FileIo, AReplacedFileKeepsItsPermissions) {
  folder.write("out", "old");
  fs::permissions(folder.path("out"), fs::perms{0640});
  write_file(folder.path("out"), bytes_of("new"));
  EXPECT_EQ(folder.read("out"), "new");
  EXPECT_EQ(fs::status(folder.path("out")).permissions(), fs::perms{0640});
}

TEST_F(FileIo, LinksAreFollowedEvenToAFileThatIsNotThereYet) {
  fs::create_symlink("target", folder.path("inner"));
  fs::create_symlink("inner", folder.path("outer"));
  write_file(folder.path("outer"), bytes_of("data"));
  EXPECT_EQ(folder.read("target"), "data");
  EXPECT_TRUE(fs::is_symlink(folder.path("outer")));
  EXPECT_TRUE(same_file(folder.path("target"), folder.path("outer")));
}

TEST_F(FileIo, ALoopOfLinksIsAnError) {
  fs::create_symlink("loop", folder.path("loop"));
  EXPECT_THROW(write_file(folder.path("loop"), {}), FileError);
}

TEST_F(FileIo, APipeIsWrittenDirectlyAndReadToItsEnd) {
  ASSERT_EQ(mkfifo(folder.path("pipe").c_str(), 0600), 0);
  const std::string data(300'000, 'x');
  const auto writer =
      std::async(std::launch::async, [&] { write_file(folder.path("pipe"), bytes_of(data)); });
  EXPECT_EQ(text_of(read_file(folder.path("pipe"))), data);
  EXPECT_TRUE(fs::is_fifo(folder.path("pipe")));
}

TEST_F(FileIo, ErrorsNameTheFileAndTheCause) {
  EXPECT_THAT([&] { read_file(folder.path("no\x1b")); },
              ThrowsMessage<FileError>(HasSubstr("no\\x1b: cannot open: No such file")));
  EXPECT_THAT([&] { read_file(folder.path()); }, ThrowsMessage<FileError>(HasSubstr("directory")));
  EXPECT_THAT([] { read_file("/dev/zero", 100'000); },
              ThrowsMessage<FileError>(HasSubstr("limit of 100000 bytes")));
}

TEST(Text, LettersOfEveryScriptAreKept) { EXPECT_EQ(printable("a é 写真 😀"), "a é 写真 😀"); }

TEST(Text, WhatCouldSteerATerminalIsEscaped) {
  EXPECT_EQ(printable("\x1b[2J\n\x7f"), "\\x1b[2J\\x0a\\x7f");
  EXPECT_EQ(printable("\xc2\x9b"), "\\xc2\\x9b");  // the one-character CSI
  EXPECT_EQ(printable(std::string{'\xe2', '\x80', '\xae'}),
            "\\xe2\\x80\\xae");  // right-to-left override
}

TEST(Text, MalformedUtf8IsEscaped) {
  EXPECT_EQ(printable("\xc0\xaf"), "\\xc0\\xaf");           // overlong
  EXPECT_EQ(printable("\xed\xa0\x80"), "\\xed\\xa0\\x80");  // a surrogate
  EXPECT_EQ(printable("x\xe5\x86"), "x\\xe5\\x86");         // cut short
}

TEST(Text, MarkupBecomesEntities) {
  EXPECT_EQ(escape_markup("<a b='&\">"), "&#60;a b=&#39;&#38;&#34;&#62;");
}

}  // namespace
}  // namespace huffjpeg::files
