"""The sample book's pictures, all computed."""

import math
from collections.abc import Iterator

import numpy as np
from container import Size
from numpy.typing import NDArray
from PIL import Image, ImageColor

Field = NDArray[np.float64]
Point = tuple[float, float]

SKY = {0.0: "#14284b", 0.3: "#35507e", 0.48: "#9a7f9c", 0.6: "#eda383", 0.7: "#fcdca0"}
# From far to near: the height of the foot, the height of the peaks, and the colour.
RIDGES = ((0.68, 0.05, "#b9899a"), (0.73, 0.05, "#83698f"), (0.79, 0.045, "#4f4c79"), (0.835, 0.03, "#283356"))
SHORE = 0.85


def rgb(color: str) -> Field:
    return np.array(ImageColor.getrgb(color), dtype=np.float64)


def blend(under: Field, over: Field, share: Field) -> Field:
    return under + (over - under) * np.clip(share, 0, 1)[..., None]


def skyline(x: Field, seed: int) -> Field:
    """Noise that has less weight at each finer scale."""
    random = np.random.default_rng(seed)
    counts = [5 * 2**octave for octave in range(6)]
    octaves = [np.interp(x, np.linspace(0, 1, n), random.uniform(-1, 1, n)) * 5 / n for n in counts]
    return np.asarray(np.sum(octaves, axis=0))


def landscape(size: Size) -> Image.Image:
    """Misty ridges at sunset, above a lake."""
    width, height = size
    x, y = np.meshgrid(np.linspace(0, 1, width), np.linspace(0, 1, height))
    stops = np.array([rgb(color) for color in SKY.values()])
    scene = np.stack([np.interp(y, list(SKY), channel) for channel in stops.T], axis=-1)
    from_sun = np.hypot(x - 0.64, (y - 0.615) * height / width)
    scene = blend(scene, rgb("#ffe2a8"), 0.8 * np.exp(-from_sun / 0.13))
    scene = blend(scene, rgb("#fff6dc"), (0.062 - from_sun) * width / 2)
    for seed, (foot, peaks, color) in enumerate(RIDGES, 11):
        depth = y - foot + peaks * skyline(x, seed)
        scene = blend(scene, blend(rgb(color), rgb("#f0bfa4"), np.minimum(depth * 4, 0.5)), depth * height / 1.5)
    ripple = np.sin(260 * np.sqrt(np.abs(y - SHORE)) + 3 * np.sin(9 * x + 70 * y)) * (y - SHORE) * 0.05
    rows = np.clip((SHORE - 1.1 * (y - SHORE) + ripple) * height, 0, height - 1).astype(int)
    columns = np.clip((x + 2 * ripple) * width, 0, width - 1).astype(int)
    lake = scene[rows, columns] * 0.62 + rgb("#14284b") * 0.34
    return Image.fromarray(blend(scene, lake, (y - SHORE) * height).round().astype(np.uint8))


def vista(size: Size) -> Image.Image:
    """The lower part of the landscape."""
    width, height = size
    tall = width * 10 // 7
    return landscape((width, tall)).crop((0, tall * 92 // 100 - height, width, tall * 92 // 100))


def rosette(center: Point, radius: float) -> Iterator[list[Point]]:
    """Rings of interlaced curves, as a rose engine would cut them."""
    for middle, swing, petals, laps in ((0.8, 0.2, 53, 6), (0.44, 0.16, 31, 5), (0.16, 0.12, 13, 3)):
        angles = np.linspace(0, 2 * math.pi * laps, 4000)
        distances = radius * (middle + swing * np.cos(angles * petals / laps))
        yield list(zip(center[0] + distances * np.cos(angles), center[1] + distances * np.sin(angles), strict=True))
