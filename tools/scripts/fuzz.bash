# Part of tools/dev: the command `fuzz`. tools/check/fuzz/run does one target.

fuzz() {
  local seconds=60 target
  if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    seconds=$1
    shift
  fi
  need "${clang_packages[@]}"
  configure fuzz
  local known=("$root"/build-fuzz/fuzzers/*.seeds)
  known=("${known[@]##*/}")
  known=("${known[@]%.seeds}")
  (($# > 0)) || set -- "${known[@]}"
  for target in "$@"; do
    [[ " ${known[*]} " == *" $target "* ]] || die "'$target' is none of: ${known[*]}"
  done
  build build-fuzz "$@"
  printf '%s\n' "$@" | xargs -n 1 -P "$jobs" "$root/tools/check/fuzz/run" "$root/build-fuzz" "$seconds"
}
