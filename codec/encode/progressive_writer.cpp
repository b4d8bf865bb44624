#include "codec/encode/progressive_writer.h"

#include "codec/entropy/write/progressive_symbols.h"
#include "codec/entropy/write/scan_writer.h"

namespace huffjpeg {

void write_progressive_scans(const Frame& frame, const Coefficients& coefficients,
                             std::span<const Scan> script, ThreadPool& pool, Bytes& out) {
  std::vector<Bytes> scans(script.size());
  std::vector<Symbols> symbols(pool.size());
  std::vector<CodedPiece> coded(pool.size());
  pool.run(static_cast<int>(script.size()), [&](int i, int thread) {
    form_progressive_symbols(frame, script[i], coefficients, symbols[thread]);
    SymbolCounts counts{};
    count_symbols(symbols[thread], counts);
    const CodeBook book = CodeBook::optimal(counts);
    write_scan_header(frame, script[i], book.tables(), scans[i]);
    code_piece(symbols[thread], book, coded[thread]);
    ScanWriter writer(scans[i]);
    writer.append(coded[thread]);
    writer.finish();
  });
  for (const Bytes& scan : scans) out.insert(out.end(), scan.begin(), scan.end());
}

}  // namespace huffjpeg
