#!/bin/sh
# Makes testdata/formats, a tiny file of each kind that jpegtool reads, with ImageMagick.
set -eu
cd "$(dirname "$0")/.."
mkdir -p formats

# save [FORMAT:]NAME OPTION...
save() {
  target=$1
  shift
  (cd formats && convert ../example.png -resize '9x17!' -strip "$@" "$target")
}

save rgb.png -density 300 -units PixelsPerInch
save PNG64:interlaced_16_bit.png -interlace PNG
save palette.png -colors 8
save gray_alpha.png -colorspace Gray -alpha copy
save rgb.bmp
save masks.bmp -alpha copy
save runs.bmp -colors 40 -compress RLE
save BMP2:os2.bmp -colors 8
save rgb.tga
save palette_runs.tga -colors 8 -type Palette -compress RLE
save frames.gif -colors 8 '(' +clone -flip ')'
save bits.pbm
save text.pgm -compress none
save deep.ppm -depth 10
save alpha.pam -alpha copy
