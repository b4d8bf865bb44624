// Writes the tests' files with attachments into a folder, as seeds: write_photos FOLDER
#include <filesystem>
#include <fstream>

#include "codec/testing/photos.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::filesystem::create_directories(argv[1]);
  using namespace huffjpeg::test;
  for (const auto& photos :
       {photos_with_secrets(), photos_with_words(), {{"phone", phone_photo(6)}}}) {
    for (const auto& [name, jpeg] : photos) {
      std::ofstream file(std::filesystem::path(argv[1]) / (name + ".jpg"), std::ios::binary);
      if (!(file << jpeg).flush()) return 1;
    }
  }
}
