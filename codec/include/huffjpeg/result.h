// How the library reports failure: every call returns a value or an Error, and none throws.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>

namespace huffjpeg {

enum class ErrorCode {
  not_jpeg = 1,
  unsupported,  // a valid JPEG that uses a feature we lack, such as hierarchical coding
  corrupt,
  truncated,
  over_limit,
  bad_argument,
  out_of_memory,
  cancelled,  // a callback returned false or threw
};

// The option that would avoid an error or a warning, so that a front end can suggest it by its own
// name.
enum class Remedy {
  none,
  max_pixels,
  max_memory,
  max_scans,
  trim,
  stored_color,
  huffman,
  drop_credentials,
  keep_location,
  keep_video
};

struct Error {
  ErrorCode code = ErrorCode::bad_argument;
  std::string message;  // one line of ASCII that names the cause; never text from the file
  Remedy remedy = Remedy::none;
  // With not_jpeg: the file's real format, such as "PNG", if it is known.
  std::string_view format{};
};

// A quirk or a loss that did not stop the call. Later releases may add codes.
enum class WarningCode {
  // The picture is whole.
  junk = 1,            // bytes or markers that mean nothing were skipped
  odd_header,          // a header breaks a rule, but its meaning is clear
  odd_progression,     // scans are out of order, repeated, or stop before the last bit
  odd_restart_marker,  // a surplus one, or one with the wrong number
  no_end_marker,
  hidden_rows,  // the data continues below the height that the header gives
  // Part of the picture is lost.
  cut_off,       // the file ends too soon
  corrupt_data,  // coded data is invalid, or has too many or too few blocks
  missing_scan,  // a scan is absent, or its header cannot be used
  // Metadata.
  broken_metadata,  // it is ignored
  dropped,          // it could not go into the new file
  left_as_is,       // something was not changed, though it might have been expected to be
  // Pixels.
  doubtful_color,  // they may not be in the color space that the file names
  converted,       // to fewer bits, or other colors, or by being encoded again
  // The new file.
  poor_quality,  // the target size allows only a quality at which blocks show
  grew,          // it is larger than the JPEG that it was made from
};

struct Warning {
  WarningCode code = WarningCode::junk;
  std::string message;  // like Error's
  Remedy remedy = Remedy::none;

  bool operator==(const Warning&) const = default;
};

// Receives the warnings of a call that returns only bytes. Other calls list theirs in the result.
using WarningSink = std::function<void(const Warning&)>;

// A T or an Error, read like std::expected. Accessing the one that is absent is a bug in the
// caller, and throws std::bad_variant_access.
template <class T>
class [[nodiscard]] Result {
 public:
  Result(T value) : state_(std::move(value)) {}      // NOLINT(google-explicit-constructor)
  Result(Error error) : state_(std::move(error)) {}  // NOLINT(google-explicit-constructor)

  // From the result of a derived type, such as Encoded to a vector of bytes.
  template <class Derived, class = std::enable_if_t<std::is_base_of_v<T, Derived>>>
  Result(Result<Derived> other)  // NOLINT(google-explicit-constructor)
      : Result(other ? Result(T(*std::move(other))) : Result(other.error())) {}

  bool has_value() const noexcept { return state_.index() == 0; }
  explicit operator bool() const noexcept { return has_value(); }

  T& value() & { return std::get<0>(state_); }
  const T& value() const& { return std::get<0>(state_); }
  T&& value() && { return std::get<0>(std::move(state_)); }
  T& operator*() & { return value(); }
  const T& operator*() const& { return value(); }
  T&& operator*() && { return std::move(*this).value(); }
  T* operator->() { return &value(); }
  const T* operator->() const { return &value(); }

  const Error& error() const { return std::get<1>(state_); }

 private:
  std::variant<T, Error> state_;
};

template <>
class [[nodiscard]] Result<void> {
 public:
  Result() = default;
  Result(Error error) : state_(std::move(error)) {}  // NOLINT(google-explicit-constructor)

  bool has_value() const noexcept { return state_.index() == 0; }
  explicit operator bool() const noexcept { return has_value(); }
  const Error& error() const { return std::get<1>(state_); }

 private:
  std::variant<std::monostate, Error> state_;
};

}  // namespace huffjpeg
