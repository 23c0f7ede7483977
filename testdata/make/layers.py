"""Pictures to chunks, by other people's encoders."""

import io
import struct
from collections.abc import Sequence

from container import Chunk, named, parse
from PIL import Image, ImageOps, TiffImagePlugin
from programs import run


def saved(image: Image.Image, image_format: str, **options: object) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, image_format, **options)
    return buffer.getvalue()


def convert(program: str, image: Image.Image, *options: str) -> list[Chunk]:
    return parse(run([program, *options, "in.pnm", "out.djvu"], {"in.pnm": saved(image, "PPM")}))


def jb2(mask: Image.Image) -> Chunk:
    return named(convert("cjb2", mask), "Sjbz")[0]


def shared_jb2(masks: Sequence[Image.Image]) -> tuple[Chunk, list[Chunk]]:
    """A shape dictionary, and masks that need it."""
    inputs = {f"p{number}.pbm": saved(mask, "PPM") for number, mask in enumerate(masks)}
    chunks = parse(run(["minidjvu", *inputs, "out.djvu"], inputs))
    return named(chunks, "Djbz")[0], named(chunks, "Sjbz")


def iw44(name: str, image: Image.Image, *options: str, slices: str = "74+13+10") -> list[Chunk]:
    return [(name, data) for _, data in named(convert("c44", image, "-slice", slices, *options), "BG44")]


def foreground(ink: Image.Image) -> Chunk:
    return iw44("FG44", ink.reduce(12), "-crcbfull", slices="100")[0]


def palette_page(picture: Image.Image) -> list[Chunk]:
    return convert("cpaldjvu", picture, "-dpi", "300")


def group4(mask: Image.Image) -> bytes:
    """Bare CCITT Group 4 data, in which black pixels are the set bits."""
    tiff = saved(ImageOps.invert(mask), "TIFF", compression="group4")
    tags = TiffImagePlugin.TiffImageFile(io.BytesIO(tiff)).tag_v2
    (start,) = tags[TiffImagePlugin.STRIPOFFSETS]
    (length,) = tags[TiffImagePlugin.STRIPBYTECOUNTS]
    return tiff[start : start + length]


def mmr(mask: Image.Image, stripe_rows: int | None = None) -> Chunk:
    width, height = mask.size
    if stripe_rows is None:
        return "Smmr", b"MMR\0" + struct.pack(">HH", width, height) + group4(mask)
    data = b"MMR\2" + struct.pack(">HHH", width, height, stripe_rows)
    for top in range(0, height, stripe_rows):
        stripe = group4(mask.crop((0, top, width, min(top + stripe_rows, height))))
        data += len(stripe).to_bytes(4) + stripe
    return "Smmr", data
