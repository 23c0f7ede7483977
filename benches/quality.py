#!/usr/bin/env python3
"""Judges `djvukit encode` at its defaults, as `ddjvu` decodes it. Needs DjVuLibre, numpy, Pillow and SciPy.

`marks` counts the small windows whose stroke-sized detail comes out faint or unlike the scan's, since a page's mean
error would hide an erased word. `masks` holds the mask of each NAME_source.png to the ground truth in NAME_target.png.
"""

import argparse
import io
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

WINDOW_PIXELS = 15

Plane = NDArray[np.float64]


def run(*words: object) -> bytes:
    return subprocess.run(list(map(str, words)), check=True, stdout=subprocess.PIPE).stdout


def encode(image: Path, output: Path) -> None:
    run(os.environ.get("DJVUKIT", "djvukit"), "encode", "--quiet", image, "-o", output)


def decode(document: Path, *flags: str) -> Image.Image:
    return Image.open(io.BytesIO(run("ddjvu", *flags, "-subsample=1", document, "-")))


def detail(picture: Image.Image) -> Plane:
    gray: Plane = np.asarray(picture.convert("RGB")) @ np.array([0.299, 0.587, 0.114])
    return ndimage.gaussian_filter(gray, 0.8) - ndimage.gaussian_filter(gray, 2.5)


def lost_percent(scan: Image.Image, decoded: Image.Image) -> float:
    old, new = detail(scan), detail(decoded)
    energy, kept, shared = (ndimage.uniform_filter(it, WINDOW_PIXELS) for it in (old * old, new * new, old * new))
    is_marked = energy > max(0.3**2 * float(np.percentile(energy, 99.5)), 1.5**2)
    is_lost = (shared < 0.45 * energy) | (shared < 0.7 * np.sqrt(np.abs(energy * kept)))
    return 100 * int((is_marked & is_lost).sum()) / max(int(is_marked.sum()), 1)


def judge_marks(images: list[Path], work: Path) -> None:
    ours, pixels, theirs = work / "ours.djvu", work / "scan.ppm", work / "c44.djvu"
    losses, sizes = [], []
    for image in images:
        scan = Image.open(image).convert("RGB")
        scan.save(pixels)
        run("c44", pixels, theirs)
        encode(image, ours)
        losses.append(lost_percent(scan, decode(ours, "-format=ppm")))
        sizes.append(ours.stat().st_size / theirs.stat().st_size)
        print(f"{image.name}: {losses[-1]:.2f}% of the marks lost, in {sizes[-1]:.3f} of c44's bytes", flush=True)
    print(f"at most {max(losses):.2f}% lost, in a geometric mean of {statistics.geometric_mean(sizes):.3f}")


def judge_masks(images: list[Path], work: Path) -> None:
    ours, scores = work / "ours.djvu", []
    for image in images:
        truth = np.asarray(Image.open(image.with_name(image.name.replace("_source", "_target"))).convert("L")) < 128
        encode(image, ours)
        found = np.zeros_like(truth)
        if b"Sjbz" in run("djvudump", ours):
            found = np.asarray(decode(ours, "-format=pbm", "-mode=mask").convert("L")) < 128
        scores.append(200 * int((found & truth).sum()) / int(found.sum() + truth.sum()))
        print(f"{image.name}: F-measure {scores[-1]:.1f}", flush=True)
    print(f"a mean of {statistics.mean(scores):.1f}, and {min(scores):.1f} at worst")


def main() -> None:
    judges = {"marks": judge_marks, "masks": judge_masks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", choices=judges)
    parser.add_argument("images", nargs="+", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        judges[arguments.judge](arguments.images, Path(work))


if __name__ == "__main__":
    main()
