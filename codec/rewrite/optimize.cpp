#include "codec/rewrite/optimize.h"

#include "codec/attachments/revise.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/embedded.h"

namespace huffjpeg {

Bytes optimize_jpeg(ByteSpan jpeg, const RewriteOptions& options, Revision revision,
                    Diagnostics& diagnostics) {
  revision.choose(options);
  const bool edits =
      options.strip || options.strip_location || revision.for_sharing || revision.dpi != 0;
  Document document = read_document(jpeg, options, Purpose::recode, diagnostics);
  if (has_credentials(document.attachments) && !edits && !options.drop_credentials) {
    diagnostics.warn(WarningCode::left_as_is,
                     "the file is left as it is: any change voids its Content Credentials (C2PA)",
                     Remedy::drop_credentials);
    return copy_of(jpeg);
  }
  Diagnostics losses;
  revision.source = {document.frame.width, document.frame.height};
  revision.limits.max_memory = document.spare_memory;
  revision.remake_embedded = EmbeddedPictures(revision, losses);
  revise(document.attachments, revision, losses);

  const bool was_progressive = document.frame.process == Process::progressive;
  const bool is_arithmetic = document.frame.coding == Coding::arithmetic;
  Bytes best;
  const auto beats = [&](Bytes candidate) {
    if (candidate.size() >= (best.empty() ? jpeg.size() : best.size())) return false;
    best = std::move(candidate);
    return true;
  };
  if (is_arithmetic && options.huffman) {
    best = write_document(document, options.progressive || was_progressive);
  } else {
    if (edits) best = rewrap_document(document);  // the input is then no candidate
    // libjpeg smooths a picture whose progression stops early, and a new one would not say so.
    const bool can_recode =
        document.has_every_bit && document.range.has_codes(document.frame.precision);
    bool recoded = can_recode && (options.progressive || was_progressive) &&
                   beats(write_document(document, true));
    recoded = recoded || (can_recode && !was_progressive && beats(write_document(document, false)));
    if (is_arithmetic && !recoded) {
      diagnostics.warn(
          WarningCode::left_as_is,
          "the arithmetic coding is kept because it is smaller, but browsers cannot open it",
          Remedy::huffman);
    }
  }
  if (best.empty()) return copy_of(jpeg);
  diagnostics.add(losses.warnings());
  return best;
}

}  // namespace huffjpeg
