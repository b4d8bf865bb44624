# Part of tools/dev: the Debian packages that each job needs, and getting them.

build_packages=(g++ cmake ninja-build libhwy-dev libstb-dev libdeflate-dev libgif-dev
  libpng-dev libheif-dev libtiff-dev libwebp-dev liblcms2-dev libutfcpp-dev libcli11-dev
  nlohmann-json3-dev libjpeg-dev)
test_packages=("${build_packages[@]}" libgtest-dev libgmock-dev
  libjpeg-turbo-progs zlib1g-dev libimage-exiftool-perl python3-numpy python3-pil groff-base
  libheif-examples libavif-bin libtiff-tools webp python3-tifffile)
clang_packages=("${test_packages[@]}" clang libclang-rt-dev llvm)
python_packages=(g++ cmake ninja-build libhwy-dev liblcms2-dev python3-venv git)
wasm_packages=(xz-utils clang-19 clang-tidy-19 lld-19 wasi-libc libc++-19-dev-wasm32 libc++abi-19-dev-wasm32
  libclang-rt-19-dev-wasm32 chromium)
cross_libraries=(libhwy-dev libhwy1 liblcms2-dev liblcms2-2 libgtest-dev libgmock-dev libjpeg62-turbo-dev libjpeg62-turbo)

# need PACKAGE...: installs those that are missing.
need() {
  if ! has apt-get; then
    say "without apt-get, install your system's equivalents of these yourself: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}\n' "$package" 2>/dev/null) == *[ih]i\ * ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    has sudo || die "sudo is missing, so run this as root first: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  exec 8<"$0" # apt turns away a second caller, so two commands at once take turns
  flock 8
  say "installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  "${as_root[@]}" apt-get -qq update >&2 || say "going on with the package lists that are here"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install --no-install-recommends --no-remove "${missing[@]}" >&2
  exec 8<&-
}

# unpack ARCHITECTURE FOLDER PACKAGE...: with package lists of its own, so the system's are untouched.
unpack() {
  local architecture=$1 folder=$2 package
  shift 2
  [[ ! -e $folder/complete ]] || return 0
  say "downloading for $architecture, into $folder: $*"
  mkdir -p "$folder/apt/lists/partial"
  local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
    -o "APT::Sandbox::User=$(id -un)" -o Dir::State::status=/dev/null
    -o "Dir::State::Lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt")
  (cd "$folder/apt" && "${apt[@]}" update && "${apt[@]}" download "$@")
  for package in "$folder"/apt/*.deb; do dpkg-deb --extract "$package" "$folder"; done
  rm -r "$folder/apt"
  touch "$folder/complete"
}

# unpack_source FOLDER PACKAGE: a Debian package's upstream source, into FOLDER/source, in the same way.
unpack_source() {
  local folder=$1 package=$2
  [[ ! -e $folder/complete ]] || return 0
  say "downloading into $folder: the source of $package"
  mkdir -p "$folder/lists/partial" "$folder/source"
  # shellcheck disable=SC2016 # apt expands these
  apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Label: Debian' |
    sort -u >"$folder/sources.list"
  local apt=(apt-get -qq -o "APT::Sandbox::User=$(id -un)" -o "Dir::Etc::SourceList=$folder/sources.list"
    -o Dir::Etc::SourceParts=/dev/null -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder")
  (cd "$folder" && "${apt[@]}" update && "${apt[@]}" source --download-only "$package")
  tar -xf "$folder"/*.orig.tar.?z -C "$folder/source" --strip-components=1
  touch "$folder/complete"
}
