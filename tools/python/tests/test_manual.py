"""The manual's examples, run as they are printed."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT, as_png, blocks_of, opened, saved, tagged
from distributed import LocalCluster
from PIL import Image
from pydicom.data import get_testdata_file

EXAMPLE = ROOT / "tools/examples/shrink_on_dask.py"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run_and_their_comments_on_shapes_are_true(page, pixels, tmp_path):
    photo = saved(Image.fromarray(pixels).resize((1200, 1600)), exif=tagged(6))
    for name in ("photo.jpg", "other.jpg"):
        (tmp_path / name).write_bytes(photo)
    (tmp_path / "camera.mjpg").write_bytes(photo * 2)
    Image.fromarray(pixels).save(tmp_path / "scan.tif", compression="jpeg")
    (tmp_path / "broken.jpg").write_bytes(photo[:9999])
    (tmp_path / "scan.dcm").symlink_to(get_testdata_file("JPGExtended.dcm", download=False))
    program = "".join(
        block
        for block in blocks_of(page)
        if block != EXAMPLE.read_text() and "import torch" not in block
    )
    program = re.sub(r"(?m)^(\w+) = .*# (\(\d[^)]*\)).*$", r"\g<0>\nassert \1.shape == \2", program)
    assert "huffjpeg.decode" in program
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_the_training_recipe_feeds_a_data_loader(pixels, tmp_path, pytestconfig):
    if not (python := pytestconfig.getoption("torch_python")):
        pytest.skip("needs --torch-python")
    for label, data in (("a", saved(pixels)), ("b", as_png(pixels))):
        (tmp_path / "train" / label).mkdir(parents=True)
        (tmp_path / "train" / label / "1.JPEG").write_bytes(data)
    blocks = blocks_of("docs/python.md")
    recipe = [each for each in blocks if "def training_sample" in each or "import torch" in each]
    program = "".join(recipe) + "for x, y in loader: print(*x.shape, x.dtype, *sorted(y.tolist()))"
    printed = subprocess.check_output([python, "-c", program], cwd=tmp_path, text=True)
    assert printed == "2 3 224 224 torch.float32 0 1\n"


def test_dask_shrinks_a_folder_on_two_workers_past_a_bad_file(pixels, tmp_path):
    assert EXAMPLE.read_text() in blocks_of("docs/python.md")
    (photos := tmp_path / "photos").mkdir()
    photo = saved(Image.fromarray(pixels).resize((2000, 1000)), exif=tagged(6))
    names = ["a.jpg", "b.JPG", "c.jpeg", "d.jpg"]
    for name in names:
        (photos / name).write_bytes(photo)
    (photos / "bad.jpg").write_bytes(photo[:9999])
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        command = [sys.executable, EXAMPLE, cluster.scheduler_address, photos]
        done = subprocess.run(
            [*command, tmp_path / "web"], capture_output=True, text=True, check=False
        )
        onto_itself = subprocess.run(
            [*command, photos], capture_output=True, text=True, check=False
        )
    assert done.returncode == 1
    assert re.fullmatch(r"'.*bad.jpg': .*cut off.*\n", done.stdout)
    made = {path.name: opened(path.read_bytes()).size for path in (tmp_path / "web").iterdir()}
    assert made == dict.fromkeys(names, (800, 1600))
    assert onto_itself.returncode == 1 and (photos / "a.jpg").read_bytes() == photo
