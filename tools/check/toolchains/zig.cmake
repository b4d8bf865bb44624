# The wheels. Zig's clang links libc++ in, and can target an old glibc, musl and Windows.
# The environment gives ZIG, the program, and ZIG_TARGET, such as aarch64-linux-gnu.2.17.
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR $ENV{ZIG_TARGET})
set(CMAKE_SYSTEM_NAME Linux)
if($ENV{ZIG_TARGET} MATCHES windows)
  set(CMAKE_SYSTEM_NAME Windows)
endif()
set(CMAKE_C_COMPILER $ENV{ZIG} cc -target $ENV{ZIG_TARGET})
set(CMAKE_CXX_COMPILER $ENV{ZIG} c++ -target $ENV{ZIG_TARGET})
foreach(language C CXX)
  set(CMAKE_${language}_FLAGS_INIT "-g0 -fomit-frame-pointer")  # Zig keeps both unless told not to
  set(CMAKE_${language}_ARCHIVE_CREATE "\"$ENV{ZIG}\" ar qcs <TARGET> <OBJECTS>")
  set(CMAKE_${language}_ARCHIVE_FINISH "")
endforeach()
set(CMAKE_MODULE_LINKER_FLAGS_INIT -s)
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)  # Zig's linker cannot list its inputs
