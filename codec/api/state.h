// A public object keeps its state behind a pointer, which is null if there was no memory for it or
// the object has been moved from.
#pragma once

#include <memory>

#include "codec/support/failure.h"

namespace huffjpeg {

template <class State, class Options>
std::unique_ptr<State> make_state(const Options& options) noexcept {
  auto state = catch_failure([&] { return std::make_unique<State>(options); });
  return state ? *std::move(state) : nullptr;
}

template <class State, class Work>
auto with_state(const std::unique_ptr<State>& state, const Work& work) noexcept {
  return catch_failure([&] {
    if (!state) throw std::bad_alloc();
    return work(*state);
  });
}

}  // namespace huffjpeg
