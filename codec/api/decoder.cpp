// The public face of Decoding.
#include "huffjpeg/decoder.h"

#include "codec/api/state.h"
#include "codec/decode/decoding.h"
#include "codec/recompress/carry.h"

namespace huffjpeg {

struct Decoder::State {
  explicit State(const DecodeOptions& options) : core(options) {}

  Decoding core;
  std::optional<Error> failure;
};

namespace {

// A failure may leave the work half done, so it is repeated until the decoder starts afresh.
template <class State, class Work>
auto guard(const std::unique_ptr<State>& pointer, const Work& work) noexcept {
  return with_state(pointer, [&](State& state) {
    if (state.failure) throw Failure(*state.failure);
    try {
      return work(state.core);
    } catch (const Failure& failure) {
      if (failure.code() == ErrorCode::bad_argument) throw;
      state.failure = Error{failure.code(), {}};  // in case there is no memory for the words
      state.failure = failure.error();
      throw;
    } catch (const std::exception&) {
      state.failure = Error{ErrorCode::out_of_memory, "out of memory"};
      throw;
    }
  });
}

}  // namespace

Decoder::Decoder(const DecodeOptions& options) noexcept : state_(make_state<State>(options)) {}
Decoder::~Decoder() = default;
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;

Result<void> Decoder::set_options(const DecodeOptions& options) noexcept {
  return guard(state_, [&](Decoding& core) { core.set_options(options); });
}

Result<void> Decoder::feed(ByteSpan bytes) noexcept {
  return guard(state_, [&](Decoding& core) { core.feed(bytes); });
}

void Decoder::end_input() noexcept {
  if (state_) state_->core.input().end();
}

Result<bool> Decoder::read_header() noexcept {
  return guard(state_, [](Decoding& core) { return core.read_header(); });
}

const Decoder::Header& Decoder::header() const noexcept {
  static constexpr Header kNone;
  return state_ ? state_->core.header() : kNone;
}

Result<Info> Decoder::info() noexcept {
  return guard(state_, [](Decoding& core) {
    require_argument(core.header().components != 0, "the header must be read first");
    return describe_output(core.markers(), core.settled_options());
  });
}

Result<Decoder::Status> Decoder::read(const MutableImageView& rows, int first_row) noexcept {
  return guard(state_, [&](Decoding& core) {
    return core.read_header() ? core.read(rows, first_row) : Status::need_input;
  });
}

Result<Decoder::Status> Decoder::read_planes(std::span<const MutableImageView> planes) noexcept {
  return guard(state_, [&](Decoding& core) {
    return core.read_header() ? core.read_planes(planes) : Status::need_input;
  });
}

Result<void> Decoder::preview(const MutableImageView& image) noexcept {
  return guard(state_, [&](Decoding& core) { core.preview(image); });
}

int Decoder::rows_done() const noexcept { return state_ ? state_->core.rows_done() : 0; }

std::span<const Warning> Decoder::warnings() const noexcept {
  return state_ ? state_->core.diagnostics().warnings() : std::span<const Warning>();
}

bool Decoder::damaged() const noexcept { return state_ && state_->core.diagnostics().damaged(); }

int Decoder::sound_rows() const noexcept { return state_ ? state_->core.sound_rows() : 0; }

Edit Decoder::edit() const noexcept { return state_ ? state_->core.edit() : Edit{}; }

void Decoder::reset() noexcept {
  if (!state_) return;
  state_->failure.reset();
  state_->core.forget_input();
  state_->core.reset(/*in_stream=*/false);
}

void Decoder::borrow(ByteSpan file) noexcept {
  reset();
  if (state_) state_->core.borrow(file);
}

void Decoder::next_image() noexcept {
  if (!state_) return;
  state_->failure.reset();
  state_->core.reset(/*in_stream=*/true);
}

}  // namespace huffjpeg
