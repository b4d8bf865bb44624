#include "codec/rewrite/optimize.h"

#include "codec/attachments/revise.h"
#include "codec/rewrite/document.h"

namespace huffjpeg {

Bytes optimize_jpeg(ByteSpan jpeg, const RewriteOptions& options, Diagnostics& diagnostics) {
  Document document = read_document(jpeg, options, 1, diagnostics);
  if (has_credentials(document.attachments) && !options.strip && !options.drop_credentials) {
    diagnostics.warn(WarningCode::left_as_is,
                     "the file is left as it is: any change voids its Content Credentials (C2PA)");
    return copy_of(jpeg);
  }
  Diagnostics losses;
  revise(document.attachments, {.strip = options.strip}, losses);

  Bytes best;
  const auto beats = [&](Bytes candidate) {
    if (candidate.size() >= (best.empty() ? jpeg.size() : best.size())) return false;
    best = std::move(candidate);
    return true;
  };
  if (options.strip) beats(rewrap_document(document));
  if (can_be_recoded(document)) {
    const bool was_progressive = document.frame.process == Process::progressive;
    const bool done =
        (options.progressive || was_progressive) && beats(write_document(document, true));
    if (!done && !was_progressive) beats(write_document(document, false));
  }
  if (best.empty()) return copy_of(jpeg);
  for (const auto& [code, message] : losses.warnings()) diagnostics.warn(code, message);
  return best;
}

}  // namespace huffjpeg
