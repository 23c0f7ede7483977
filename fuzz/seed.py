#!/usr/bin/env python3
"""Fills fuzz/corpus with seeds made from testdata. Needs Pillow, and djvukit on the PATH or in DJVUKIT."""

import hashlib
import io
import os
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from PIL import Image

FUZZ = Path(__file__).resolve().parent
TESTDATA = FUZZ.parent / "testdata"
LARGEST_SEED = 20_000

Chunk = tuple[bytes, bytes]
Seed = tuple[str, bytes]


def djvukit(*words: object, stdin: bytes = b"") -> bytes:
    command = [os.environ.get("DJVUKIT", "djvukit"), *map(str, words)]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def expand(payload: bytes) -> bytes:
    return djvukit("decompress", "-", "--codec", "bzz", "-o", "-", stdin=payload)


def chunks(data: bytes) -> Iterator[Chunk]:
    while len(data) >= 8:
        end = 8 + int.from_bytes(data[4:8])
        yield data[:4], data[8:end]
        data = data[end + end % 2 :]


def forms(data: bytes) -> Iterator[list[Chunk]]:
    """The chunks of each form, nested ones included."""
    for name, payload in chunks(data):
        if name == b"FORM":
            yield list(chunks(payload[4:]))
            yield from forms(payload[4:])


def parts(*payloads: bytes) -> bytes:
    return b"".join(len(payload).to_bytes(2) + payload for payload in payloads)


def chunk_seeds(name: bytes, payload: bytes, dictionary: bytes) -> Iterator[Seed]:
    if name in (b"TXTz", b"ANTz", b"NAVM"):
        plain = expand(payload)
        yield from [("bzz", payload), ("lz", djvukit("compress", "-", "--codec", "lz", "-o", "-", stdin=plain))]
        yield {b"TXTz": ("text", b"\1" + plain), b"ANTz": ("annotations", b"\1" + plain)}.get(name, ("outline", plain))
    elif name == b"Sjbz":
        yield from [("jb2", parts(dictionary, payload)), ("zp", b"\xff" + payload[:200])]
        yield "mq_range", payload[20:200]
    elif name in (b"FG44", b"TH44"):
        yield "iw44", parts(payload)


def document_seeds(file: bytes) -> Iterator[Seed]:
    yield from [("document", file), ("rewrite", file), ("container", b"\0" + file)]
    dictionary = b""
    for form in forms(file[4:]):
        dictionary = dict(form).get(b"Djbz", dictionary)
        for name, payload in form:
            yield from chunk_seeds(name, payload, dictionary)
        if layer := [payload for name, payload in form if name in (b"BG44", b"PM44", b"BM44")]:
            yield "iw44", parts(*layer)
        if (directory := dict(form).get(b"DIRM")) and len(file) <= LARGEST_SEED:
            head = 3 + (4 * int.from_bytes(directory[1:3]) if directory[0] & 0x80 else 0)
            rest = file[24 + len(directory) + len(directory) % 2 :]
            yield "container", b"\1" + parts(directory[:head], expand(directory[head:]), rest)


def text_seeds(file: Path) -> Iterator[Seed]:
    for text_format in ("words", "hocr", "alto", "sexpr"):
        yield "import", djvukit("text", file, "--format", text_format)
    for command in ("outline", "annotations"):
        yield "import", djvukit(command, file, "--json")
    yield "snapshot", djvukit("snapshot", file)


def image_seeds() -> Iterator[Seed]:
    page = Image.open(io.BytesIO(djvukit("render", TESTDATA / "layered.djvu", "--format", "png", "-o", "-")))
    picture = page.convert("RGB").crop((20, 20, 57, 45))
    kinds: list[tuple[str, str, Mapping[str, object]]] = [
        ("PNG", "1 L I;16 P RGB RGBA", {}),
        ("JPEG", "L RGB CMYK", {}),
        ("JPEG", "RGB", {"progressive": True}),
        ("BMP", "1 P RGB", {}),
        ("PPM", "1 L RGB", {}),
        ("WEBP", "RGB", {}),
        ("WEBP", "RGBA", {"lossless": True}),
        ("TIFF", "1 L I;16 P RGB RGBA CMYK", {}),
        ("TIFF", "RGB", {"save_all": True, "append_images": [picture]}),
        *[("TIFF", "1", {"compression": name}) for name in ("group3", "group4", "tiff_ccitt", "packbits")],
        *[("TIFF", "RGB", {"compression": name}) for name in ("tiff_lzw", "tiff_adobe_deflate", "jpeg")],
    ]
    turned = Image.Exif()
    turned[0x0112] = 6
    for file_format, modes, options in kinds:
        for mode in modes.split():
            file = io.BytesIO()
            converted = picture.convert("L").convert(mode) if mode == "I;16" else picture.convert(mode)
            converted.save(file, file_format, dpi=(200, 200), exif=turned.tobytes(), **options)
            yield "image", file.getvalue()


def main() -> None:
    documents = [seed for file in sorted(TESTDATA.rglob("*.djvu")) for seed in document_seeds(file.read_bytes())]
    texts = [seed for name in ("layered.djvu", "book.djvu") for seed in text_seeds(TESTDATA / name)]
    for target, data in [*documents, *texts, *image_seeds()]:
        if len(data) <= LARGEST_SEED:
            folder = FUZZ / "corpus" / target
            folder.mkdir(parents=True, exist_ok=True)
            (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


if __name__ == "__main__":
    main()
