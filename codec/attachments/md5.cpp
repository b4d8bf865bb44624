#include "codec/attachments/md5.h"

#include <lcms2_plugin.h>

#include <new>

namespace huffjpeg {

std::string md5(ByteSpan bytes) {
  const cmsHANDLE state = cmsMD5alloc(nullptr);  // LittleCMS has it for the IDs of profiles
  if (state == nullptr) throw std::bad_alloc();
  cmsMD5add(state, bytes.data(), static_cast<cmsUInt32Number>(bytes.size()));
  cmsProfileID digest;
  cmsMD5finish(&digest, state);

  std::string digits;
  for (const unsigned byte : digest.ID8) {
    for (const unsigned digit : {byte >> 4, byte & 15}) digits += "0123456789ABCDEF"[digit];
  }
  return digits;
}

}  // namespace huffjpeg
