// The standard sources and destinations: a FILE, or memory.
#include <array>

#include "codec/libjpeg/abi.h"

namespace huffjpeg::libjpeg {
namespace {

// Enough for the decoder's lanes to work at full speed.
using FileBuffer = std::array<JOCTET, 1 << 15>;

// A manager serves image after image, and so is made only once. `init` tells its kind.
template <class Kind, class Cinfo, class Manager, class Init>
Kind& manager_in(Cinfo* cinfo, Manager*& place, Init Manager::*field, Init init) {
  if (place == nullptr) {
    place =
        static_cast<Kind*>(cinfo->mem->alloc_small(common(cinfo), JPOOL_PERMANENT, sizeof(Kind)));
  } else if (place->*field != init) {
    error(cinfo, JERR_BUFFER_SIZE);
  }
  place->*field = init;
  return *static_cast<Kind*>(place);
}

// ---- Sources ----

struct FileSource : jpeg_source_mgr {
  std::FILE* file;
  bool is_at_start;
  FileBuffer buffer;
};

// So that a file that is cut off gives what it has.
boolean supply_end_marker(j_decompress_ptr cinfo) {
  static constexpr std::array<JOCTET, 2> kEnd = {0xFF, JPEG_EOI};
  warn(cinfo, JWRN_JPEG_EOF);
  cinfo->src->next_input_byte = kEnd.data();
  cinfo->src->bytes_in_buffer = kEnd.size();
  return TRUE;
}

boolean read_file(j_decompress_ptr cinfo) {
  auto& source = *static_cast<FileSource*>(cinfo->src);
  const std::size_t size = std::fread(source.buffer.data(), 1, source.buffer.size(), source.file);
  if (size == 0 && source.is_at_start) error(cinfo, JERR_INPUT_EMPTY);
  if (size == 0) return supply_end_marker(cinfo);
  source.is_at_start = false;
  source.next_input_byte = source.buffer.data();
  source.bytes_in_buffer = size;
  return TRUE;
}

void skip_bytes(j_decompress_ptr cinfo, long count) {
  jpeg_source_mgr& source = *cinfo->src;
  while (count > 0) {
    if (source.bytes_in_buffer == 0 && source.fill_input_buffer(cinfo) == FALSE)
      error(cinfo, JERR_CANT_SUSPEND);
    const std::size_t some = std::min<std::size_t>(count, source.bytes_in_buffer);
    source.next_input_byte += some;
    source.bytes_in_buffer -= some;
    count -= static_cast<long>(some);
  }
}

void start_file(j_decompress_ptr cinfo) {
  static_cast<FileSource*>(cinfo->src)->is_at_start = true;
}
void do_nothing(j_decompress_ptr /*cinfo*/) {}

void set_source(jpeg_source_mgr& source, boolean (*fill)(j_decompress_ptr), const JOCTET* bytes,
                std::size_t size) {
  source = {bytes, size, source.init_source, fill, skip_bytes, jpeg_resync_to_restart, do_nothing};
}

// ---- Destinations ----

struct FileDestination : jpeg_destination_mgr {
  std::FILE* file;
  FileBuffer buffer;
};

void open_buffer(j_compress_ptr cinfo) {
  auto& destination = *static_cast<FileDestination*>(cinfo->dest);
  destination.next_output_byte = destination.buffer.data();
  destination.free_in_buffer = destination.buffer.size();
}

void write_file(j_compress_ptr cinfo, std::size_t size) {
  const auto& destination = *static_cast<FileDestination*>(cinfo->dest);
  if (std::fwrite(destination.buffer.data(), 1, size, destination.file) != size)
    error(cinfo, JERR_FILE_WRITE);
}

boolean write_full_buffer(j_compress_ptr cinfo) {
  write_file(cinfo, sizeof(FileBuffer));
  open_buffer(cinfo);
  return TRUE;
}

void close_file(j_compress_ptr cinfo) {
  write_file(cinfo, sizeof(FileBuffer) - cinfo->dest->free_in_buffer);
  std::FILE* file = static_cast<FileDestination*>(cinfo->dest)->file;
  if (std::fflush(file) != 0 || std::ferror(file) != 0) error(cinfo, JERR_FILE_WRITE);
}

struct MemoryDestination : jpeg_destination_mgr {
  unsigned char** callers_buffer;
  unsigned long* callers_size;
  JOCTET* buffer;
  std::size_t size;
  bool is_ours;  // from malloc(), for the caller to free
};

void keep_buffer(j_compress_ptr /*cinfo*/) {}

boolean grow_buffer(j_compress_ptr cinfo) {
  constexpr std::size_t kLeastSize = 4096;
  auto& to = *static_cast<MemoryDestination*>(cinfo->dest);
  const std::size_t size = std::max(2 * to.size, kLeastSize);
  const bool caller_has_ours = to.size == 0 || (to.is_ours && *to.callers_buffer == to.buffer);
  auto* larger = static_cast<JOCTET*>(std::realloc(to.is_ours ? to.buffer : nullptr, size));
  if (larger == nullptr) error(cinfo, JERR_OUT_OF_MEMORY, 10);
  if (!to.is_ours) std::copy_n(to.buffer, to.size, larger);
  // After an error too, the caller then frees the right memory.
  if (caller_has_ours) *to.callers_buffer = larger;
  to.next_output_byte = larger + to.size;
  to.free_in_buffer = size - to.size;
  to.buffer = larger;
  to.size = size;
  to.is_ours = true;
  return TRUE;
}

void hand_over_buffer(j_compress_ptr cinfo) {
  const auto& to = *static_cast<MemoryDestination*>(cinfo->dest);
  *to.callers_buffer = to.buffer;
  *to.callers_size = to.size - to.free_in_buffer;
}

}  // namespace
}  // namespace huffjpeg::libjpeg

using namespace huffjpeg::libjpeg;

void jpeg_stdio_src(j_decompress_ptr cinfo, FILE* infile) {
  auto& source =
      manager_in<FileSource>(cinfo, cinfo->src, &jpeg_source_mgr::init_source, &start_file);
  set_source(source, read_file, nullptr, 0);
  source.file = infile;
}

void jpeg_mem_src(j_decompress_ptr cinfo, const unsigned char* inbuffer, unsigned long insize) {
  if (inbuffer == nullptr || insize == 0) error(cinfo, JERR_INPUT_EMPTY);
  set_source(
      manager_in<jpeg_source_mgr>(cinfo, cinfo->src, &jpeg_source_mgr::init_source, &do_nothing),
      supply_end_marker, inbuffer, insize);
}

void jpeg_stdio_dest(j_compress_ptr cinfo, FILE* outfile) {
  auto& to = manager_in<FileDestination>(cinfo, cinfo->dest,
                                         &jpeg_destination_mgr::init_destination, &open_buffer);
  to.empty_output_buffer = write_full_buffer;
  to.term_destination = close_file;
  to.file = outfile;
}

void jpeg_mem_dest(j_compress_ptr cinfo, unsigned char** outbuffer, unsigned long* outsize) {
  if (outbuffer == nullptr || outsize == nullptr) error(cinfo, JERR_BUFFER_SIZE);
  auto& to = manager_in<MemoryDestination>(cinfo, cinfo->dest,
                                           &jpeg_destination_mgr::init_destination, &keep_buffer);
  const std::size_t size = *outbuffer == nullptr ? 0 : *outsize;
  to = {{*outbuffer, size, keep_buffer, grow_buffer, hand_over_buffer},
        outbuffer,
        outsize,
        *outbuffer,
        size,
        false};
  if (size != 0) return;
  grow_buffer(cinfo);
  *outsize = to.size;
}
