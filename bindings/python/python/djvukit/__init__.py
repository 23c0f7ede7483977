"""Read, render, search, convert and create DjVu documents.

    with djvukit.open("book.djvu") as document:
        pixels = numpy.asarray(document[0].render(dpi=150))

Pages count from 0. Boxes are in pixels of the page as displayed, from its top left corner.
"""

from . import _native
from ._document import Document, open
from ._encode import NewPage, encode
from ._errors import DamagedError, Error, InternalError, InvalidInputError, LimitExceededError, UnsupportedError
from ._image import Image, Mask, Rendered
from ._page import Page
from ._text import PageText
from ._values import Bookmark, Hit, Limits, Link, PageReport, PdfReport, Placement, Rect, Size, Warning, Zone

__version__: str = _native.VERSION

__all__ = [
    "Bookmark",
    "DamagedError",
    "Document",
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
    "Page",
    "PageReport",
    "PageText",
    "PdfReport",
    "Placement",
    "Rect",
    "Rendered",
    "Size",
    "UnsupportedError",
    "Warning",
    "Zone",
    "encode",
    "open",
]
