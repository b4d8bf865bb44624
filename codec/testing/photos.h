// For tests: files as cameras, phones and editors write them, spelled out from the specifications.
// Each embedded picture holds the word kSecret, so that a search of the bytes finds any that is
// left.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "codec/support/bytes.h"
#include "huffjpeg/image.h"

namespace huffjpeg::test {

inline const std::string kSecret = "SECRET";

struct TiffEntry {
  int tag = 0;
  int type = 0;
  std::string data{};                  // the values, in the byte order of the file
  std::vector<TiffEntry> directory{};  // or else a directory that it points to
};

class TiffWriter {
 public:
  constexpr explicit TiffWriter(bool big_endian = true) : big_endian_(big_endian) {}

  std::string number(std::size_t value, int size) const;
  TiffEntry shorts(int tag, const std::vector<int>& values) const;
  TiffEntry rational(int tag, int value) const;
  // As the value of a thumbnail's offset, `data` is stored out of line and pointed to.
  static TiffEntry pointer_to(int tag, const std::string& data) { return {tag, -1, data}; }
  TiffEntry size_of(int tag, const std::string& data) const {
    return {tag, 4, number(data.size(), 4)};
  }

  std::string file(const std::vector<TiffEntry>& first,
                   const std::vector<TiffEntry>& second = {}) const;

 private:
  std::size_t write(const std::vector<TiffEntry>& directory, std::string& out) const;

  bool big_endian_;
};

std::string text(ByteSpan bytes);

// A marker, a length and the payload.
std::string app(int number, const std::string& payload);
std::string exif_segment(const std::string& tiff);
// `body` is what follows the name of an rdf:Description: attributes, ">", and elements.
std::string xmp_packet(const std::string& body);
std::string xmp_segment(const std::string& body);
std::string extended_xmp_segments(const std::string& digest, const std::string& packet);
std::string photoshop_resource(int number, const std::string& data);
std::string base64(const std::string& data);

// A JPEG with these segments after its JFIF segment. No two of its turns look alike.
std::string photo(int width, int height, const std::string& segments = "");
std::string secret_photo(int width, int height, const std::string& segments = "");
// A photo(), followed by pictures that a multi-picture index lists, each with its type.
std::string photo_with_pictures(int width, int height, const std::string& segments,
                                const std::vector<std::pair<int, std::string>>& pictures);
// Those pictures, found as a reader finds them. Throws if the index is wrong.
std::vector<std::string> indexed_pictures_of(const std::string& jpeg);

std::string motion_video();

// As a phone saves it: with Exif that has a thumbnail and this orientation, XMP, IPTC, and a gain
// map of half the size. It is 400x300 as stored, so no embedded picture can be turned without loss.
std::string phone_photo(int orientation);

// A 96x64 motion photo with a thumbnail and a gain map. kRights is in its Exif, XMP and IPTC, and
// the word "Caption" in the last two. kPlace is in all three, in the maker note and in the gain
// map, and kPosition is in the video.
std::string camera_photo();
inline const std::string kRights = "Example rights";
inline const std::string kPlace = "Sampletown";
inline const std::string kPosition = "+48.8577+002.2950/";

// One 96x64 file, with Exif orientation 6, for each way of holding another picture. By name.
std::map<std::string, std::string> photos_with_secrets();
// Files with what must be kept: "iptc", "utf8 caption", "extended xmp", "credentials", "adobe rgb"
// and "geometry".
std::map<std::string, std::string> photos_with_words();

}  // namespace huffjpeg::test
