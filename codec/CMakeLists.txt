target_sources(huffjpeg_objects PRIVATE
  api/build.cpp
  api/encode.cpp
  colour/to_samples.cpp
  encode/encoder.cpp
  encode/progressive_writer.cpp
  encode/quantizer.cpp
  encode/scan_script.cpp
  encode/sequential_writer.cpp
  encode/strip_samples.cpp
  encode/strip_transform.cpp
  encode/target_size.cpp
  entropy/write/code_book.cpp
  entropy/write/progressive_symbols.cpp
  entropy/write/scan_writer.cpp
  entropy/write/sequential_symbols.cpp
  frame/frame.cpp
  frame/scan.cpp
  markers/exif.cpp
  markers/marker.cpp
  markers/marker_writer.cpp
  markers/metadata.cpp
  support/thread_pool.cpp
)

