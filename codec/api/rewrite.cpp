// The entry points that make one JPEG from another.
#include "huffjpeg/rewrite.h"

#include <algorithm>

#include "codec/recompress/recompress.h"
#include "codec/rewrite/optimize.h"
#include "codec/rewrite/transform.h"
#include "codec/support/progress.h"

namespace huffjpeg {
namespace {

template <class Work>
Result<Bytes> rewrite(const RewriteOptions& options, const Work& work) noexcept {
  return catch_failure([&] {
    // A rewrite may try a second coding, which starts its share of the progress again.
    RewriteOptions rising = options;
    double most = 0;
    if (options.progress)
      rising.progress = [&](double done) { return options.progress(most = std::max(most, done)); };
    Diagnostics diagnostics;
    Bytes jpeg = work(rising, diagnostics);
    ProgressRange(options.progress).report(1);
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
  return rewrite(options, [&](const RewriteOptions& rising, Diagnostics& diagnostics) {
    return optimize_jpeg(jpeg, rising, Revision{}, diagnostics);
  });
}

Result<Bytes> transform(ByteSpan jpeg, const Transform& steps,
                        const RewriteOptions& options) noexcept {
  return rewrite(options, [&](const RewriteOptions& rising, Diagnostics& diagnostics) {
    return transform_jpeg(jpeg, steps, rising, diagnostics);
  });
}

}  // namespace huffjpeg
