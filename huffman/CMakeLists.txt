target_sources(huffjpeg_objects PRIVATE
  canonical.cpp code_lengths.cpp decode_table.cpp dht.cpp standard_tables.cpp)
