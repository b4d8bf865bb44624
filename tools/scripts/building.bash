# Part of tools/dev: configuring, building and testing a preset of CMakePresets.json.

# configure PRESET [CMAKE_OPTION...]
configure() {
  if has ninja; then local -x CMAKE_GENERATOR=Ninja; fi
  cmake -S "$root" --log-level=WARNING --preset "$@" \
    ${HUFFJPEG_WERROR:+"-DHUFFJPEG_WERROR=$HUFFJPEG_WERROR"} >/dev/null
}

# build FOLDER TARGET...
build() {
  cmake --build "$root/$1" --parallel "$jobs" --target "${@:2}" |
    { grep --line-buffered -v 'no work to do' >&2 || true; }
}

# [target=TARGET] run_tests FOLDER [CTEST_OPTION...]
run_tests() {
  build "$1" "${target:-all}"
  ctest --test-dir "$root/$1" --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}"
}

prepare_jpegtool() {
  need "${build_packages[@]}"
  [[ -e $root/build/cmake_install.cmake ]] || configure release
}

prepare_tests() {
  need "${test_packages[@]}"
  configure release -DHUFFJPEG_BUILD_TESTS=ON
}

build_libjpeg() {
  need "${build_packages[@]}"
  configure release
  build build libjpeg
}

build_wasm() {
  need "${build_packages[@]}" "${wasm_packages[@]}"
  has npm || need nodejs npm
  unpack_source "$root/build-wasm/lcms" lcms2
  configure wasm
  build build-wasm all
}

# build_and_run PREPARE PROGRAM [ARGUMENT...]. Standard input and output belong to the program, and
# the lock lets both ends of a pipe start at once.
build_and_run() {
  mkdir -p "$root/build"
  {
    if has flock; then flock 9; fi
    "$1"
    build build "$2"
  } </dev/null 9>"$root/build/dev.lock"
  exec "$root/build/$2" "${@:3}"
}
