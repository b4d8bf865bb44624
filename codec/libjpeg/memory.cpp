// The memory manager, and the beginning and end of a `cinfo`. A "virtual" array is always in
// memory.
#include <array>
#include <climits>
#include <cstring>
#include <memory>
#include <utility>

#include "codec/libjpeg/abi.h"
#include "codec/support/buffer.h"
#include "codec/support/system.h"

namespace huffjpeg::libjpeg {
namespace {

constexpr long kLargestRequest = 1'000'000'000;

// Stands before each allocation.
struct Chunk {
  Chunk* next;
};

// Of samples or of blocks.
struct VirtualArray {
  VirtualArray* next;
  std::size_t row_bytes;
  JDIMENSION rows;
  JDIMENSION most_at_once;
  bool has_samples;    // whose size is settled only when it is realized
  void* row_pointers;  // null until it is realized
};

struct MemoryManager : jpeg_memory_mgr {
  std::array<Chunk*, JPOOL_NUMPOOLS> pools;
  VirtualArray* arrays;
};

MemoryManager& manager_of(j_common_ptr cinfo) { return *static_cast<MemoryManager*>(cinfo->mem); }

Chunk*& pool_of(j_common_ptr cinfo, int pool) {
  if (pool < 0 || pool >= JPOOL_NUMPOOLS) error(cinfo, JERR_BAD_POOL_ID, pool);
  return manager_of(cinfo).pools[pool];
}

// Zeroed, and aligned for any vector.
void* take(j_common_ptr cinfo, int pool, std::size_t size) {
  Chunk*& first = pool_of(cinfo, pool);
  std::size_t room = size + kVectorSlack;
  auto* chunk = static_cast<Chunk*>(std::calloc(1, sizeof(Chunk) + room));
  if (chunk == nullptr) error(cinfo, JERR_OUT_OF_MEMORY, 2);
  chunk->next = std::exchange(first, chunk);
  void* memory = chunk + 1;
  prefer_huge_pages(memory, size);
  return std::align(kVectorSlack, size, memory, room);
}

void* take_one(j_common_ptr cinfo, int pool, std::size_t size) {
  if (size > kLargestRequest) error(cinfo, JERR_OUT_OF_MEMORY, 1);
  return take(cinfo, pool, size);
}

void* take_rows(j_common_ptr cinfo, int pool, std::size_t row_bytes, std::size_t rows) {
  if (row_bytes > kLargestRequest) error(cinfo, JERR_WIDTH_OVERFLOW);
  row_bytes = round_up<std::size_t>(row_bytes, kVectorSlack);
  if (rows > PTRDIFF_MAX / (row_bytes + sizeof(char*))) error(cinfo, JERR_OUT_OF_MEMORY, 3);
  auto* pointers = static_cast<char**>(take(cinfo, pool, rows * sizeof(char*)));
  auto* bytes = static_cast<char*>(take(cinfo, pool, rows * row_bytes));
  for (std::size_t y = 0; y < rows; ++y) pointers[y] = bytes + y * row_bytes;
  return pointers;
}

std::size_t either_sample_bytes(j_common_ptr cinfo) {
  return cinfo->is_decompressor != FALSE ? sample_bytes(reinterpret_cast<j_decompress_ptr>(cinfo))
                                         : sample_bytes(reinterpret_cast<j_compress_ptr>(cinfo));
}

template <class Item>
Item** take_array(j_common_ptr cinfo, int pool, JDIMENSION width, JDIMENSION rows) {
  const std::size_t size = sizeof(Item) == 1 ? either_sample_bytes(cinfo) : sizeof(Item);
  return static_cast<Item**>(take_rows(cinfo, pool, width * size, rows));
}

template <class Handle, class Item>
Handle request_array(j_common_ptr cinfo, int pool, boolean /*pre_zero*/, JDIMENSION width,
                     JDIMENSION rows, JDIMENSION most_at_once) {
  if (pool != JPOOL_IMAGE) error(cinfo, JERR_BAD_POOL_ID, pool);
  auto* array = static_cast<VirtualArray*>(take(cinfo, pool, sizeof(VirtualArray)));
  *array = {std::exchange(manager_of(cinfo).arrays, array),
            width * sizeof(Item),
            rows,
            most_at_once,
            sizeof(Item) == 1,
            nullptr};
  return reinterpret_cast<Handle>(array);
}

void realize_arrays(j_common_ptr cinfo) {
  std::size_t bytes = 0;
  for (VirtualArray* array = manager_of(cinfo).arrays; array != nullptr; array = array->next) {
    const std::size_t row_bytes =
        array->row_bytes * (array->has_samples ? either_sample_bytes(cinfo) : 1);
    require_memory(cinfo, bytes += row_bytes * array->rows);
    if (array->row_pointers == nullptr)
      array->row_pointers = take_rows(cinfo, JPOOL_IMAGE, row_bytes, array->rows);
  }
}

template <class Handle, class Item>
Item** access_array(j_common_ptr cinfo, Handle handle, JDIMENSION first, JDIMENSION count,
                    boolean /*writable*/) {
  const auto& array = *reinterpret_cast<VirtualArray*>(handle);
  if (array.row_pointers == nullptr || count > array.most_at_once ||
      std::uint64_t{first} + count > array.rows)
    error(cinfo, JERR_BAD_VIRTUAL_ACCESS);
  return static_cast<Item**>(array.row_pointers) + first;
}

void free_pool(j_common_ptr cinfo, int pool) {
  for (Chunk*& first = pool_of(cinfo, pool); first != nullptr;)
    std::free(std::exchange(first, first->next));
  if (pool == JPOOL_IMAGE) manager_of(cinfo).arrays = nullptr;
}

Session* either_session(j_common_ptr cinfo) {
  return cinfo->is_decompressor != FALSE ? session_of(reinterpret_cast<j_decompress_ptr>(cinfo))
                                         : session_of(reinterpret_cast<j_compress_ptr>(cinfo));
}

void self_destruct(j_common_ptr cinfo) {
  delete either_session(cinfo);
  free_pool(cinfo, JPOOL_IMAGE);
  free_pool(cinfo, JPOOL_PERMANENT);
  std::free(std::exchange(cinfo->mem, nullptr));
}

// JPEGMEM is in thousands of bytes, or with an M after it in millions.
long memory_limit() {
  const char* text = std::getenv("JPEGMEM");
  if (text == nullptr) return 0;
  char* unit = nullptr;
  const long thousands = std::clamp(std::strtol(text, &unit, 10), 0L, LONG_MAX / 1'000'000);
  return thousands * (*unit == 'm' || *unit == 'M' ? 1'000'000 : 1000);
}

}  // namespace

void create(j_common_ptr cinfo, std::size_t size, int version, std::size_t callers_size) {
  cinfo->mem = nullptr;  // so that jpeg_destroy() is safe after an error here
  if (version != JPEG_LIB_VERSION) error(cinfo, JERR_BAD_LIB_VERSION, JPEG_LIB_VERSION, version);
  if (callers_size != size) error(cinfo, JERR_BAD_STRUCT_SIZE, size, callers_size);
  jpeg_error_mgr* const errors = cinfo->err;
  void* const client_data = cinfo->client_data;
  std::memset(static_cast<void*>(cinfo), 0, size);
  cinfo->err = errors;
  cinfo->client_data = client_data;

  auto* manager = static_cast<MemoryManager*>(std::calloc(1, sizeof(MemoryManager)));
  if (manager == nullptr) error(cinfo, JERR_OUT_OF_MEMORY, 0);
  manager->alloc_small = manager->alloc_large = take_one;
  manager->alloc_sarray = take_array<JSAMPLE>;
  manager->alloc_barray = take_array<JBLOCK>;
  manager->request_virt_sarray = request_array<jvirt_sarray_ptr, JSAMPLE>;
  manager->request_virt_barray = request_array<jvirt_barray_ptr, JBLOCK>;
  manager->realize_virt_arrays = realize_arrays;
  manager->access_virt_sarray = access_array<jvirt_sarray_ptr, JSAMPLE>;
  manager->access_virt_barray = access_array<jvirt_barray_ptr, JBLOCK>;
  manager->free_pool = free_pool;
  manager->self_destruct = self_destruct;
  manager->max_memory_to_use = memory_limit();
  manager->max_alloc_chunk = kLargestRequest;
  cinfo->mem = manager;
}

void require_memory(j_common_ptr cinfo, std::size_t bytes) {
  const long limit = cinfo->mem->max_memory_to_use;
  if (limit > 0 && bytes > static_cast<std::size_t>(limit)) error(cinfo, JERR_NO_BACKING_STORE);
}

}  // namespace huffjpeg::libjpeg

