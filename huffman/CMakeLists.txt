target_sources(huffjpeg_objects PRIVATE
  block.cpp canonical.cpp code_lengths.cpp decode_table.cpp dht.cpp standard_tables.cpp
  stream_decoder.cpp stream_encoder.cpp)

if(HUFFJPEG_BUILD_TESTS)
  find_package(JPEG REQUIRED)  # the reference for the Annex K tables
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(of_lengths code_lengths_test.cpp)  # its oracle needs 128-bit integers
endif()
huffjpeg_add_test(huffman_test
  SOURCES bit_io_test.cpp block_test.cpp ${of_lengths} dht_test.cpp
  LIBRARIES huffjpeg_objects JPEG::JPEG)
