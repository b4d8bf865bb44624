// Which fields of Exif, XMP and IPTC hold a location, and which a copyright. A user chooses by
// these two words, and the choice covers all three formats.
#pragma once

#include <string_view>

namespace huffjpeg {

enum class Category { other, location, copyright };

// Exif's GPS directory is all location, and its tags are not listed here.
Category category_of_exif_tag(unsigned tag);
Category category_of_iptc(int record, int number);
// By the name of a property or a field, with its usual prefix, such as "photoshop:City".
Category category_of_xmp(std::string_view name);
// Text from another format has its keyword in front, as in "Copyright: ...".
Category category_of_comment(std::string_view comment);

}  // namespace huffjpeg
