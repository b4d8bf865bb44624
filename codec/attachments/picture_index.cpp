#include "codec/attachments/picture_index.h"

#include "codec/markers/tiff.h"

namespace huffjpeg {
namespace {

constexpr unsigned kCountTag = 0xB001;
constexpr unsigned kListTag = 0xB002;
constexpr std::size_t kItemSize = 16;  // attributes, size, offset, and two dependent pictures
constexpr std::size_t kDependencyFlags = 0xC0000000;

}  // namespace

std::vector<IndexedPicture> indexed_pictures(ByteSpan index) {
  const Tiff tiff(index);
  const std::size_t list = tiff.find(tiff.first_directory(), kListTag);
  std::vector<IndexedPicture> pictures(tiff.bytes(list).size() / kItemSize);
  std::size_t at = tiff.position(list);
  for (IndexedPicture& picture : pictures) {
    picture = {tiff.read(at, 4), tiff.read(at + 4, 4), tiff.read(at + 8, 4)};
    at += kItemSize;
  }
  return pictures;
}

void set_indexed_pictures(std::span<std::uint8_t> index, std::span<const IndexedPicture> pictures) {
  const Tiff tiff(index);
  const std::size_t list = tiff.find(tiff.first_directory(), kListTag);
  const std::size_t count = tiff.find(tiff.first_directory(), kCountTag);
  // Dependents are named by their places in the list, which change if it gets shorter.
  const bool shorter = pictures.size() < tiff.bytes(list).size() / kItemSize;
  std::size_t at = tiff.position(list);
  for (const IndexedPicture& picture : pictures) {
    tiff.write(index, at, 4, picture.attributes & ~(shorter ? kDependencyFlags : 0));
    tiff.write(index, at + 4, 4, picture.size);
    tiff.write(index, at + 8, 4, picture.offset);
    if (shorter) tiff.write(index, at + 12, 4, 0);
    at += kItemSize;
  }
  if (!shorter) return;
  tiff.write(index, list + 4, 4, pictures.size() * kItemSize);
  if (count != 0) tiff.set(index, count, kCountTag, Tiff::kLong, pictures.size());
}

void move_indexed_pictures(std::span<std::uint8_t> index, std::size_t image_size,
                           std::size_t moved) {
  std::vector<IndexedPicture> pictures = indexed_pictures(index);
  for (IndexedPicture& picture : pictures) {
    picture.offset == 0 ? picture.size = image_size : picture.offset += moved;
  }
  set_indexed_pictures(index, pictures);
}

}  // namespace huffjpeg
