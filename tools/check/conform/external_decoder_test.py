"""Runs jpegconform on other programs: sound ones, and some that are made to fail."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ["HUFFJPEG_BUILD"])
SAMPLES = ROOT / "testdata/jpeg"
PLAIN = SAMPLES / "baseline_420.jpg"


def conform(*arguments, **options):
    command = [BUILD / "jpegconform", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def judged(decoder, *arguments):
    """The exit status, and the decoder's finding for each file's name."""
    run = conform("--json", "--decoder", decoder, *arguments)
    files = json.loads(run.stdout)["files"]
    return run.returncode, {Path(file["name"]).name: file["decoder"] for file in files}


def with_pillow(expression, output="PPM"):
    script = (
        "import sys, PIL.Image; image = PIL.Image.open(sys.argv[1]);"
        f"({expression}).save(sys.stdout.buffer, '{output}')"
    )
    return shlex.join([sys.executable, "-c", script, "{}"])


class ExternalDecoder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def verdict_of(self, decoder, *arguments):
        status, findings = judged(decoder, PLAIN, *arguments)
        return status, findings[PLAIN.name]["verdict"]

    def test_djpeg_is_exact_and_may_decline_what_is_optional(self):
        status, findings = judged("djpeg -pnm {}", SAMPLES)
        self.assertEqual(status, 0)
        self.assertEqual(findings["progressive_420.jpg"]["verdict"], "exact")
        self.assertEqual(findings["quirk_junk_and_fill.jpg"]["verdict"], "exact")
        self.assertIn(findings["12_bit_rgb.jpg"]["verdict"], ["unsupported", "exact"])

    def test_output_may_be_png_or_deep_and_input_may_be_standard_input(self):
        self.assertEqual(self.verdict_of(with_pillow("image", "PNG")), (0, "exact"))
        self.assertEqual(self.verdict_of("djpeg -pnm"), (0, "exact"))
        ours = shlex.join([str(BUILD / "jpegtool"), "decode", "{}", "-", "--format", "png"])
        status, findings = judged(
            ours, *SAMPLES.glob("12_bit*.jpg"), *SAMPLES.glob("lossless*.jpg")
        )
        self.assertEqual((status, [f["verdict"] for f in findings.values()]), (0, ["exact"] * 4))

    def test_the_tolerance_is_the_largest_error_that_passes(self):
        darker = with_pillow("image.point(lambda level: max(level - 3, 0))")
        self.assertEqual(self.verdict_of(darker), (1, "close"))
        self.assertEqual(self.verdict_of(darker, "--tolerance", "2"), (1, "close"))
        status, findings = judged(darker, PLAIN, "--tolerance", "3")
        self.assertEqual((status, findings[PLAIN.name]["largest_error"]), (0, 3))
        report = conform("--decoder", darker, "--tolerance", "3", PLAIN).stdout
        self.assertIn("baseline_420.jpg: tolerated: samples differ by up to 3", report)

    def test_each_way_of_failing_is_a_verdict(self):
        for decoder, verdict in {
            with_pillow("image.rotate(90, expand=True)"): "wrong",
            "false {}": "refused",
            "echo {}": "refused",
            "sh -c 'kill -SEGV $$' {}": "crashed",
            "yes {}": "wrong",
        }.items():
            self.assertEqual(self.verdict_of(decoder), (1, verdict), decoder)
        hanging = "sh -c 'sleep 600; true' {}"
        self.assertEqual(self.verdict_of(hanging, "--timeout", "0.2"), (1, "timed out"))

    def test_a_name_is_never_an_option_or_a_command(self):
        names = ["-outfile x.jpg", "a'; touch hit; '$(touch hit).jpg"]
        for name in names:
            shutil.copy(PLAIN, self.folder / name)
        for decoder in ["djpeg -pnm {}", """sh -c 'djpeg "$0" | cat' {}""", "sh -c 'djpeg # {}'"]:
            run = conform("--decoder", decoder, "--", *names, cwd=self.folder)
            self.assertIn("| all | 2 | 2 exact |", run.stdout)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), names)

    def test_a_command_that_cannot_run_is_bad_usage(self):
        for decoder, message in {
            "no-such-decoder {}": "cannot run no-such-decoder",
            "djpeg {} | cat": "not run by a shell",
            "djpeg 'a": "quote",
            "": "empty",
        }.items():
            run = conform("--decoder", decoder, PLAIN)
            self.assertEqual(run.returncode, 2)
            self.assertRegex(run.stderr, f"{message}|required")

    def test_the_matrix_is_written_with_its_reference_images(self):
        self.assertEqual(conform("--write-matrix", self.folder / "new").returncode, 0)
        jpegs = sorted((self.folder / "new").glob("*.jpg"))
        self.assertEqual(len(jpegs), 4968)
        for jpeg in jpegs[::97]:
            (reference,) = (p for p in map(jpeg.with_suffix, [".ppm", ".pgm"]) if p.exists())
            decoded = subprocess.run(["djpeg", "-pnm", jpeg], capture_output=True, check=True)
            self.assertEqual(reference.read_bytes(), decoded.stdout, jpeg.name)


if __name__ == "__main__":
    unittest.main()
