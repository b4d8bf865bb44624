find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
find_package(GIF 5.2 REQUIRED)
find_package(PNG 1.6.32 REQUIRED)
# Only the headers of these three: the libraries are opened when a file needs one.
find_path(HEIF_INCLUDE_DIR libheif/heif.h REQUIRED)
find_path(TIFF_INCLUDE_DIR tiffio.h REQUIRED)
find_path(WEBP_INCLUDE_DIR webp/demux.h REQUIRED)

add_library(huffjpeg_imageio STATIC
  bmp_header.cpp
  bmp_reader.cpp
  color_management.cpp
  color_spaces.cpp
  comments.cpp
  deflate.cpp
  file_format.cpp
  gif_reader.cpp
  heif_reader.cpp
  jpeg_reader.cpp
  libpng.cpp
  libtiff.cpp
  metadata.cpp
  picture.cpp
  png_color.cpp
  png_filter.cpp
  png_metadata.cpp
  png_reader.cpp
  png_writer.cpp
  pnm_reader.cpp
  raster.cpp
  read_image.cpp
  sample_conversion.cpp
  sample_error.cpp
  shared_library.cpp
  stb.cpp
  tga_reader.cpp
  tiff_directory.cpp
  tiff_metadata.cpp
  tiff_reader.cpp
  tiff_samples.cpp
  webp_reader.cpp
  write_image.cpp
)
target_include_directories(huffjpeg_imageio SYSTEM PUBLIC ${STB_INCLUDE_DIR} ${lcms_headers}
  PRIVATE ${HEIF_INCLUDE_DIR} ${TIFF_INCLUDE_DIR} ${WEBP_INCLUDE_DIR})
target_link_libraries(huffjpeg_imageio
  PUBLIC huffjpeg::huffjpeg huffjpeg_files
  PRIVATE hwy::hwy GIF::GIF PNG::PNG ${lcms} ${CMAKE_DL_LIBS})
# The same vector targets as the library.
set(vector_targets $<TARGET_PROPERTY:huffjpeg_objects,INTERFACE_COMPILE_DEFINITIONS>)
target_compile_definitions(huffjpeg_imageio PRIVATE ${vector_targets})
# stb shifts negative numbers and lets signed ones wrap. -O2 is how Debian builds it.
set_source_files_properties(stb.cpp stb_oracle.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS "-O2;-fwrapv;-fno-sanitize=undefined")

huffjpeg_add_test(imageio_test
  SOURCES bmp_tga_gif_test.cpp color_test.cpp image_file_test.cpp png_metadata_test.cpp png_test.cpp
          stb_oracle.cpp
  LIBRARIES huffjpeg_imageio hwy::hwy ${lcms})
if(TARGET imageio_test)
  target_compile_definitions(imageio_test PRIVATE ${vector_targets})
endif()
huffjpeg_add_fuzzer(png_fuzz SOURCES png_fuzz.cpp stb_oracle.cpp LIBRARIES huffjpeg_imageio
  SEEDS ${PROJECT_SOURCE_DIR}/testdata/formats)
