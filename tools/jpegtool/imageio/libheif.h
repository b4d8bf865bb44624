// The functions of libheif that are used, and owners for its objects.
#pragma once

#include <libheif/heif.h>

#include <memory>

#include "tools/jpegtool/imageio/shared_library.h"

namespace huffjpeg::imageio {

struct Libheif : SharedLibrary {
  Libheif() : SharedLibrary("libheif", 1, "libheif1", "HEIC and AVIF") { heif_init(nullptr); }
  HUFFJPEG_IMPORT(heif_context_alloc);
  HUFFJPEG_IMPORT(heif_context_free);
  HUFFJPEG_IMPORT(heif_context_get_number_of_top_level_images);
  HUFFJPEG_IMPORT(heif_context_get_primary_image_handle);
  HUFFJPEG_IMPORT(heif_context_read_from_memory_without_copy);
  HUFFJPEG_IMPORT(heif_context_set_max_decoding_threads);
  HUFFJPEG_IMPORT(heif_context_set_maximum_image_size_limit);
  HUFFJPEG_IMPORT(heif_decode_image);
  HUFFJPEG_IMPORT(heif_get_version);
  HUFFJPEG_IMPORT(heif_image_get_bits_per_pixel_range);
  HUFFJPEG_IMPORT(heif_image_get_colorspace);
  HUFFJPEG_IMPORT(heif_image_get_height);
  HUFFJPEG_IMPORT(heif_image_get_nclx_color_profile);
  HUFFJPEG_IMPORT(heif_image_get_plane_readonly);
  HUFFJPEG_IMPORT(heif_image_get_width);
  HUFFJPEG_IMPORT(heif_image_handle_get_height);
  HUFFJPEG_IMPORT(heif_image_handle_get_list_of_metadata_block_IDs);
  HUFFJPEG_IMPORT(heif_image_handle_get_luma_bits_per_pixel);
  HUFFJPEG_IMPORT(heif_image_handle_get_metadata);
  HUFFJPEG_IMPORT(heif_image_handle_get_metadata_content_type);
  HUFFJPEG_IMPORT(heif_image_handle_get_metadata_size);
  HUFFJPEG_IMPORT(heif_image_handle_get_metadata_type);
  HUFFJPEG_IMPORT(heif_image_handle_get_nclx_color_profile);
  HUFFJPEG_IMPORT(heif_image_handle_get_number_of_auxiliary_images);
  HUFFJPEG_IMPORT(heif_image_handle_get_raw_color_profile);
  HUFFJPEG_IMPORT(heif_image_handle_get_raw_color_profile_size);
  HUFFJPEG_IMPORT(heif_image_handle_get_width);
  HUFFJPEG_IMPORT(heif_image_handle_has_depth_image);
  HUFFJPEG_IMPORT(heif_image_handle_is_premultiplied_alpha);
  HUFFJPEG_IMPORT(heif_image_has_channel);
  HUFFJPEG_IMPORT(heif_image_handle_release);
  HUFFJPEG_IMPORT(heif_image_release);
  HUFFJPEG_IMPORT(heif_init);
  HUFFJPEG_IMPORT(heif_nclx_color_profile_free);
};

// An object of libheif's, with the function that frees it.
template <class T, class Freed = const T>
using HeifObject = std::unique_ptr<T, void (*)(Freed*)>;

}  // namespace huffjpeg::imageio
