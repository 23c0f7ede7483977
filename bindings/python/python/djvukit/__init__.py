"""Read, render, search, convert, create and edit DjVu documents.

    with djvukit.open("book.djvu") as document:
        pixels = numpy.asarray(document[0].render(dpi=150))

Pages count from 0. Boxes are in pixels of the page as displayed, from its top left corner.
"""

from . import _native
from ._annotations import Annotations, Area
from ._document import Document, find, open
from ._editor import Editor, merge
from ._encode import NewPage, encode
from ._errors import DamagedError, Error, InternalError, InvalidInputError, LimitExceededError, UnsupportedError
from ._image import Image, Mask, Rendered
from ._page import Page
from ._snapshot import Snapshot
from ._text import OcrReport, PageText
from ._values import (
    Bookmark,
    Difference,
    Hit,
    Limits,
    Link,
    OptimizeReport,
    PageReport,
    PdfReport,
    Placement,
    Rect,
    Size,
    Warning,
    Zone,
)

__version__: str = _native.VERSION

__all__ = [
    "Annotations",
    "Area",
    "Bookmark",
    "DamagedError",
    "Difference",
    "Document",
    "Editor",
    "Error",
    "Hit",
    "Image",
    "InternalError",
    "InvalidInputError",
    "LimitExceededError",
    "Limits",
    "Link",
    "Mask",
    "NewPage",
    "OcrReport",
    "OptimizeReport",
    "Page",
    "PageReport",
    "PageText",
    "PdfReport",
    "Placement",
    "Rect",
    "Rendered",
    "Size",
    "Snapshot",
    "UnsupportedError",
    "Warning",
    "Zone",
    "encode",
    "find",
    "merge",
    "open",
]
