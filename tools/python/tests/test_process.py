"""The package in a process that has threads, forks, runs for long, or passes nonsense."""

import contextlib
import inspect
import itertools
import multiprocessing
import random
import re
import resource
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import as_png, opened, sample, saved
from numpy.testing import assert_array_equal

import huffjpeg
import huffjpeg.pillow


@pytest.mark.parametrize("name", ["decode", "encode", "recompress", "optimize", "transform"])
def test_another_thread_runs_during_a_call(pixels, name):
    large = np.tile(pixels, (6, 6, 1))
    argument = large if name == "encode" else saved(large)
    function = getattr(huffjpeg, name)
    function(argument)
    ticks, stop = [], threading.Event()

    def tick():
        while not stop.is_set():
            frame = sys._current_frames()[threading.main_thread().ident]
            ticks.append(frame.f_code.co_name)
            time.sleep(0.0001)

    before = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # the GIL now moves only when it is given up
    (thread := threading.Thread(target=tick)).start()
    try:
        for _ in range(1000):
            function(argument)
            if has_run := {"read", "encode", "run"} & set(ticks):
                break
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(before)
    assert has_run


def test_threads_with_other_options_do_not_disturb_each_other(jpeg):
    whole = np.asarray(opened(jpeg))

    def check(n):
        part = huffjpeg.decode(jpeg, crop=(n, 0, 40, 30), flip=n % 2)
        assert_array_equal(part, whole[:30, n : n + 40][:, :: -1 if n % 2 else 1])
        assert huffjpeg.encode(part, 30 + n % 70, effort="fast") == saved(part, quality=30 + n % 70)

    with ThreadPoolExecutor(4) as pool:
        assert len(list(pool.map(check, range(290)))) == 290


def use_threads(jpeg):
    huffjpeg.decode_batch([jpeg] * 4, size=(9, 9), threads=2)
    return huffjpeg.encode(huffjpeg.decode(jpeg, threads=2), threads=2), huffjpeg.decode(jpeg).sum()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_works_though_it_was_forked_in_the_middle_of_calls(pixels):
    jpeg = saved(np.tile(pixels, (3, 3, 1)))
    expected, stop = use_threads(jpeg), threading.Event()

    def keep_busy():
        while not stop.is_set():
            use_threads(jpeg)

    (thread := threading.Thread(target=keep_busy)).start()
    try:
        for _ in range(8):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert pool.apply_async(use_threads, [jpeg]).get(timeout=120) == expected
    finally:
        stop.set()
        thread.join()


@pytest.mark.filterwarnings("ignore")
def test_no_mix_of_odd_arguments_does_worse_than_raise():
    jpeg = sample("metadata").read_bytes()
    image = np.zeros((61, 44, 3), np.uint8)
    numbers = [0, 1, -1, 2, 9, 90, 65535, 2**31 - 1, -(2**31), 2**63 - 1, 2**64, 0.5, np.nan]
    odd = [
        *numbers,
        *[None, True, "", "raw", "CMYK", "best", "4:2:2", "rgb", "bilinear", b"", b"II*\0", jpeg],
        *[(), [jpeg], {}, object(), range(10**12), np.uint16, huffjpeg.Limits(max_memory=2**62)],
        *[image, image[::-1], image[:, ::-1], image[:0], image[..., 0], image.astype("u2")],
        *[image.astype(object), np.ma.array(image), np.array(3), memoryview(image)[::2]],
        np.lib.stride_tricks.as_strided(image, strides=(1, 3, 1)),
        np.ndarray(image.shape, "u2", bytearray(2 * image.size + 1), 1),
    ]
    rng = random.Random(1)
    worked = 0
    for _ in range(12000):
        name = rng.choice(
            [
                "decode",
                "encode",
                "probe",
                "recompress",
                "optimize",
                "transform",
                "resize",
                "coefficients",
                "decode_planes",
            ]
        )
        function = getattr(huffjpeg, name)
        first, *others = inspect.signature(function).parameters
        options = {first: image if name in ("encode", "resize") else jpeg}
        for option in rng.sample([first, *others], rng.randint(1, 2)):
            sides = {"crop": 4, "background": 3, "size": 2, "fit": 2, "fill": 2}.get(option)
            box = [rng.choice(numbers[:6] + numbers[7:]) for _ in range(sides or 0)]
            options[option] = box if box and rng.random() < 0.8 else rng.choice(odd)
        with contextlib.suppress(TypeError, ValueError, OSError, huffjpeg.Error):
            function(**options)
            worked += 1
    assert 500 < worked < 11000


