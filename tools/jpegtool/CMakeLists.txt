find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

add_executable(jpegtool EXCLUDE_FROM_ALL
  command.cpp
  console.cpp
  huff_command.cpp
  main.cpp
)
target_link_libraries(jpegtool PRIVATE huffjpeg_huff huffjpeg_imageio CLI11::CLI11 nlohmann_json::nlohmann_json)
# Parsing a command line takes no time worth optimizing, and CLI11 is slow to compile.
set_source_files_properties(command.cpp PROPERTIES COMPILE_OPTIONS -O1)
