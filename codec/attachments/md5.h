// MD5 (RFC 1321). Extended XMP is named by its digest.
#pragma once

#include <string>

#include "codec/support/bytes.h"

namespace huffjpeg {

// 32 hexadecimal digits, in capitals.
std::string md5(ByteSpan bytes);

}  // namespace huffjpeg
