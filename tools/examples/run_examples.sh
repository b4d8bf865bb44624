#!/usr/bin/env bash
# Runs the examples, and holds what they write against djpeg.
# Usage: run_examples.sh BUILD_FOLDER
set -euo pipefail

build=$1
files=$(cd "$(dirname "$0")/../../testdata/jpeg" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
set -x

"$build/example_thumbnail" <"$files/metadata.jpg" >small.jpg
"$build/example_thumbnail_c" <"$files/metadata.jpg" | cmp - small.jpg
[[ $(exiftool -n -s3 -ImageSize -Orientation small.jpg) == $'44 61\n1' ]]

for name in baseline_420 progressive_420; do
  "$build/example_viewer" <"$files/$name.jpg" >seen.ppm 2>"$name.log"
  cmp <(tail -n +2 seen.ppm) <(djpeg "$files/$name.jpg" | tail -n +4)
done
(($(grep -c 'paint to row' baseline_420.log) > 1))
(($(grep -c 'paint a preview' progressive_420.log) > 1))

cat "$files"/{baseline_422,unsupported_arithmetic,progressive_420,quirk_no_huffman_tables}.jpg |
  "$build/example_motion_jpeg" >out.mjpeg 2>log
[[ $(<log) == 'a frame is lost: '*arithmetic* ]]
(($(grep -aoc JFIF out.mjpeg) == 3))
djpeg -verbose -outfile first.ppm out.mjpeg 2>log
grep -q 'Component 1: 2hx1v' log

"$build/example_scanner" >page.jpg
djpeg -outfile page.pgm page.jpg
[[ $(head -n 2 page.pgm) == $'P5\n1240 1754' ]]
(($(tail -c 1 page.pgm | od -An -tu1) > 230))
