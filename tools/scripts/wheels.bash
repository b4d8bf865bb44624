# Part of tools/dev: the commands `wheels` and `wheels-bench`. Zig cross-compiles every wheel.

wheel_folder=$root/build-python/wheels
wheel_platforms=(manylinux-x86_64 manylinux-arm64 musllinux-x86_64 windows-x86_64)

# select_wheel PLATFORM: installs what runs its programs, and sets ZIG_TARGET, wheel_tag and runner.
select_wheel() {
  runner=()
  case $1 in
    manylinux-x86_64) ZIG_TARGET=x86_64-linux-gnu.2.17 wheel_tag=manylinux_2_17_x86_64 ;;
    manylinux-arm64)
      ZIG_TARGET=aarch64-linux-gnu.2.17 wheel_tag=manylinux_2_17_aarch64
      need qemu-user libc6-arm64-cross
      runner=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
      ;;
    musllinux-x86_64)
      ZIG_TARGET=x86_64-linux-musl wheel_tag=musllinux_1_2_x86_64
      need musl patchelf
      ;;
    windows-x86_64)
      ZIG_TARGET=x86_64-windows-gnu wheel_tag=win_amd64
      need wine wine64
      runner=(env "WINEPREFIX=$wheel_folder/wine" WINEDEBUG=-all wine)
      ;;
    *) die "'$1' is none of: ${wheel_platforms[*]}" ;;
  esac
  export ZIG_TARGET
}

prepare_wheels() {
  need cmake ninja-build python3-venv xz-utils unzip
  unpack_source "$wheel_folder/highway" highway
  unpack_source "$wheel_folder/lcms" lcms2
  export PIP_DISABLE_PIP_VERSION_CHECK=1 ZIG_GLOBAL_CACHE_DIR=$wheel_folder/zig-cache
  wheel_tools=$wheel_folder/tools/bin
  [[ -e $wheel_tools/pip ]] || python3 -m venv "$wheel_folder/tools"
  "$wheel_tools/pip" install --quiet 'pip>=25.1'
  "$wheel_tools/pip" install --quiet --no-compile --group "$root/pyproject.toml:wheels"
  ZIG=$("$wheel_tools/python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
  export ZIG
}

# compile_wheel NAME [PIP_OPTION...]: leaves the wheel's contents in $wheel_folder/NAME/out.
compile_wheel() {
  local out=$wheel_folder/$1/out
  rm -rf "$out"
  "$wheel_tools/pip" wheel --quiet --no-deps --wheel-dir "$out" "$root" "${@:2}" \
    -C "build-dir=$wheel_folder/$1/cmake" -C cmake.define.HUFFJPEG_UNITY=ON -C install.strip=false \
    -C "cmake.define.FETCHCONTENT_SOURCE_DIR_HIGHWAY=$wheel_folder/highway/source" \
    -C "cmake.define.FETCHCONTENT_SOURCE_DIR_LCMS=$wheel_folder/lcms/source"
  unzip -q "$out"/*.whl -d "$out"
  rm "$out"/*.whl
}

# try_wheel PLATFORM [LIBRARY_FROM [JPEG]]: runs tools/check/wheel/try_library.cpp on that platform.
try_wheel() {
  select_wheel "$1"
  "${runner[@]}" "$wheel_folder/$1/try_library.exe" "$wheel_folder/${2:-$1}"/out/huffjpeg/libhuffjpeg.* "${@:3}"
}

wheels() {
  (($# > 0)) || set -- "${wheel_platforms[@]}"
  prepare_wheels
  local platform out wheel dist=$root/build-python/dist
  mkdir -p "$dist"
  for platform in "$@"; do
    select_wheel "$platform"
    rm -f "$dist"/*"$wheel_tag".whl
    compile_wheel "$platform" -C "cmake.define.CMAKE_TOOLCHAIN_FILE=$root/tools/check/toolchains/zig.cmake"
    out=$wheel_folder/$platform/out
    if [[ $platform == musl* ]]; then # the musllinux policy knows the C library by Alpine's name
      patchelf --replace-needed libc.so libc.musl-x86_64.so.1 "$out/huffjpeg/libhuffjpeg.so"
    fi
    sed -i "s/^Tag: .*/Tag: py3-none-$wheel_tag/" "$out"/*.dist-info/WHEEL
    "$wheel_tools/wheel" pack "$out" --dest-dir "$out" >/dev/null
    wheel=$(echo "$out"/*.whl)
    if [[ $platform == *linux* ]]; then
      "$wheel_tools/auditwheel" show "$wheel" | tr '\n' ' ' | grep -q "following platform tag: \"$wheel_tag\"" ||
        die "auditwheel does not accept $wheel as $wheel_tag"
    fi
    # With the library's own flags, Zig reuses the libc++ that it built for it.
    "$ZIG" c++ -target "$ZIG_TARGET" -std=c++20 -O3 -fPIC -s -dynamic -w \
      -I "$root" -I "$root/codec/include" -I "$root/huffman/include" \
      "$root/tools/check/wheel/try_library.cpp" -o "$wheel_folder/$platform/try_library.exe"
    try_wheel "$platform"
    cp "$wheel" "$dist"
    say "passed: $dist/${wheel##*/}"
  done
}

# Times the x86-64 wheels beside the library that this machine's compiler builds. They take turns.
wheels_bench() {
  (($# > 0)) || die "give a JPEG"
  local jpeg platform platforms=(manylinux-x86_64 musllinux-x86_64 windows-x86_64)
  wheels "${platforms[@]}"
  need g++
  compile_wheel native
  echo "Time against the native build: decode, encode at effort fast, encode at effort balanced;"
  echo "first with a reused context, and then with a new one for each call"
  for jpeg in "$@"; do
    echo "$jpeg"
    for _ in {1..10}; do
      echo native "$(try_wheel manylinux-x86_64 native "$jpeg")"
      for platform in "${platforms[@]}"; do echo "$platform" "$(try_wheel "$platform" "$platform" "$jpeg")"; done
    done | awk '{ for (i = 2; i <= 7; ++i) if (!(($1, i) in best) || $i < best[$1, i]) best[$1, i] = $i + 0; names[$1] }
      END {
        for (name in names) {
          printf "%-18s", name
          for (i = 2; i <= 7; ++i) printf "  %.3f (%.2f ms)", best[name, i] / best["native", i], best[name, i]
          print ""
        }
      }'
  done
}
