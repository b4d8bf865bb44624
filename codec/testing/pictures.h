// For tests: pictures made from a seed, JPEGs of them made by libjpeg-turbo, and ways to edit
// those.
#pragma once

#include <gtest/gtest.h>

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "codec/markers/marker.h"
#include "codec/testing/pieces.h"
#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::test {

enum class Content { photo, flat, pattern, noise };

// `photo` has gradients, edges, flat areas and grain.
Image picture(int width, int height, Content content = Content::photo,
              PixelFormat format = PixelFormat::rgb);

// The value of a call that must succeed.
template <class T>
T must(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

// Whether a call failed with this code, and with these words in its message.
template <class T>
::testing::AssertionResult fails(const Result<T>& result, ErrorCode code,
                                 const std::string& words) {
  if (result) return ::testing::AssertionFailure() << "it succeeded";
  const Error& error = result.error();
  if (error.code == code && error.message.find(words) != std::string::npos) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure()
         << "code " << static_cast<int>(error.code) << ": " << error.message;
}

// The file's own pixels and metadata, as libjpeg-turbo gives them.
inline const DecodeOptions kAsStored{.apply_orientation = false, .srgb = false};

// The record of a decode that left a picture of this size as it was.
inline Edit unchanged(int width, int height) { return {{width, height}, width, height}; }

std::vector<WarningCode> codes_of(std::span<const Warning> warnings);
std::vector<std::string> messages_of(std::span<const Warning> warnings);

Bytes turbo_jpeg(const Image& image, const turbo::EncodeSettings& settings = {});
// Fails the test if libjpeg-turbo has a warning.
Image turbo_pixels(ByteSpan jpeg, const turbo::DecodeSettings& settings = {});

::testing::AssertionResult same_pixels(const Image& actual, const Image& expected);
// The largest difference between two samples.
int largest_error(const Image& a, const Image& b);
double psnr(const Image& a, const Image& b);
Image crop(const Image& image, const Rect& rect);
// What Exif says to do for each orientation tag.
Image upright(const Image& image, int tag);

Bytes with_exif_orientation(const Bytes& jpeg, int tag);

// The offset of a marker, the first by default.
std::size_t find_marker(const Bytes& jpeg, int code, int occurrence = 0);
// The offset that follows that marker's segment.
std::size_t end_of_segment(const Bytes& jpeg, int code, int occurrence = 0);
Bytes inserted(Bytes jpeg, std::size_t at, const Bytes& bytes);
Bytes erased(Bytes jpeg, std::size_t begin, std::size_t end);
Bytes changed(Bytes jpeg, std::size_t at, const Bytes& bytes);
Bytes segment(int code, const Bytes& payload);
Bytes bytes_of(const std::string& text);

}  // namespace huffjpeg::test
