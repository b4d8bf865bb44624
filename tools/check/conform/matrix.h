// Files that libjpeg-turbo writes in every combination of layout, size, restart interval and scan
// script.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace huffjpeg::conform {

struct GeneratedFile {
  std::string name;  // says how it was made
  std::vector<std::uint8_t> jpeg;
};

std::vector<GeneratedFile> generate_matrix();

// Each file as NAME.jpg, with its right pixels in NAME.ppm or NAME.pgm. Creates the folder.
void write_matrix(const std::string& folder);

}  // namespace huffjpeg::conform