@pytest.mark.parametrize("name", ["encode", "recompress", "optimize"])
def test_a_signals_handler_runs_during_a_long_call_and_can_end_it(name, monkeypatch):
    noise = np.random.default_rng(0).integers(0, 256, (1500, 1500, 3), np.uint8)
    argument = noise if name == "encode" else saved(noise, quality=98)
    options = {"progressive": True} if name == "optimize" else {"effort": "best"}
    interrupted = []

    def handler(_, frame):
        if (
            frame.f_code.co_name == "_interruptions" and not interrupted
        ):  # and so inside the library
            interrupted.append(True)
            raise KeyboardInterrupt

    monkeypatch.setattr(huffjpeg._native, "_RESUME_INTERVAL", 0)
    monkeypatch.setattr(huffjpeg._encode, "_idle", [])
    before = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        with pytest.raises(KeyboardInterrupt):
            getattr(huffjpeg, name)(argument, **options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert huffjpeg.encode(noise[:9, :9])


def test_every_argument_is_in_its_docstring():
    public = [getattr(huffjpeg, name) for name in huffjpeg.__all__]
    for function in [*filter(inspect.isfunction, public), huffjpeg.pillow.register]:
        headings = re.findall(r"(?m)^((?:\w+,\s+)*\w+):", inspect.getdoc(function))
        assert set(inspect.signature(function).parameters) <= set(
            re.findall(r"\w+", " ".join(headings))
        )


def test_help_shows_the_names_of_types_and_not_their_expansions():
    public = [getattr(huffjpeg, name) for name in huffjpeg.__all__]
    for function in filter(inspect.isfunction, public):
        for parameter in inspect.signature(function).parameters.values():
            assert len(str(parameter)) < 100, function


def test_mypy_sees_a_misspelled_name_and_the_plugins(tmp_path):
    program = "import huffjpeg\nhuffjpeg.pillow.register()\nhuffjpeg.dekode"
    # In this process, mypy would change the settings of the garbage collector.
    mypy = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path, "--config-file=", "-c", program]
    report = subprocess.run(mypy, capture_output=True, text=True, check=False).stdout
    assert 'has no attribute "dekode"' in report and "Found 1 error" in report


def test_idle_contexts_share_one_limit_on_their_memory(monkeypatch):
    monkeypatch.setattr(huffjpeg._native, "_MOST_PIXELS_KEPT", 100 * 100)
    monkeypatch.setattr(huffjpeg._decode, "_idle", idle := [])

    def decode(side):
        huffjpeg.decode(saved(np.zeros((side, side, 3), np.uint8)))

    decode(101)
    assert not idle
    decode(80)
    [first] = idle
    decode(16)  # reuses the context, which still has memory for 80x80
    assert idle == [first]
    huffjpeg._native.Context({}).leave(idle, 61 * 61)
    assert idle == [first]
    huffjpeg._native.Context({}).leave(idle, 60 * 60)
    assert len(idle) == 2


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_is_flat_over_100000_calls_of_which_a_tenth_fail():
    image = np.zeros((16, 16, 3), np.uint8)
    jpeg, png = saved(image), as_png(image)
    sound = [
        lambda: huffjpeg.decode(jpeg),
        lambda: huffjpeg.decode(bytearray(jpeg), out=image),
        lambda: huffjpeg.decode(jpeg, size=(9, 9), threads=2),
        lambda: huffjpeg.decode_batch([jpeg], size=(9, 9)),
        lambda: huffjpeg.encode(image, effort="fast"),
        lambda: huffjpeg.probe(jpeg),
        lambda: huffjpeg.recompress(jpeg, effort="fast"),
        lambda: huffjpeg.optimize(jpeg),
        lambda: huffjpeg.transform(jpeg, rotate=90),
        lambda: huffjpeg.decode_batch(
            [jpeg, png], fill=(9, 9), std=1, layout="CHW", fallback=opened, threads=1
        ),
        lambda: huffjpeg.encode(opened(jpeg), metadata_from=jpeg, comment="a", dpi=9),
        lambda: huffjpeg.encode_planes(*huffjpeg.decode_planes(jpeg)),
        lambda: huffjpeg.coefficients(jpeg),
        lambda: huffjpeg.resize(image, size=(9, 9)),
        lambda: list(huffjpeg.frames(jpeg * 2)),
    ]
    failing = [
        lambda: huffjpeg.decode(jpeg[:-9]),
        lambda: huffjpeg.decode(jpeg, out=image[1:]),
        lambda: huffjpeg.decode_batch([b""], size=(9, 9)),
        lambda: huffjpeg.encode(image, 0),
        lambda: huffjpeg.optimize(jpeg[:99]),
        lambda: list(huffjpeg.frames(jpeg[:-9])),
        lambda: huffjpeg.decode_batch([b"a"], size=(9, 9), fallback=opened),
    ]

    calls = itertools.cycle(sound)

    def run(rounds):
        for number in range(rounds):
            for call in itertools.islice(calls, 9):
                call()
            with pytest.raises((huffjpeg.Error, ValueError)):
                failing[number % len(failing)]()

    run(500)
    before = resident_bytes()
    run(10_000)
    assert resident_bytes() - before < 1_000_000  # ten bytes a call
