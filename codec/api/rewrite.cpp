// The entry points that rewrite a file on its coefficients.
#include "huffjpeg/lossless.h"

#include "codec/rewrite/document.h"
#include "codec/rewrite/transform.h"
#include "codec/support/failure.h"

namespace huffjpeg {

Result<Bytes> optimize(ByteSpan jpeg, const RewriteOptions& options) noexcept {
  return catch_failure([&] {
    const Document document = read_document(jpeg, options, 1);
    const bool was_progressive = document.frame.process == Process::progressive;
    Bytes kept = options.strip ? rewrap_document(document) : Bytes();
    if (kept.empty() || kept.size() > jpeg.size()) kept.assign(jpeg.begin(), jpeg.end());

    if (options.progressive || was_progressive) {
      Bytes rewritten = write_document(document, true);
      if (rewritten.size() < kept.size()) return rewritten;
    }
    if (!was_progressive) {
      Bytes rewritten = write_document(document, false);
      if (rewritten.size() < kept.size()) return rewritten;
    }
    return kept;
  });
}

Result<Bytes> transform(ByteSpan jpeg, const Transform& steps,
                        const RewriteOptions& options) noexcept {
  return catch_failure([&] {
    Document document = read_document(jpeg, options, 2);
    transform_document(document, steps);
    return write_document(document,
                          options.progressive || document.frame.process == Process::progressive);
  });
}

}  // namespace huffjpeg
