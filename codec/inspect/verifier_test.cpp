#include <gmock/gmock.h>

#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

bool is_called_damaged(const std::string& file) {
  const Result<Integrity> integrity = verify(as_bytes(file));
  return !integrity || integrity->damaged;
}

TEST(Verify, AgreesWithAStrictDecodeOnEveryKindOfScan) {
  const Image image = must(decode(as_bytes(photo(96, 64)))).image;
  for (const turbo::EncodeSettings& settings : {turbo::EncodeSettings{},
                                                {.restart_interval = 2},
                                                {.progressive = true},
                                                {.arithmetic = true}}) {
    const std::string whole = text(must(turbo::encode(image.view(), settings)));
    EXPECT_FALSE(is_called_damaged(whole));
    int damaged = 0;
    for (std::size_t at = 0; at < whole.size(); at += 37) {
      std::string changed = whole;
      changed[at] ^= 0x55;
      const std::string zeroed = whole.substr(0, at).append(whole.size() - at, '\0');
      for (const std::string& file : {whole.substr(0, at), changed, zeroed}) {
        EXPECT_EQ(is_called_damaged(file), !decode(as_bytes(file), {.strict = true})) << at;
        damaged += is_called_damaged(file) ? 1 : 0;
      }
    }
    EXPECT_GT(damaged, whole.size() / 37);
  }
}

TEST(Verify, AcceptsEveryWholeFileWithEmbeddedPictures) {
  for (const auto& [name, file] : photos_with_secrets())
    EXPECT_FALSE(is_called_damaged(file)) << name;
}

TEST(Verify, FindsACutAnywhereInAGainMapOrVideoThatTheXmpLists) {
  for (const std::string& whole : {camera_photo(), photos_with_secrets().at("motion video")}) {
    EXPECT_FALSE(is_called_damaged(whole));
    const std::size_t image_end = must(inspect(as_bytes(whole))).parts.back().offset;
    for (std::size_t size = image_end; size < whole.size(); size += 7)
      EXPECT_TRUE(is_called_damaged(whole.substr(0, size))) << size;
  }
}

TEST(Verify, FindsACutInWhatOnlyTheIndexListsOrNothingDoes) {
  const auto photos = photos_with_secrets();
  for (const char* name : {"mpf preview", "unlisted picture", "picture and video"}) {
    const std::string& whole = photos.at(name);
    EXPECT_TRUE(is_called_damaged(whole.substr(0, whole.size() - 5))) << name;
  }
  const std::string& indexed = photos.at("mpf preview");
  const std::size_t image_end = must(inspect(as_bytes(indexed))).parts.back().offset;
  const std::string image = indexed.substr(0, image_end);
  EXPECT_TRUE(is_called_damaged(indexed.substr(0, image_end + 3)));
  EXPECT_TRUE(is_called_damaged(image + std::string(indexed.size() - image_end, '\0')));

  const Integrity without_preview = must(verify(as_bytes(image)));
  EXPECT_FALSE(without_preview.damaged);
  EXPECT_THAT(without_preview.warnings, testing::SizeIs(1));
}

}  // namespace
}  // namespace huffjpeg::test
