"""Plain values, which can be compared and pickled."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ._errors import Error

Detail = Literal["exact", "draft"]
DocumentKind = Literal["single-page", "bundled", "indirect", "iw44"]
Layer = Literal["color", "black", "mask", "foreground", "background"]
Mode = Literal["auto", "bitonal", "photo", "layered"]
PixelFormat = Literal["bitonal", "gray", "rgb", "bgr", "rgba", "bgra"]
ZoneKind = Literal["page", "column", "region", "para", "line", "word", "char"]

Edges = tuple[int, int, int, int]
Sides = tuple[int, int]
WarningFields = tuple[int | None, str | None, str]


class Size(NamedTuple):
    """A width and a height in pixels."""

    width: int
    height: int


class Rect(NamedTuple):
    """A box whose right and bottom edges are exclusive, as in Pillow."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass(frozen=True)
class Warning:
    """Something amiss that a call worked around. `page` counts from 0, while `str()` counts from 1."""

    page: int | None
    chunk: str | None
    message: str

    def __str__(self) -> str:
        page = None if self.page is None else f"page {self.page + 1}"
        return ": ".join(filter(None, (page, self.chunk, self.message)))


def to_warnings(fields: Iterable[WarningFields]) -> list[Warning]:
    return [Warning(*warning) for warning in fields]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on what a document may ask for. `None` keeps the default, which is above any real document."""

    page_pixels: int | None = None
    decode_bytes: int | None = None
    decode_work: int | None = None
    bzz_bytes: int | None = None
    content_bytes: int | None = None
    include_depth: int | None = None
    annotation_depth: int | None = None
    outline_depth: int | None = None
    text_depth: int | None = None


@dataclass(frozen=True)
class Zone:
    """A word, a line or another part of a page's text."""

    kind: ZoneKind
    text: str
    bounds: Rect


@dataclass(frozen=True)
class Hit:
    """A match of a search, with a few words around it, and one box for each line that it touches."""

    page: int
    context: str
    boxes: list[Rect]


@dataclass(frozen=True)
class Link:
    """An area that leads somewhere. `page` is `None` if the target is not a page of the document."""

    bounds: Rect
    target: str
    page: int | None
    comment: str


@dataclass
class Bookmark:
    """An entry of the outline. `page` is `None` if the target is not a page; `encode` reads only the target."""

    title: str
    target: str
    children: list["Bookmark"] = field(default_factory=list)
    page: int | None = None


@dataclass(frozen=True)
class Placement:
    """One use of a shape of a mask. It may lie partly or wholly off the page."""

    shape: int
    bounds: Rect


@dataclass(frozen=True)
class PageReport:
    """How `encode` coded a page, and what it had to assume."""

    mode: Mode
    size: Size
    dpi: int
    warnings: list[Warning]


@dataclass(frozen=True)
class PdfReport:
    """Why each page that is blank in a PDF could not be decoded, and the damage that cost less than a page."""

    failures: list[Error]
    warnings: list[Warning]
