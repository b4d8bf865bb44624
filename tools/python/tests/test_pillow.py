import io

import numpy as np
import pytest
from conftest import opened, saved
from PIL import Image, ImageFile

import huffjpeg.pillow


@pytest.fixture
def both_ways(monkeypatch):
    """Gives the outcome of some work without the plugin, and with it."""

    def outcome(work):
        try:
            image = work()
            return image.mode, image.size, image.tobytes()
        except (OSError, SyntaxError) as error:
            return type(error), str(error).split("(")[0].split("<")[0]

    def run(work):
        monkeypatch.setattr(Image, "DECODERS", {})
        without = outcome(work)
        huffjpeg.pillow.register()
        return without, outcome(work)

    return run


def drafted(jpeg, mode, scale):
    image = opened(jpeg)
    image.draft(mode, (max(image.width // scale, 1), max(image.height // scale, 1)))
    return image


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_nothing_changes_in_any_draft(any_jpeg, both_ways):
    jpeg = any_jpeg.read_bytes()
    is_lossless = b"\xff\xc3" in jpeg[:200]
    for mode in (None, "L", "YCbCr"):
        for scale in (1, 2, 4, 8):
            without, with_plugin = both_ways(lambda m=mode, s=scale: drafted(jpeg, m, s))
            gains = is_lossless and without[0] is OSError  # Pillow cannot scale or convert those
            assert without == with_plugin or gains, (mode, scale)


@pytest.mark.parametrize(
    "mode, draft", [("RGB", None), ("RGB", "L"), ("RGB", "YCbCr"), ("L", None), ("CMYK", None)]
)
@pytest.mark.parametrize("scale", [1, 2, 4, 8])
def test_a_sound_file_never_reaches_pillows_decoder(pixels, monkeypatch, mode, draft, scale):
    jpeg = saved(Image.fromarray(pixels).convert(mode))
    monkeypatch.setattr(Image, "DECODERS", {})
    expected = drafted(jpeg, draft, scale).tobytes()
    monkeypatch.delattr(Image.core, "jpeg_decoder")
    huffjpeg.pillow.register()
    assert drafted(jpeg, draft, scale).tobytes() == expected


@pytest.mark.parametrize("tolerates", [False, True])
@pytest.mark.parametrize("progressive", [False, True])
def test_a_cut_file_fares_as_before(pixels, both_ways, monkeypatch, tolerates, progressive):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", tolerates)
    jpeg = saved(pixels, progressive=progressive)
    for size in [*range(600, len(jpeg), 997), len(jpeg) - 2, len(jpeg) - 1]:
        without, with_plugin = both_ways(lambda size=size: opened(jpeg[:size]))
        assert without == with_plugin, size


def test_each_picture_of_an_mpo_file_is_its_own(pixels, both_ways):
    file = io.BytesIO()
    more = [Image.fromarray(np.ascontiguousarray(pixels[::-1]))]
    Image.fromarray(pixels).save(file, "MPO", save_all=True, append_images=more)

    def second():
        image = opened(file.getvalue())
        image.load()
        image.seek(1)
        return image

    without, with_plugin = both_ways(second)
    assert without == with_plugin and without[0] == "RGB"
