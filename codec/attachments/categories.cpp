#include "codec/attachments/categories.h"

#include <algorithm>
#include <string>

namespace huffjpeg {
namespace {

template <class T>
bool is_among(const T& value, std::initializer_list<std::type_identity_t<T>> values) {
  return std::ranges::find(values, value) != values.end();
}

}  // namespace

Category category_of_exif_tag(unsigned tag) {
  // Artist, Copyright, Windows' author, and Photographer.
  return is_among(tag, {0x013BU, 0x8298U, 0x9C9DU, 0xA437U}) ? Category::copyright
                                                             : Category::other;
}

// IIM 4.2, chapter 6.
Category category_of_iptc(int record, int number) {
  if (record != 2) return Category::other;
  // The content's location code and name, city, sublocation, province, country code and country.
  if (is_among(number, {26, 27, 90, 92, 95, 100, 101})) return Category::location;
  // The by-line and its title, credit, source and copyright notice.
  return is_among(number, {80, 85, 110, 115, 116}) ? Category::copyright : Category::other;
}

// Drones and phones invent namespaces of their own for a position, so that goes by the name alone.
// "CiAdr" starts the fields of the creator's address.
Category category_of_xmp(std::string_view name) {
  if (name.starts_with("xmlns") || name == "exif:SubjectLocation") return Category::other;
  if (name.starts_with("xmpRights:") || name.starts_with("plus:") || name.starts_with("cc:") ||
      is_among(name, {"dc:rights", "dc:creator", "tiff:Artist", "tiff:Copyright",
                      "photoshop:Credit", "photoshop:Source", "photoshop:AuthorsPosition"}))
    return Category::copyright;
  std::string local(name.substr(name.find(':') + 1));
  for (char& letter : local) letter = static_cast<char>(letter | 32);
  for (const char* word :
       {"gps", "latitude", "longitude", "longtitude", "altitude", "location", "ciadr"}) {
    if (local.find(word) != local.npos) return Category::location;
  }
  const bool is_place = is_among<std::string_view>(
                            local, {"city", "country", "countrycode", "countryname",
                                    "provincestate", "worldregion", "lat", "lon", "long", "lng"}) ||
                        is_among(name, {"photoshop:State", "dc:coverage", "dcterms:spatial"});
  return is_place ? Category::location : Category::other;
}

Category category_of_comment(std::string_view comment) {
  for (const char* start : {"Copyright", "copyright", "Author: ", "(c)", "(C)", "\xC2\xA9"}) {
    if (comment.starts_with(start)) return Category::copyright;
  }
  const std::string_view keyword = comment.substr(0, comment.find(": "));
  const bool has_keyword = keyword.size() < comment.size() && keyword.find(' ') == keyword.npos;
  return has_keyword ? category_of_xmp(keyword) : Category::other;
}

}  // namespace huffjpeg
