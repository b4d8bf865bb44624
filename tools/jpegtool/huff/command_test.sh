#!/usr/bin/env bash
# Tests `jpegtool huff` as a user runs it: pipes, exit statuses, and what a failure leaves behind.
# Usage: command_test.sh JPEGTOOL PROJECT_FOLDER
set -euo pipefail
jpegtool=$1
project=$2
sample=$project/testdata/huf/version1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "failed at line $LINENO" >&2' ERR
cd "$scratch"

huff() { "$jpegtool" huff "$@"; }

# fails STATUS MESSAGE ARGUMENT...
fails() {
  local status=0 said
  said=$(huff "${@:3}" 2>&1) || status=$?
  [[ $status == "$1" && $said == *"$2"* ]] || { echo "huff ${*:3}: $status, $said" >&2; exit 1; }
}

seq 100000 >numbers
seq 100000 | huff pack - - | huff unpack - - | cmp - numbers
cp numbers in_place
huff pack in_place in_place
huff unpack in_place in_place
cmp in_place numbers

# The damage is in a later block, so that some output has been made by then.
huff pack numbers good.huf
head -c 200000 good.huf >cut.huf
{ cat cut.huf; printf '\377\377'; tail -c +200003 good.huf; } >changed.huf
before=$(ls -A)
fails 1 'cut.huf: the .huf file is cut short' unpack cut.huf out
fails 1 'changed.huf: damaged' unpack changed.huf out
fails 1 'not a .huf file' unpack numbers out
fails 1 'damaged' unpack changed.huf in_place
fails 1 'missing' pack missing out
fails 1 'would replace the input' explain in_place --svg ./in_place
[[ $(ls -A) == "$before" ]]
cmp in_place numbers

huff unpack "$sample.huf" - | cmp - "$sample.bin"

[[ $(huff explain --weights 5,4,3,2,1 --json) == *'"total_bits": 33,'* ]]
[[ $(printf 'hello world!!' | huff explain - --json) == *'"total_bits": 40,'* ]]
[[ $(huff explain numbers --json) == *'"total_count": 588895,'* ]]
fails 2 'exactly one' explain
fails 2 'exactly one' explain --text a --weights 1
fails 2 'expected numbers' explain --weights 5,x
[[ $(huff explain --weights 5 4, 3 2 1 --json) == *'"total_bits": 33,'* ]]
fails 2 'standard output' explain --text a --json --svg -

# The manual's picture is what the command draws.
huff explain --text 'sleeplessness' --svg - | cmp - "$project/docs/huffman-tree.svg"

# `--svg *` must not destroy the first match, but a picture can be drawn again under any name.
fails 2 'not .svg' explain --text a --svg numbers
huff explain --text ab --svg tree >/dev/null
huff explain --text abc --svg tree >/dev/null

# As with any output, the user hears of another name that keeps the old contents.
cp numbers linked
ln linked other
[[ $(huff pack numbers linked 2>&1) == *warning* ]]
