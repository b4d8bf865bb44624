"""Runs the manual's shell and C++ examples, and checks its links and its generated pages."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import c_reference
from PIL import Image

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "build"
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "testdata/README.md"])

# Other stages of .ci/run build and install the project. The benchmarks need outside photographs.
NOT_RUN = re.compile(
    r"^(tools/dev (?!run|conform)|\.ci/run|cmake |cpack |pip |tools/measure/|fit\b)(.*\\\n)*.*",
    re.MULTILINE,
)

AROUND_A_FRAGMENT = """#include <huffjpeg/huffjpeg.h>
const std::vector<std::uint8_t> gray(3 * 64 * 48, 128);
const std::uint8_t* const rgb = gray.data();
const int w = 64, h = 48;
const std::vector<std::uint8_t> photo = *huffjpeg::encode({rgb, w, h}), original = photo;
huffjpeg::Error report(const std::string& message) { return {.message = message}; }
void draw_on(huffjpeg::Image& image) { image.pixels[0] = 0; }
huffjpeg::Result<std::vector<std::uint8_t>> fragment() { FRAGMENT return photo; }
int main() { return fragment() ? 0 : 1; }"""


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def furnish(folder):
    """The files that the examples name, and a tools/dev that needs no build."""
    picture = Image.open(ROOT / "testdata/example.png").resize((960, 720))
    for name in ("photos", "scans", "more", "folder", "tools"):
        (folder / name).mkdir()
    for name in ("photo.png", "logo.png", "xray.png", "upload.jpg", "scan.jpg", "more/one.jpg"):
        picture.save(folder / name)
    for name in ("photos/a.jpg", "scans/a.jpg"):
        picture.convert("L").save(folder / name)
    picture.save(folder / "photo.jpg", quality=95)
    for name in ("README.md", "notes.txt"):
        shutil.copy(ROOT / "README.md", folder / name)
    (folder / "build").symlink_to(BUILD)
    (folder / "testdata").symlink_to(ROOT / "testdata")
    (folder / "tools/dev").write_text(
        '#!/bin/sh\nprogram=jpegtool; [ "$1" = run ] || program=jpegconform; shift; exec $program "$@"'
    )
    (folder / "tools/dev").chmod(0o755)


class Manual(unittest.TestCase):
    def assert_runs(self, script, folder):
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=folder,
            env=os.environ | {"PATH": f"{BUILD}:/usr/bin:/bin"},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(done.returncode, 0, done.stdout[-2000:] + done.stderr)

    def test_every_link_has_a_target(self):
        for page in PAGES:
            for link in re.findall(r"(?<!\[)\]\((?!https:)([^)]*)\)", prose(page)):
                with self.subTest(page=page.name, link=link):
                    path, _, anchor = link.partition("#")
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_the_readme_lists_every_page(self):
        readme = (ROOT / "README.md").read_text()
        for page in ROOT.glob("docs/*.md"):
            self.assertIn(f"(docs/{page.name})", readme)

    def test_the_generated_pages_are_current(self):
        self.assertEqual((ROOT / "docs/c-api.md").read_text(), c_reference.reference())
        self.assert_runs("jpegtool --markdown-page | diff - docs/options.md", ROOT)

    def test_every_command_of_tools_dev_that_is_named_exists(self):
        usage = subprocess.check_output([ROOT / "tools/dev", "help"], text=True)
        for page in PAGES:
            for command in re.findall(r"tools/dev (?!help)([a-z-]+)", page.read_text()):
                self.assertIn(f"\n  {command} ", usage, page.name)

    def test_the_shell_examples_run(self):
        for page in PAGES:
            for block in blocks(page, "sh"):
                script = NOT_RUN.sub("", block)
                with (
                    self.subTest(page=page.name, script=script),
                    tempfile.TemporaryDirectory() as folder,
                ):
                    if script.strip():
                        furnish(Path(folder))
                        self.assert_runs(script, folder)

    def test_the_cpp_fragments_compile_and_run(self):
        """Whole programs are in tools/examples/, and CTest runs those."""
        fragments = [each for page in PAGES for each in blocks(page, "cpp") if "main()" not in each]
        self.assertTrue(fragments)
        for fragment in fragments:
            with self.subTest(fragment), tempfile.TemporaryDirectory() as folder:
                Path(folder, "a.cpp").write_text(AROUND_A_FRAGMENT.replace("FRAGMENT", fragment))
                self.assert_runs(
                    f"g++ -std=c++20 -I'{ROOT}'/{{codec,huffman}}/include a.cpp "
                    f"'{BUILD}/libhuffjpeg.a' -lhwy -llcms2 && ./a.out",
                    folder,
                )


if __name__ == "__main__":
    unittest.main()
