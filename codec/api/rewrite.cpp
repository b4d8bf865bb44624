// The entry points that make one JPEG from another.
#include "huffjpeg/rewrite.h"
#include "codec/recompress/recompress.h"
#include "codec/rewrite/optimize.h"
#include "codec/rewrite/transform.h"

namespace huffjpeg {
namespace {

template <class Work>
Result<Bytes> rewrite(const RewriteOptions& options, const Work& work) noexcept {
  return catch_failure([&] {
    Diagnostics diagnostics;
    Bytes jpeg = work(diagnostics);
    for (const Warning& warning : diagnostics.warnings()) {
      if (options.on_warning) call_user(options.on_warning, warning);
    }
    return jpeg;
  });
}

}  // namespace

Result<Recompressed> recompress(ByteSpan jpeg, const RecompressOptions& options) noexcept {
  return catch_failure([&] { return recompress_jpeg(jpeg, options); });
}

Result<Bytes> optimize(ByteSpan jpeg, const RewriteOptions& options) noexcept {
  return rewrite(options, [&](Diagnostics& diagnostics) {
    return optimize_jpeg(jpeg, options, Revision{}, diagnostics);
  });
}

Result<Bytes> transform(ByteSpan jpeg, const Transform& steps,
                        const RewriteOptions& options) noexcept {
  return rewrite(options, [&](Diagnostics& diagnostics) {
    return transform_jpeg(jpeg, steps, options, diagnostics);
  });
}

}  // namespace huffjpeg
