import io
import tracemalloc

import numpy as np
import pytest
from conftest import opened, psnr, saved, tagged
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


def test_frombytes_works_as_before(jpeg, both_ways):
    def from_bytes(data):
        try:
            return Image.frombytes("RGB", (333, 250), data, "jpeg", "RGB", "")
        except ValueError as error:
            raise OSError(error) from None

    for data in (jpeg, jpeg[:9000], b"text"):
        without, with_plugin = both_ways(lambda data=data: from_bytes(data))
        assert without == with_plugin


def test_there_is_no_second_copy_of_the_picture(monkeypatch):
    image = opened(saved(np.zeros((4000, 500, 3), np.uint8)))
    monkeypatch.setattr(Image, "DECODERS", {})
    monkeypatch.delattr(Image.core, "jpeg_decoder")
    huffjpeg.pillow.register()
    tracemalloc.start()  # which sees NumPy's memory, and not Pillow's
    image.load()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000 * 500 * 4 / 10


@pytest.fixture
def saving(monkeypatch):
    """Gives the files that some options make without the plugin, and with it."""
    Image.preinit()
    monkeypatch.setattr(Image, "DECODERS", {})

    def run(image, registered_effort="balanced", **options):
        without = saved(image, **options)
        with monkeypatch.context() as patch:
            patch.setattr(Image, "SAVE", dict(Image.SAVE))
            huffjpeg.pillow.register(save=True, effort=registered_effort)
            return without, saved(image, **options)

    return run


def test_saving_uses_our_encoder_with_pillows_defaults(pixels, saving):
    without, with_plugin = saving(pixels)
    assert with_plugin == huffjpeg.encode(pixels, 75) and len(with_plugin) < len(without)
    without, with_plugin = saving(pixels, registered_effort="fast", quality=60, subsampling=1)
    assert without == with_plugin


def test_an_effort_given_to_save_replaces_the_registered_one(pixels, saving):
    _, with_plugin = saving(pixels, effort="best")
    assert with_plugin == huffjpeg.encode(pixels, 75, effort="best")
    with pytest.raises(ValueError, match="effort"):
        saving(pixels, effort="max")


def test_saving_writes_the_metadata_that_it_is_given(pixels, saving):
    options = {
        "exif": tagged(6),
        "dpi": (300, 200),
        "icc_profile": b"p" * 200,
        "comment": "é",
        "xmp": b"<x/>",
    }
    without, with_plugin = saving(
        pixels, quality=95, progressive=True, optimize=True, subsampling="4:4:4", **options
    )
    assert without != with_plugin and psnr(opened(with_plugin), pixels) > 35
    assert opened(with_plugin).info == opened(without).info


@pytest.mark.parametrize(
    "mode, options",
    [
        ("CMYK", {}),
        ("RGB", {"quality": "web_high"}),
        ("RGB", {"quality": 0}),
        ("RGB", {"qtables": [[7] * 64]}),
        ("RGB", {"keep_rgb": True}),
        ("RGB", {"restart_marker_rows": 1}),
        ("RGB", {"subsampling": "4:1:1"}),
    ],
)
def test_what_we_cannot_honor_is_saved_by_pillow(pixels, saving, mode, options):
    without, with_plugin = saving(Image.fromarray(pixels).convert(mode), **options)
    assert without == with_plugin
