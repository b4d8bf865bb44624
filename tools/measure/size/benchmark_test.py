"""Tests of the size benchmark, against ratios that are known beforehand."""

import math
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from curves import share_of_bytes, size_at
from PIL import Image
from scoring import METRICS, Point, psnr

PSNR = next(metric for metric in METRICS if metric.name == "PSNR")
HERE = Path(__file__).parent


def curve(*points: tuple[int, float]) -> list[Point]:
    return [Point(size, {"PSNR": score}) for size, score in points]


class Curves(unittest.TestCase):
    def test_sizes_are_interpolated_geometrically(self) -> None:
        self.assertAlmostEqual(size_at(curve((100, 30), (400, 40)), PSNR, 35) or 0, 200)

    def test_levels_outside_the_curve_are_counted_and_left_out(self) -> None:
        levels = curve((50, 20), (400, 35), (800, 40), (900, 50))
        share = share_of_bytes([curve((100, 30), (400, 40))], [levels], PSNR)
        self.assertAlmostEqual(share.ratio, 0.5)
        self.assertEqual(share.spanned, 0.5)


class Command(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        example = Image.open(HERE.parents[2] / "testdata" / "example.png")
        example.resize((160, 160)).save(self.folder / "a picture.png")

    def benchmark(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        words = [sys.executable, "-B", str(HERE / "benchmark.py"), str(self.folder), *arguments]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    def test_psnr_of_an_error_of_one(self) -> None:
        black, nearly = (np.full((4, 4, 3), value, np.uint8) for value in (0, 1))
        self.assertAlmostEqual(psnr(black, nearly), 20 * math.log10(255))

    def test_a_file_written_twice_over_takes_twice_the_bytes(self) -> None:
        script = 'for i in 1 2; do cjpeg -quality "$0" "$1"; done >"$2"'
        svg = self.folder / "plot.svg"
        encoder = f"a<b=sh -c {shlex.quote(script)} {{q}} {{ppm}} {{jpg}}"
        cells = self.benchmark("--encoder", encoder, "--svg", str(svg)).stdout.split("|")
        ratios = [float(cell.split()[0]) for cell in cells if "%" in cell]
        self.assertTrue(ratios)
        for ratio in ratios:
            self.assertAlmostEqual(ratio, 2, delta=0.1)
        self.assertIn("a<b", ElementTree.parse(svg).getroot().itertext())

    def test_a_failing_encoder_is_named_with_its_image(self) -> None:
        done = self.benchmark("--encoder", "broken=false {ppm} {jpg} {q}")
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, r"^benchmark.py: .*a picture.png: false .* exited with 1")


if __name__ == "__main__":
    unittest.main()
