"""Real programs that use libjpeg, and the ways in which they are run."""

import re
import struct
from dataclasses import dataclass
from typing import Literal

# How the output must compare with libjpeg-turbo's. "optimal": the same coefficients and segments in
# no more bytes. "close": 30 dB or more. "accurate": the same as with its accurate DCT. "palette": no
# more than 1 dB further from the full colors.
Match = Literal["same", "optimal", "close", "accurate", "palette"]
Source = Literal["jpeg", "pixels", "tiff", "jpeg-tiff", "pdf"]


@dataclass(frozen=True)
class Run:
    command: str  # IN and OUT are files; STEM is OUT without its suffix; SIDE is IN's longer side
    source: Source = "jpeg"
    match: Match = "same"
    output: str = "out"

    @property
    def client(self) -> str:
        return self.command.split()[0]


def _tool(name: str, source: Source, match: Match, *options: str) -> list[Run]:
    return [Run(f"{name} {each} -outfile OUT IN", source, match) for each in options]


RUNS = [
    *_tool("djpeg", "jpeg", "same", "", "-nosmooth", "-grayscale", "-rgb -memsrc", "-bmp", "-targa",
           "-rgb565 -dither none -bmp", "-crop 13x9+17+6", "-skip 3,20", "-verbose -verbose"),
    *_tool("djpeg", "jpeg", "same", "-scale 1/8", "-scale 1/4", "-scale 1/2"),
    *_tool("djpeg", "jpeg", "close", "-scale 5/8", "-scale 13/8"),
    *_tool("djpeg", "jpeg", "accurate", "-dct fast", "-dct float"),
    *_tool("djpeg", "jpeg", "palette", "-colors 256", "-colors 64 -dither none", "-colors 256 -onepass",
           "-colors 100 -onepass -dither ordered"),
    *_tool("cjpeg", "pixels", "same", "", "-quality 100 -sample 1x1", "-quality 10 -sample 2x1",
           "-quality 90,60 -sample 1x2", "-sample 4x1 -restart 2", "-sample 2x2,2x1,1x2 -restart 5B",
           "-grayscale", "-rgb", "-smooth 30", "-arithmetic", "-arithmetic -progressive", "-memdst"),
    *_tool("cjpeg", "pixels", "optimal", "-optimize", "-progressive", "-progressive -quality 98 -restart 1"),
    *_tool("jpegtran", "jpeg", "same", "-copy all", "-rotate 90 -trim", "-flip horizontal", "-transverse",
           "-grayscale", "-crop 16x16+8+8", "-arithmetic", "-restart 1"),
    *_tool("jpegtran", "jpeg", "optimal", "-optimize -copy all", "-progressive"),
    Run("convert IN -resize 50% ppm:OUT"),
    Run("convert IN -quality 85 -define jpeg:dct-method=islow jpg:OUT", match="optimal"),
    Run("convert IN -quality 85 jpg:OUT", "pixels", "close"),  # it asks for the float DCT
    Run("convert IN -interlace JPEG -sampling-factor 2x1 -define jpeg:dct-method=islow jpg:OUT", "pixels", "optimal"),
    Run("convert IN -colorspace CMYK -define jpeg:optimize-coding=false -define jpeg:dct-method=islow jpg:OUT", "pixels"),
    Run("vips copy IN OUT", output="out.jpg"),
    Run("vips jpegsave IN OUT --interlace --Q 92", "pixels", "optimal"),
    Run("tiffcp -c jpeg -r 64 IN OUT", "tiff"),
    Run("tiffcp -c jpeg:90 -t -w 256 -l 256 IN OUT", "tiff"),
    Run("tiffcp -c jpeg:r -r 16 IN OUT", "tiff"),
    Run("tiffcp -c none IN OUT", "jpeg-tiff"),
    Run("pdftoppm -r 72 -singlefile IN STEM", "pdf", output="out.ppm"),
    Run("pdftoppm -r 72 -singlefile -jpeg IN STEM", "pdf", output="out.jpg"),
    Run("gdk-pixbuf-pixdata IN OUT"),
    Run("gdk-pixbuf-thumbnailer -s SIDE IN OUT"),
    Run("freeimage_client.py IN OUT", output="out.bmp"),
    Run("freeimage_client.py IN OUT", "pixels", output="out.jpg"),
    Run("jpegoptim --force --quiet --stdout IN", match="optimal"),
    Run("jpegoptim --force --quiet --max=70 --all-progressive --stdout IN", match="optimal"),
]


def frame_of(data: bytes) -> tuple[int, int, int]:
    """The width, height and count of components; or some, if the file does not say."""
    at = 2
    while marker := re.compile(b"\xff[\xc0-\xcf\xda-\xfe]..", re.DOTALL).search(data, at):
        at = marker.start()
        if data[at + 1] in (0xC0, 0xC1, 0xC2, 0xC9, 0xCA) and at + 10 <= len(data):
            height, width, components = struct.unpack(">HHB", data[at + 5 : at + 10])
            return width, height if 0 < height <= 65500 else 32, components
        at += 2 + int.from_bytes(data[at + 2 : at + 4], "big")
    return 8, 8, 3


def pdf_of(data: bytes) -> bytes:
    """A page that shows a JPEG, a pixel to a point."""
    width, height, components = frame_of(data)
    space = {1: "Gray", 4: "CMYK"}.get(components, "RGB")
    page = f"{width} 0 0 {height} 0 0 cm /I Do".encode()
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Contents 4 0 R"
        "/Resources<</XObject<</I 5 0 R>>>>>>".encode(),
        b"<</Length %d>>stream\n%s\nendstream" % (len(page), page),
        f"<</Subtype/Image/Width {width}/Height {height}/BitsPerComponent 8/ColorSpace/Device{space}"
        f"/Filter/DCTDecode/Length {len(data)}>>stream\n".encode() + data + b"\nendstream",
    ]
    out = b"%PDF-1.4\n"
    table = b"xref\n0 6\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(out)
        out += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    return out + table + b"trailer<</Size 6/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(out)
