"""HEIC, AVIF, WebP and TIFF as input. Each file is made, and decoded, by its format's own tools."""

import io
import itertools
import json
import os
import shutil
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageCms

ROOT = Path(__file__).resolve().parents[3]
JPEGTOOL = Path(os.environ["HUFFJPEG_BUILD"]) / "jpegtool"
RGB = np.asarray(Image.open(ROOT / "testdata/example.png").convert("RGB").resize((150, 100)))
GRAY = RGB[..., 1]
ALPHA = np.tile(np.linspace(0, 255, 150).astype(np.uint8), (100, 1))
RGBA = np.dstack([RGB, ALPHA])
TAGS = ["-Copyright=Example", "-XMP:Title=Caption", "-GPSLatitude=48.5", "-ISO=200"]


def on_white(rgba):
    alpha = rgba[..., -1:] / 255
    return (rgba[..., :-1] * alpha + 255 * (1 - alpha)).round().squeeze()


def tool(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, check=True).stdout


def tags_of(path):
    return json.loads(tool("exiftool", "-j", "-n", path))[0]


def info_of(path):
    with Image.open(path) as image:
        return image.info


class FormatTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, folder)
        self.addCleanup(os.chdir, ROOT)
        os.chdir(folder)
        for name, pixels in {"rgb": RGB, "rgba": RGBA, "gray": GRAY}.items():
            Image.fromarray(pixels).save(f"{name}.png")

    def encode(self, name, *options, status=0, **how):
        """Writes out.jpg, and returns the messages."""
        Path("out.jpg").unlink(missing_ok=True)
        command = [JPEGTOOL, "encode", name, "out.jpg", *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False, **how)
        self.assertEqual(run.returncode, status, f"{name}: {run.stderr}")
        self.assertEqual(Path("out.jpg").exists(), status == 0)
        return run.stderr

    def pixels(self, name, *options):
        """As a viewer shows them, by way of a lossless JPEG."""
        self.messages = self.encode(name, "--lossless", *options)
        pnm = tool(JPEGTOOL, "decode", "out.jpg", "-", "--no-srgb")
        kind, size, most, data = pnm.split(b"\n", 3)
        shape = (*map(int, reversed(size.split())), 3 if kind == b"P6" else 1)
        return np.frombuffer(data, ">u2" if int(most) > 255 else "u1").reshape(shape).squeeze()

    def assert_shows(self, name, expected, levels=0, options=()):
        actual = self.pixels(name, *options)
        self.assertEqual(actual.shape, expected.shape, name)
        self.assertLessEqual(np.abs(actual.astype(float) - expected).max(), levels, name)

    def assert_follows_metadata_rules(self, name):
        self.encode(name)
        tags = tags_of("out.jpg")
        found = [tags.get(key) for key in ["Copyright", "Title", "GPSLatitude", "ISO"]]
        self.assertEqual(found, ["Example", "Caption", 48.5, 200])
        self.assertIn("the location was dropped", self.encode(name, "--fit", "50"))
        self.assertNotIn("GPSLatitude", tags_of("out.jpg"))
        self.encode(name, "--strip", "--keep", "copyright")
        self.assertEqual(tags_of("out.jpg").keys() & {"Copyright", "Title", "ISO"}, {"Copyright"})

    def assert_refuses_cuts(self, name):
        whole = Path(name).read_bytes()
        for size in [*range(12, 400, 43), *range(400, len(whole) - 4, len(whole) // 7)]:
            Path("cut").write_bytes(whole[:size])
            self.assertRegex(self.encode("cut", status=1), "cut short|corrupt", (name, size))

    def assert_heeds_limits(self, name):
        self.assertIn("--max-pixels", self.encode(name, "--max-pixels", "9k", status=1))
        self.assertIn("--max-memory", self.encode(name, "--max-memory", "40k", status=1))

    def assert_names_missing_package(self, name, library, package):
        Path(library).write_bytes(b"")
        without = os.environ | {"LD_LIBRARY_PATH": "."}
        self.assertIn(f"install the package {package}", self.encode(name, status=1, env=without))
        self.encode("rgb.png", env=without)


class Webp(FormatTest):
    def test_lossy_and_lossless_pixels_are_dwebps(self):
        for source, option in itertools.product(["rgb.png", "rgba.png"], ["-lossless", "-quiet"]):
            tool("cwebp", option, source, "-o", "a.webp")
            decoded = Image.open(io.BytesIO(tool("dwebp", "a.webp", "-o", "-"))).convert("RGBA")
            self.assert_shows("a.webp", on_white(np.asarray(decoded)))

    def test_an_animation_gives_its_first_frame_in_its_place(self):
        tool("cwebp", "-lossless", "rgb.png", "-o", "a.webp")
        frames = ["-frame", "a.webp", "+100+10+20", "-frame", "a.webp", "+100+0+0"]
        tool("webpmux", *frames, "-o", "moving.webp")
        self.assert_shows(
            "moving.webp", np.pad(RGB, [(20, 0), (10, 0), (0, 0)], constant_values=255)
        )
        self.assertIn("only the first frame", self.messages)

    def test_metadata_orientation_and_profile(self):
        Path("a.icc").write_bytes(
            ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        )
        tool("cwebp", "-lossless", "rgb.png", "-o", "a.webp")
        density = ["-XResolution=300", "-YResolution=300", "-ResolutionUnit#=2"]
        tool("exiftool", *TAGS, *density, "-Orientation#=6", "-ICC_Profile<=a.icc", "a.webp")
        self.assert_shows("a.webp", np.rot90(RGB, -1))
        self.encode("a.webp")
        self.assertEqual(info_of("out.jpg")["icc_profile"], Path("a.icc").read_bytes())
        self.assertEqual(info_of("out.jpg")["jfif_density"], (300, 300))
        self.assert_follows_metadata_rules("a.webp")

    def test_bad_files(self):
        tool("cwebp", "rgba.png", "-o", "a.webp")
        self.assert_refuses_cuts("a.webp")
        self.assert_heeds_limits("a.webp")
        self.assert_names_missing_package("a.webp", "libwebpdemux.so.2", "libwebpdemux2")


def box(kind, *parts):
    return struct.pack(">I", 8 + sum(map(len, parts))) + kind + b"".join(parts)


def box_in(file, kind):
    start = file.index(kind) - 4
    return file[start : start + int.from_bytes(file[start : start + 4], "big")]


def heic_grid(tiles, tile_size, size, transforms=()):
    """Joins four single-picture HEICs, as a phone does. heif-enc 1.15 cannot."""
    pack, full = struct.pack, bytes(4)
    items = [pack(">4B2H", 0, 0, 1, 1, *size), *(box_in(tile, b"mdat")[8:] for tile in tiles)]
    kinds = [b"grid"] + [b"hvc1"] * 4
    sizes = [box(b"ispe", full, pack(">2I", *each)) for each in (tile_size, size)]
    properties = [box_in(tiles[0], b"hvcC"), *sizes, *transforms]
    uses = [range(3, len(properties) + 1)] + [(1, 2)] * 4

    def head(start):
        offsets = itertools.accumulate(map(len, items), initial=start)
        places = [pack(">3H2I", i, 0, 1, next(offsets), len(d)) for i, d in enumerate(items, 1)]
        infos = [box(b"infe", pack(">B2xB2H", 2, i > 1, i, 0), k, b"\0") for i, k in enumerate(kinds, 1)]
        links = [pack(">HB", i, len(u)) + bytes(u) for i, u in enumerate(uses, 1)]
        return box(b"ftyp", b"heic", full, b"mif1heic") + box(
            b"meta",
            full,
            box(b"hdlr", full, full, b"pict", bytes(13)),
            box(b"pitm", full, pack(">H", 1)),
            box(b"iloc", full, pack(">2BH", 0x44, 0, 5), *places),
            box(b"iinf", full, pack(">H", 5), *infos),
            box(b"iref", full, box(b"dimg", pack(">6H", 1, 4, 2, 3, 4, 5))),
            box(b"iprp", box(b"ipco", *properties), box(b"ipma", full, pack(">I", 5), *links)),
        )

    return head(len(head(0)) + 8) + box(b"mdat", *items)


class Heic(FormatTest):
    def by_heif_convert(self, name):
        tool("heif-convert", name, "decoded.png")
        return np.asarray(Image.open("decoded.png").convert("RGBA"))

    def write_grid(self, size=(120, 100), transforms=()):
        tiles = []
        for top, left in itertools.product([0, 36], [0, 64]):
            Image.fromarray(RGB[top : top + 64, left : left + 64]).save("tile.png")
            tool("heif-enc", "tile.png", "-o", "tile.heic")
            tiles.append(Path("tile.heic").read_bytes())
        Path("grid.heic").write_bytes(heic_grid(tiles, (64, 64), size, transforms))

    def test_pixels_are_heif_converts(self):
        for source in ["rgb.png", "rgba.png", "gray.png"]:
            tool("heif-enc", source, "-o", "a.heic")
            expected = on_white(self.by_heif_convert("a.heic"))
            self.assert_shows("a.heic", expected[..., 0] if source == "gray.png" else expected)

    def test_ten_bits_are_kept_or_rounded(self):
        Path("deep.ppm").write_bytes(
            b"P6 150 100 65535\n" + (RGB.astype(int) * 257).astype(">u2").tobytes()
        )
        tool(JPEGTOOL, "encode", "deep.ppm", "deep.jpg", "--lossless")
        tool(JPEGTOOL, "decode", "deep.jpg", "deep.png")
        tool("heif-enc", "-b", "10", "-q", "95", "deep.png", "-o", "a.heic")
        deep = self.pixels("a.heic")
        self.assertGreater(deep.max(), 900)
        self.assertLessEqual(
            np.abs(deep * (255 / 1023) - self.by_heif_convert("a.heic")[..., :3]).max(), 1
        )
        self.encode("a.heic", "-q", "100", "--subsampling", "444")
        self.assertLess(np.abs(np.asarray(Image.open("out.jpg")) - deep * (255 / 1023)).mean(), 1)

    def test_a_grid_is_joined_and_turned_once(self):
        self.write_grid()
        upright = self.by_heif_convert("grid.heic")[..., :3]
        self.assertLess(np.abs(upright[:64].astype(int) - RGB[:64, :120]).mean(), 8)
        self.assert_shows("grid.heic", upright)
        self.write_grid(transforms=[box(b"irot", b"\3")])
        tool("exiftool", "-Orientation#=6", "-XMP-tiff:Orientation#=6", "grid.heic")
        self.assert_shows("grid.heic", np.rot90(upright, -1))
        self.assertEqual(tool("exiftool", "-a", "-n", "-s3", "-Orientation", "out.jpg"), b"1\n1\n")

    def test_metadata(self):
        tool("heif-enc", "rgb.png", "-o", "a.heic")
        tool("exiftool", *TAGS, "a.heic")
        self.assert_follows_metadata_rules("a.heic")

    def test_of_several_pictures_one_is_taken_and_that_is_said(self):
        tool("heif-enc", "rgb.png", "gray.png", "-o", "a.heic")
        self.assertIn("only the primary picture", self.encode("a.heic"))

    def test_bad_files(self):
        self.write_grid()
        self.assert_refuses_cuts("grid.heic")
        self.assert_heeds_limits("grid.heic")
        self.assert_names_missing_package("grid.heic", "libheif.so.1", "libheif1")
        self.write_grid(size=(60000, 60000))
        self.assertIn("over the limit", self.encode("grid.heic", status=1))


class Avif(FormatTest):
    def write(self, source, *options):
        tool("avifenc", "-s", "10", *options, *source.split(), "a.avif")

    def test_pixels_are_avifdecs(self):
        for source, options in [
            ("rgb.png", ["-y", "420"]),
            ("rgb.png", ["-y", "444", "-d", "12", "-r", "limited", "--cicp", "1/13/1"]),
            ("rgba.png", ["-y", "444", "-d", "10"]),
            ("rgba.png", ["-y", "444", "--premultiply"]),
            ("rgb.png rgb.png", ["-y", "444", "--grid", "2x1"]),
        ]:
            self.write(source, *options)
            tool("avifdec", "-d", "8", "-u", "nearest", "a.avif", "decoded.png")
            expected = on_white(np.asarray(Image.open("decoded.png").convert("RGBA")))
            with self.subTest(options):
                self.assert_shows("a.avif", expected, 3, ["--precision", "8"])

    def test_monochrome_in_a_narrow_range_is_widened(self):
        self.write("gray.png", "-y", "400", "-r", "limited", "--min", "0", "--max", "0")
        self.assert_shows("a.avif", GRAY, 1)

    def test_the_boxes_turn_and_mirror_it(self):
        self.write("rgb.png", "--lossless", "--irot", "1", "--imir", "1")
        self.assert_shows("a.avif", np.fliplr(np.rot90(RGB)))

    def test_nclx_gives_the_color_that_a_browser_shows(self):
        Image.new("RGB", (16, 16), (40, 100, 180)).save("flat.png")
        for codes, shown in {"1/1/6": (39, 100, 179), "12/13/6": (0, 102, 185)}.items():
            self.write("flat.png", "--cicp", codes, "--min", "0", "--max", "0")
            self.assert_shows("a.avif", np.full((16, 16, 3), shown), 1, ["--srgb"])
        self.encode("a.avif")
        self.assertIn("icc_profile", info_of("out.jpg"))
        self.write("flat.png", "--cicp", "9/16/9", "-d", "10")
        self.assertIn("tone-mapped", self.encode("a.avif"))

    def test_a_sequence_gives_its_first_frame(self):
        Image.fromarray(255 - RGB).save("next.png")
        self.write("rgb.png next.png", "--lossless")
        self.assert_shows("a.avif", RGB)
        self.assertIn("only the still image", self.messages)

    def test_bad_files(self):
        self.write("rgba.png")
        self.assert_refuses_cuts("a.avif")


def packed_tiff(samples, bits):
    """For the depths that no tool writes: one strip of gray, or of RGB."""
    height, width = samples.shape[:2]
    rows = np.unpackbits(samples.astype(">u2").reshape(height, -1, 1).view(np.uint8), axis=2)
    data = np.packbits(rows[..., 16 - bits :].reshape(height, -1), axis=1).tobytes()
    channels = samples[0, 0].size
    tags = {256: width, 257: height, 258: bits, 262: 1 + channels // 3, 273: 8, 277: channels}
    tags[279] = len(data)
    entries = b"".join(struct.pack(">2H2I", tag, 4, 1, value) for tag, value in tags.items())
    return b"MM\0*" + struct.pack(">I", 8 + len(data)) + data + b"\0\7" + entries + bytes(4)


class Tiff(FormatTest):
    def by_tiff2rgba(self, name):
        tool("tiff2rgba", "-n", name, "decoded.tif")
        return np.asarray(Image.open("decoded.tif"))

    def test_every_layout_and_lossless_compression(self):
        tifffile.imwrite("rgb.tif", RGB)
        layouts = ["-r 7", "-r 100 -B", "-t -w 48 -l 32", "-p separate", "-8 -t -p separate"]
        for layout, codec in itertools.product(layouts, ["none", "lzw:2", "zip", "packbits"]):
            tool("tiffcp", *layout.split(), "-c", codec, "rgb.tif", "a.tif")
            with self.subTest(layout=layout, codec=codec):
                self.assert_shows("a.tif", RGB, options=["--threads", "3"])

    def test_every_depth_is_kept_or_rounded(self):
        random = np.random.default_rng(0)
        for bits, shape in itertools.product(range(2, 17), [(9, 13), (9, 13, 3)]):
            samples = random.integers(0, 1 << bits, shape)
            Path("a.tif").write_bytes(packed_tiff(samples, bits))
            self.assert_shows("a.tif", samples)
        deep = RGB.astype(np.uint16) * 256 + 200
        for order, planes in itertools.product("<>", ["contig", "separate"]):
            stored = deep if planes == "contig" else deep.transpose(2, 0, 1)
            tifffile.imwrite(
                "a.tif",
                stored,
                photometric="rgb",
                byteorder=order,
                planarconfig=planes,
                tile=(32, 32),
            )
            self.assert_shows("a.tif", deep)
        Image.fromarray((deep / 257).round().astype(np.uint8)).save("rounded.png")
        self.assertEqual(
            *(tool(JPEGTOOL, "encode", name, "-", "--strip") for name in ["a.tif", "rounded.png"])
        )

    def test_faxes_palettes_and_white_as_zero(self):
        for codec in ["raw", "group3", "group4"]:
            Image.fromarray(GRAY).convert("1").save("a.tif", compression=codec)
            self.assert_shows("a.tif", self.by_tiff2rgba("a.tif")[..., 0])
        Image.fromarray(RGB).quantize(200).save("a.tif")
        self.assert_shows("a.tif", self.by_tiff2rgba("a.tif"), 1)
        tifffile.imwrite("a.tif", GRAY, photometric="miniswhite")
        self.assert_shows("a.tif", 255 - GRAY)

    def test_alpha_is_blended_and_other_channels_are_not(self):
        tifffile.imwrite("a.tif", RGBA, photometric="rgb", extrasamples=["unassalpha"])
        self.assert_shows("a.tif", on_white(RGBA))
        multiplied = np.dstack([(RGB * (ALPHA[..., None] / 255)).round().astype(np.uint8), ALPHA])
        tifffile.imwrite("a.tif", multiplied, photometric="rgb", extrasamples=["assocalpha"])
        self.assert_shows("a.tif", on_white(RGBA), 1)
        Image.fromarray(RGBA[..., [1, 3]]).save("a.tif")
        self.assert_shows("a.tif", on_white(RGBA[..., [1, 3]]))
        tifffile.imwrite("a.tif", RGBA, photometric="rgb", extrasamples=["unspecified"])
        self.assert_shows("a.tif", RGB)
        self.assertIn("neither color nor alpha", self.messages)

    def test_jpeg_compression_and_subsampled_ycbcr(self):
        tifffile.imwrite("rgb.tif", RGB)
        for options in [
            "-c jpeg -r 16",
            "-c jpeg -t -w 64 -l 48",
            "-c jpeg:r -r 32",
            "-c jpeg:r -p separate -r 16",
        ]:
            tool("tiffcp", *options.split(), "rgb.tif", "a.tif")
            with self.subTest(options):
                self.assert_shows("a.tif", self.by_tiff2rgba("a.tif"))
        Image.fromarray(RGB).convert("YCbCr").save("a.tif")
        self.assert_shows("a.tif", self.by_tiff2rgba("a.tif"))

    def test_cmyk_and_lab(self):
        for codec in ["raw", "jpeg"]:
            Image.fromarray(np.dstack([255 - RGB, ALPHA // 2]), "CMYK").save(
                "a.tif", compression=codec
            )
            self.assert_shows("a.tif", self.by_tiff2rgba("a.tif"), 1)
        srgb, lab = ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB")
        in_lab = ImageCms.buildTransform(srgb, lab, "RGB", "LAB").apply(Image.fromarray(RGB))
        in_lab.save("a.tif")
        self.assertLess(np.abs(self.pixels("a.tif") - RGB.astype(int)).mean(), 1.5)

    def test_orientation_density_and_metadata(self):
        for big, order in itertools.product([False, True], "<>"):
            tifffile.imwrite(
                "a.tif",
                RGB,
                bigtiff=big,
                byteorder=order,
                resolution=(600, 300),
                extratags=[(274, "H", 1, 8)],
            )
            self.assert_shows("a.tif", np.rot90(RGB))
            self.encode("a.tif")
            self.assertEqual(info_of("out.jpg")["jfif_density"], (600, 300))
        tifffile.imwrite("a.tif", RGB)
        tool("exiftool", *TAGS, "-IPTC:City=Sampletown", "a.tif")
        self.assert_follows_metadata_rules("a.tif")
        self.assertIn("the IPTC metadata cannot be carried over", self.encode("a.tif"))

    def test_the_first_page_is_taken_and_a_thumbnail_is_no_page(self):
        with tifffile.TiffWriter("a.tif") as writer:
            writer.write(RGB[::4, ::4], subfiletype=1)
            writer.write(RGB)
        self.assert_shows("a.tif", RGB)
        self.assertNotIn("pages", self.messages)
        tifffile.imwrite("a.tif", 255 - RGB, append=True)
        self.assert_shows("a.tif", RGB)
        self.assertIn("only the first of the pages", self.messages)

    def test_raw_files_and_dicom_are_named_and_not_converted(self):
        os.mkdir("in")
        tifffile.imwrite("in/a.dng", RGB, extratags=[(50706, "B", 4, (1, 4, 0, 0))])
        tifffile.imwrite("in/b.nef", RGB, subfiletype=1, extratags=[(271, "s", 0, "Maker")])
        Path("in/c").write_bytes(b"II*\0".ljust(128, b"\0") + b"DICM")
        for name, kind in {"a.dng": "camera raw", "b.nef": "camera raw", "c": "DICOM"}.items():
            self.assertIn(f"in {kind} format", self.encode(f"in/{name}", status=1))
        tool(JPEGTOOL, "encode", "in", "--out-dir", "web")
        self.assertEqual(os.listdir("web"), [])

    def test_bad_files(self):
        tifffile.imwrite("first.tif", RGB, rowsperstrip=9)  # the directory precedes the samples
        for codec in ["lzw", "jpeg"]:
            tool("tiffcp", "-c", codec, "-r", "16", "first.tif", "last.tif")
            self.assert_refuses_cuts("last.tif")
            whole = Path("last.tif").read_bytes()
            Path("hole.tif").write_bytes(whole[:200] + b"\xff" * 900 + whole[1100:])
            self.assertRegex(self.encode("hole.tif", status=1), "corrupt|cannot be read")
        self.assert_refuses_cuts("first.tif")
        self.assert_heeds_limits("last.tif")
        self.assert_names_missing_package("first.tif", "libtiff.so.6", "libtiff6")
        for side, message in {"60000": "over the limit", "15000": "corrupt|cut short"}.items():
            for tag in ["256", "257"]:
                tool("tiffset", "-s", tag, side, "first.tif")
            self.assertRegex(self.encode("first.tif", status=1), message)
        tifffile.imwrite("a.tif", GRAY.astype(np.float32))
        self.assertIn("floating-point", self.encode("a.tif", status=1))


if __name__ == "__main__":
    unittest.main()
