"""What PDFium, the engine of Chrome, finds in PDF files. `browsers.rs` describes the commands."""

import sys
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pypdfium2  # type: ignore


def masks(file: str) -> None:
    for page in pypdfium2.PdfDocument(file):
        images = page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        print(*(zlib.crc32(np.packbits(image.get_bitmap().to_numpy() > 127, axis=1).tobytes()) for image in images))


def picture(job: str) -> None:
    dpi, file = job.split(":", 1)
    # A size is rounded up, which a rounding error must not trigger.
    bitmap = pypdfium2.PdfDocument(file)[0].render(scale=float(dpi) / 72 * (1 - 1e-6), rev_byteorder=True)
    with Path(f"{file}.ppm").open("wb") as output:
        output.write(f"P6\n{bitmap.width} {bitmap.height}\n255\n".encode())
        output.write(bitmap.to_numpy()[:, :, :3].tobytes())


def text(file: str) -> None:
    with Path(f"{file}.txt").open("w", encoding="utf-8") as output:
        for page in pypdfium2.PdfDocument(file):
            # PDFium marks a hyphen that it takes for a break in a word.
            print(page.get_textpage().get_text_range().replace("\ufffe", "-\n"), end="\f", file=output)


COMMANDS: dict[str, Callable[[str], None]] = {"masks": masks, "picture": picture, "text": text}

if __name__ == "__main__":
    for argument in sys.argv[2:]:
        COMMANDS[sys.argv[1]](argument)
