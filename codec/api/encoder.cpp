// The public face of Encoding.
#include "huffjpeg/encoder.h"

#include "codec/api/state.h"
#include "codec/encode/encoding.h"

namespace huffjpeg {

struct Encoder::State : Encoding {
  using Encoding::Encoding;
};

Encoder::Encoder(const EncodeOptions& options) noexcept : state_(make_state<State>(options)) {}
Encoder::~Encoder() = default;
Encoder::Encoder(Encoder&& other) noexcept = default;
Encoder& Encoder::operator=(Encoder&& other) noexcept = default;

Result<void> Encoder::set_options(const EncodeOptions& options) noexcept {
  return with_state(state_, [&](Encoding& encoding) { encoding.set_options(options); });
}

Result<std::size_t> Encoder::max_size(int width, int height) noexcept {
  return with_state(state_, [&](Encoding& encoding) { return encoding.max_size(width, height); });
}

Result<void> Encoder::start(int width, int height, PixelFormat format) noexcept {
  return with_state(state_, [&](Encoding& encoding) { encoding.start(width, height, format); });
}

Result<void> Encoder::write(const ImageView& rows) noexcept {
  return with_state(state_, [&](Encoding& encoding) { encoding.write(rows); });
}

Result<void> Encoder::write_planes(std::span<const ImageView> planes) noexcept {
  return with_state(state_, [&](Encoding& encoding) { encoding.write_planes(planes); });
}

ByteSpan Encoder::take() noexcept { return state_ ? state_->take() : ByteSpan(); }

int Encoder::quality() const noexcept { return state_ ? state_->quality() : 0; }

std::span<const Warning> Encoder::warnings() const noexcept {
  return state_ ? state_->warnings() : std::span<const Warning>();
}

}  // namespace huffjpeg
