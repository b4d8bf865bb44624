// A parameter that takes any callable. Unlike std::function it never allocates, because it only
// refers to the callable, which must outlive it.
#pragma once

#include <type_traits>

namespace huffjpeg {

template <class Signature>
class FunctionRef;

template <class Returned, class... Arguments>
class FunctionRef<Returned(Arguments...)> {
 public:
  template <class Callable>
  requires(!std::is_same_v<Callable, FunctionRef>)
      FunctionRef(const Callable& callable)  // NOLINT(google-explicit-constructor)
      : callable_(&callable), call_([](const void* erased, Arguments... arguments) -> Returned {
          return (*static_cast<const Callable*>(erased))(arguments...);
        }) {}

  Returned operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

 private:
  const void* callable_;
  Returned (*call_)(const void*, Arguments...);
};

}  // namespace huffjpeg
