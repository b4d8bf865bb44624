// write_photos FOLDER: writes the tests' files with attachments and profiles there, as seeds.
#include <filesystem>
#include <fstream>

#include "codec/testing/photos.h"
#include "codec/testing/profiles.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::filesystem::create_directories(argv[1]);
  using namespace huffjpeg::test;
  std::map<std::string, std::string> others = {{"phone", phone_photo(6)},
                                               {"camera", camera_photo()}};
  for (const auto& [name, profile] : profiles()) others[name] = text(photo_in(name));
  others["srgb"] =
      text(with_profile(huffjpeg::copy_of(huffjpeg::as_bytes(photo(48, 32))), srgb_profile(42)));
  for (const auto& photos : {photos_with_secrets(), photos_with_words(), others}) {
    for (const auto& [name, jpeg] : photos) {
      std::ofstream file(std::filesystem::path(argv[1]) / (name + ".jpg"), std::ios::binary);
      if (!(file << jpeg).flush()) return 1;
    }
  }
}
