# Part of tools/dev: the tests on other platforms. Each is a preset, with a file in tools/check/toolchains/.

# build_for PLATFORM SOURCE [CMAKE_OPTION...]: installs a library that the tests need in its sysroot.
build_for() {
  local folder=$root/build-$1/for-tests/${2//\//-}
  [[ ! -e $folder/install_manifest.txt ]] || return 0
  cmake -G Ninja -S "$2" -B "$folder" --toolchain "$root/tools/check/toolchains/$1.cmake" \
    --install-prefix "$root/build-$1/sysroot/usr" -DCMAKE_BUILD_TYPE=Debug "${@:3}" >/dev/null
  cmake --build "$folder" --parallel "$jobs" --target install >/dev/null
}

# prepare PLATFORM: gets its compiler and the libraries of the tests.
prepare() {
  case $1 in
    arm64)
      need cmake ninja-build g++-aarch64-linux-gnu qemu-user
      unpack arm64 "$root/build-arm64/sysroot" "${cross_libraries[@]}"
      ;;
    i386)
      need cmake ninja-build g++-i686-linux-gnu
      unpack i386 "$root/build-i386/sysroot" "${cross_libraries[@]}"
      ;;
    highway) need "${test_packages[@]}" ;;
    libcxx)
      need "${test_packages[@]}" googletest clang-19
      # Not installed, since that would remove any other version of libc++.
      unpack "$(dpkg --print-architecture)" "$root/build-libcxx/libc++" \
        libc++{,abi}{-19-dev,1-19} libunwind-19{,-dev}
      build_for libcxx /usr/src/googletest
      ;;
    windows)
      need cmake ninja-build xz-utils googletest g++-mingw-w64-x86-64-posix wine wine64
      unpack_source "$root/build-windows/highway" highway
      unpack_source "$root/build-windows/lcms" lcms2
      unpack_source "$root/build-windows/turbo" libjpeg-turbo
      build_for windows "$root/build-windows/turbo/source" -DCMAKE_C_FLAGS=-O1 -DWITH_SIMD=OFF \
        -DWITH_TURBOJPEG=OFF -DENABLE_SHARED=OFF
      build_for windows /usr/src/googletest -DCMAKE_CXX_FLAGS=-Wa,-mbig-obj
      export WINEPREFIX=$root/build-windows/wine WINEDEBUG=-all
      wine wineboot --init >/dev/null 2>&1
      ;;
    *) die "'$1' is none of: arm64 i386 highway libcxx windows" ;;
  esac
}

portability() {
  (($# > 0)) || set -- arm64 i386 highway libcxx windows
  local platform
  for platform in "$@"; do
    prepare "$platform"
    configure "$platform"
    run_tests "build-$platform"
  done
  say "passed: $*"
}
