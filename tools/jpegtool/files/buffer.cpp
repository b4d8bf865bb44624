// Allocates uninitialized memory, on huge pages where that pays.
#include "tools/jpegtool/files/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>
#include <utility>

namespace huffjpeg::files {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

void* allocate(std::size_t size) {
  if (size < kHugePage / 2) return std::malloc(std::max<std::size_t>(size, 1));
  const std::size_t whole_pages = (size + kHugePage - 1) / kHugePage * kHugePage;
  if (whole_pages < size) return nullptr;
  void* memory = std::aligned_alloc(kHugePage, whole_pages);
#ifdef MADV_HUGEPAGE
  // Only a hint. A last page that would be mostly unused is left to small ones.
  const std::size_t well_filled = (size + kHugePage / 2) / kHugePage * kHugePage;
  if (memory != nullptr) madvise(memory, well_filled, MADV_HUGEPAGE);
#endif
  return memory;
}

}  // namespace

Buffer::Buffer(std::size_t size) : data_(static_cast<std::uint8_t*>(allocate(size))), size_(size) {
  if (!data_) throw std::bad_alloc();
}

Buffer::Buffer(ByteSpan contents) : Buffer(contents.size()) {
  std::copy(contents.begin(), contents.end(), data());
}

Buffer Buffer::adopt(std::uint8_t* data, std::size_t size) {
  Buffer buffer;
  buffer.data_.reset(data);
  buffer.size_ = size;
  return buffer;
}

void Buffer::resize(std::size_t size) {
  if (size <= this->size()) {
    size_ = size;
    return;
  }
  Buffer larger(size);
  std::copy(begin(), end(), larger.data());
  *this = std::move(larger);
}

}  // namespace huffjpeg::files
