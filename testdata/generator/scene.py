"""Paints the example picture: a lake at sunset, with a balloon.

It has what is hard for a JPEG encoder: smooth gradients, fine texture, and sharp colored edges.
"""

import numpy as np
import numpy.typing as npt

Field = npt.NDArray[np.float64]
Pixels = npt.NDArray[np.uint8]
Color = tuple[float, float, float]

WIDTH, HEIGHT = 768, 512
OVERSAMPLING = 2
# Positions are in units of the picture's height, from its top left corner.
SHORE = 0.66
SUN_X, SUN_Y = 0.98, 0.385
Y, X = np.indices((HEIGHT * OVERSAMPLING, WIDTH * OVERSAMPLING)) / (HEIGHT * OVERSAMPLING)


def noise(x: Field, y: Field, seed: int, octaves: int = 5) -> Field:
    """Fractal value noise, from about -1 to 1."""
    lattice = np.random.RandomState(seed).uniform(-1, 1, (256, 256))
    total: Field = np.zeros(np.broadcast_shapes(x.shape, y.shape))
    for octave in range(octaves):
        u, v = x * 2**octave + 17.3 * octave, y * 2**octave + 5.7 * octave
        i, j = np.floor(u).astype(int), np.floor(v).astype(int)
        s, t = smooth(u - i), smooth(v - j)
        top = lattice[j % 256, i % 256] * (1 - s) + lattice[j % 256, (i + 1) % 256] * s
        j += 1
        bottom = lattice[j % 256, i % 256] * (1 - s) + lattice[j % 256, (i + 1) % 256] * s
        total += (top * (1 - t) + bottom * t) * 0.6 * 0.55**octave
    return total


def smooth(x: Field) -> Field:
    """Eases from 0 at x = 0 to 1 at x = 1."""
    t: Field = np.clip(x, 0, 1)
    return t * t * (3 - 2 * t)


def ramp(x: Field, stops: dict[float, Color]) -> Field:
    channels = [np.interp(x, list(stops), [c[i] for c in stops.values()]) for i in range(3)]
    return np.stack(channels, axis=-1)


def paint(canvas: Field, color: Field | Color, cover: Field | npt.NDArray[np.bool_]) -> None:
    canvas += (np.asarray(color) - canvas) * cover[..., None]


def sky() -> Field:
    canvas = ramp(Y, {0: (38, 72, 140), 0.2: (112, 128, 186), 0.36: (240, 170, 148),
                      0.5: (255, 200, 120)})
    distance = np.hypot(X - SUN_X, Y - SUN_Y)
    paint(canvas, (255, 222, 160), 0.9 * np.exp(-distance * 5.5))
    depth = 1 / np.maximum(0.62 - Y, 0.05)
    cloud = noise((X - 0.75) * depth * 1.6, depth * 4.5, seed=3, octaves=7)
    tint = ramp(cloud + 0.25 * distance, {0.15: (255, 226, 190), 0.45: (244, 160, 146),
                                          0.85: (112, 92, 136)})
    paint(canvas, tint, 0.85 * smooth(cloud * 3) * smooth((0.4 - Y) * 7))
    paint(canvas, (255, 250, 228), smooth((0.036 - distance) * 130))
    return canvas


def add_mountains(canvas: Field) -> None:
    ranges: list[tuple[float, float, Color]] = [
        (0.44, 0.20, (150, 126, 164)), (0.53, 0.17, (92, 86, 132)), (0.61, 0.10, (48, 62, 92))]
    for seed, (base, rise, color) in enumerate(ranges, start=20):
        valley = 1 - 0.8 * np.exp(-(((X[:1] - SUN_X) / 0.28) ** 2))
        crest = base - rise * valley * (0.5 + 0.6 * noise(X[:1] * 4, Y[:1], seed, octaves=7))
        rock = np.abs(noise(X * 13 + Y * 5, Y * 9, seed + 10, octaves=6))
        lit = np.clip(-np.gradient(rock, axis=1) * 30 * np.sign(SUN_X - X) * (valley - 0.2), -1, 1)
        face = np.asarray(color) + lit[..., None] * np.array([40, 24, 14])
        paint(face, (226, 168, 150), 0.55 * smooth((Y - base + 0.07) * 5))
        paint(canvas, face, Y > crest)


def add_forest(canvas: Field) -> None:
    random = np.random.RandomState(5)
    needles = noise(X * 210, Y * 260, seed=6, octaves=2)
    for x in random.uniform(0, 1.5, 330):
        height = (0.012 + 0.17 * abs(x - SUN_X) ** 1.5) * random.uniform(0.45, 1.1)
        near = np.s_[:, max(int((x - 0.05) * len(Y)), 0):int((x + 0.05) * len(Y))]
        down = Y[near] - SHORE + height
        reach = down * (0.17 + 0.07 * (down * 95 % 1)) * (1 + 0.7 * needles[near])
        green = np.array([random.uniform(18, 58), random.uniform(44, 70), 36])
        paint(canvas[near], green * (1 + 0.8 * needles[near][..., None]),
              (down > 0) & (np.abs(X[near] - x) < reach))


def add_balloon(canvas: Field) -> None:
    u, v = (X - 0.47) / 0.085, (Y - 0.19) / 0.085
    half_width = np.where(v < 0.5, np.sqrt(np.clip(1 - v * v, 1e-9, 1)), 0.866 - (v - 0.5) * 0.78)
    across = np.clip(u / np.maximum(half_width, 1e-9), -1, 1)
    gores = np.array([(222, 30, 36), (255, 206, 50), (222, 30, 36), (250, 240, 226)])
    cloth = gores[np.floor(np.arcsin(across) * 3.8 + 0.5).astype(int) % 4]
    light = 0.62 + 0.26 * across + 0.24 * np.sqrt(1 - across**2) - 0.06 * v
    paint(canvas, (40, 30, 30), (np.abs(np.abs(u) - 0.2 + (v - 1.3) * 0.3) < 0.014)
          & (v > 1.3) & (v < 1.6))
    paint(canvas, (96, 58, 30), (np.abs(u) < 0.13) & (v > 1.56) & (v < 1.76))
    paint(canvas, cloth * light[..., None], (np.abs(u) < half_width) & (v > -1) & (v < 1.33))


def add_lake(canvas: Field) -> None:
    out = np.maximum(Y - SHORE, 0)
    depth = 1 / (out + 0.09)
    ripple = noise((X - 0.75) * depth * 3, depth * 24, seed=9, octaves=4)
    rows = (SHORE - 0.002 - out * 1.55 + ripple * (0.004 + out * 0.12)) * len(Y)
    columns = (X + ripple * out * 0.04) * len(Y)
    water = canvas[np.clip(rows.astype(int), 0, len(Y) - 1),
                   np.clip(columns.astype(int), 0, X.shape[1] - 1)]
    paint(water, (16, 44, 76), 0.2 + out * 0.9 + ripple * 0.12)
    glitter = np.exp(-(((X - SUN_X) / (0.015 + out * 0.2)) ** 2)) * smooth(ripple * 4)
    paint(water, (255, 226, 170), 0.8 * glitter)
    paint(canvas, water, Y > SHORE)


def render() -> Pixels:
    canvas = sky()
    for add in (add_mountains, add_forest, add_balloon, add_lake):
        add(canvas)
    averaged = canvas.reshape(HEIGHT, OVERSAMPLING, WIDTH, OVERSAMPLING, 3).mean(axis=(1, 3))
    pixels: Pixels = np.clip(np.rint(averaged), 0, 255).astype(np.uint8)
    return pixels
