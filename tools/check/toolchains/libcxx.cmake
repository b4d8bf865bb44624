# A recent clang with libc++, the pair that macOS has.
set(CMAKE_C_COMPILER clang-19)
set(CMAKE_CXX_COMPILER clang++-19)
get_filename_component(libcxx ${CMAKE_CURRENT_LIST_DIR}/../../../build-libcxx/libc++/usr/lib/llvm-19 ABSOLUTE)
set(CMAKE_CXX_FLAGS_INIT "-stdlib++-isystem ${libcxx}/include/c++/v1")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-stdlib=libc++ -L${libcxx}/lib -Wl,--disable-new-dtags,-rpath,${libcxx}/lib")
