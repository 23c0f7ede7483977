"""Making a document from pictures."""

import io
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._document import PathLike, same_file
from ._errors import InvalidInputError
from ._image import Image
from ._text import PageText
from ._values import Bookmark, Mode, PageReport, Size, to_warnings

if TYPE_CHECKING:
    import numpy as np
    import PIL.Image
    from numpy.typing import NDArray

Picture: TypeAlias = "PathLike | bytes | Image | PIL.Image.Image | NDArray[np.uint8] | NDArray[np.bool_]"
TRUE_TO_BLACK = b"\xff" + bytes(255)
PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B")


@dataclass(frozen=True)
class NewPage:
    """A picture for `encode`, with what goes with it.

    Attributes:
        image: An image file's path or bytes, an `Image`, a Pillow image, or a NumPy array: grey or RGB in uint8, or
            booleans that are true for ink. A TIFF or a PDF may hold many pages; the label and the text go to its
            first.
        dpi: The resolution, in place of the file's.
        label: The name that viewers show in place of the page's number.
        text: The text layer. It is scaled to the picture if it was made for another size.
    """

    image: Picture
    dpi: int | None = None
    label: str | None = None
    text: PageText | None = None


def encode(
    pages: Iterable["NewPage | Picture"],
    path: PathLike,
    *,
    mode: Mode = "auto",
    lossy: bool = False,
    quality: int | None = None,
    photo_bytes: int | None = None,
    effort: Literal["fast", "normal"] = "normal",
    metadata: Mapping[str, str] | None = None,
    outline: Iterable[Bookmark] = (),
) -> list[PageReport]:
    """Write pictures as one document, which appears whole or not at all.

    Args:
        pages: The pictures, as `NewPage` describes them. They are taken one at a time, so a generator saves memory.
        path: The file to write.
        mode: The layers to code each page in.
        lossy: Let masks change a little, for a smaller file.
        quality: That of photos and backgrounds, from 0 to 100.
        photo_bytes: Code each photo page as well as this many bytes allow.
        effort: "fast" takes less time and a few more bytes.
        metadata: The title, the author and so on.
        outline: The bookmarks. The target "#3" is the third page.
    """
    if isinstance(pages, str | bytes | os.PathLike) or hasattr(pages, "shape"):
        raise TypeError("expected a list of pages: put a single one in brackets")
    options = {"mode": mode, "lossy": lossy, "quality": quality, "photo_bytes": photo_bytes, "effort": effort}
    builder = _native.DocumentBuilder(options, dict(metadata or {}), list(outline))
    for item in pages:
        page = item if isinstance(item, NewPage) else NewPage(item)
        if isinstance(page.image, str | os.PathLike) and same_file(page.image, path):
            raise InvalidInputError(f"will not overwrite the input {page.image}")
        builder.push(native_picture(page.image), page.dpi, page.label, page.text._native if page.text else None)
    return [
        PageReport(kind, Size(*size), dpi, to_warnings(warnings)) for kind, size, dpi, warnings in builder.save(path)
    ]


def native_picture(picture: Picture) -> PathLike | bytes | _native.Image:
    if isinstance(picture, str | bytes | os.PathLike):
        return picture
    if isinstance(picture, Image):
        return picture._native
    if "PIL.Image" in sys.modules:
        import PIL.Image

        if isinstance(picture, PIL.Image.Image):
            return from_pillow(picture)
    return from_array(memoryview(picture))  # type: ignore[arg-type]


def from_pillow(image: "PIL.Image.Image") -> bytes:
    """As a PNG, it is treated like any file: turned upright, laid over white, and its resolution kept."""
    file = io.BytesIO()
    storable = image if image.mode in PNG_MODES else image.convert("RGBA")
    storable.save(file, "PNG", compress_level=0, dpi=image.info.get("dpi"), exif=image.getexif())
    return file.getvalue()


def from_array(array: memoryview) -> _native.Image:
    match array.format, array.shape:
        case "?", (height, width):
            return _native.Image((width, height), "gray", array.tobytes().translate(TRUE_TO_BLACK)).to_format("bitonal")
        case "B", (height, width) | (height, width, 1):
            return _native.Image((width, height), "gray", array.tobytes())
        case "B", (height, width, 3):
            return _native.Image((width, height), "rgb", array.tobytes())
    raise InvalidInputError(f"an array must be bool or uint8, grey or RGB; this is {array.format!r} in {array.shape}")