using namespace huffjpeg::libjpeg;

void jpeg_abort(j_common_ptr cinfo) {
  if (cinfo->mem == nullptr) return;
  if (Session* session = either_session(cinfo)) session->abort();
  cinfo->mem->free_pool(cinfo, JPOOL_IMAGE);
  cinfo->global_state = cinfo->is_decompressor != FALSE ? kDecompressorIdle : kCompressorIdle;
  if (cinfo->is_decompressor != FALSE)
    reinterpret_cast<j_decompress_ptr>(cinfo)->marker_list = nullptr;
}

void jpeg_destroy(j_common_ptr cinfo) {
  if (cinfo->mem != nullptr) cinfo->mem->self_destruct(cinfo);
  cinfo->mem = nullptr;
  cinfo->global_state = kDestroyed;
}

void jpeg_abort_compress(j_compress_ptr cinfo) { jpeg_abort(common(cinfo)); }
void jpeg_abort_decompress(j_decompress_ptr cinfo) { jpeg_abort(common(cinfo)); }
void jpeg_destroy_compress(j_compress_ptr cinfo) { jpeg_destroy(common(cinfo)); }
void jpeg_destroy_decompress(j_decompress_ptr cinfo) { jpeg_destroy(common(cinfo)); }

JQUANT_TBL* jpeg_alloc_quant_table(j_common_ptr cinfo) {
  return allocate<JQUANT_TBL>(cinfo, JPOOL_PERMANENT);
}
JHUFF_TBL* jpeg_alloc_huff_table(j_common_ptr cinfo) {
  return allocate<JHUFF_TBL>(cinfo, JPOOL_PERMANENT);
}
