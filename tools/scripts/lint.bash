# Part of tools/dev: the commands `format` and `lint`.

# The project's files, whether committed or not.
project_files() {
  local file
  git -C "$root" ls-files --cached --others --exclude-standard "$@" | while read -r file; do
    [[ ! -f $root/$file ]] || echo "$root/$file"
  done
}

# for_files PATTERN COMMAND...: gives the command those of $files whose names match.
for_files() {
  { grep -E "$1" <<<"$files" || true; } | xargs -r -d '\n' "${@:2}"
}

format() {
  need git clang-format
  project_files '*.c' '*.cpp' '*.h' | xargs -d '\n' clang-format -i
}

lint() {
  need "${clang_packages[@]}" git clang-format clang-tidy shellcheck
  local files units preset status=0
  if (($# > 0)); then
    files=$(realpath -e "$@") preset=lint
    configure $preset
    units=$files
  else # a folder's sources as one file, which is quicker
    files=$(project_files) preset=asan
    configure $preset
    units=$(sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' "$root/build-asan/compile_commands.json" | sort -u)
    # Sources that only other configurations build. Those for WebAssembly are linted by `npm`.
    units+=$'\n'$(grep -vFf <(cat - <<<"$units" && grep '\.cxx$' <<<"$units" |
      xargs -d '\n' sed -n 's/^#include "\(.*\)"$/\1/p') <<<"$files" | grep -v /tools/js/runtime/)
  fi
  for_files '\.(c|cpp|h)$' clang-format --dry-run --Werror || status=1
  for_files '\.sh$|/(dev|run|packaging|python|npm)$' shellcheck --external-sources --check-sourced || status=1
  has go || need golang-go
  for_files '/workflows/.*\.yml$' go run github.com/rhysd/actionlint/cmd/actionlint@v1.7.12 || status=1
  # For every vector target, and with no time spent on the libraries' templates that are not used.
  files=$units for_files '\.(c|cpp|cxx)$' -n 1 -P "$jobs" clang-tidy --quiet -p "$root/build-$preset" \
    --extra-arg=-UHWY_BROKEN_TARGETS --extra-arg=-fdelayed-template-parsing 2>&1 |
    sed '/ generated\.$/d' || status=1
  return "$status"
}
