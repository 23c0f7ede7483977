"""Plain values, which can be compared and pickled."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, NamedTuple

from ._errors import Error, InvalidInputError

Detail = Literal["exact", "draft"]
DocumentKind = Literal["single-page", "bundled", "indirect", "iw44"]
Layer = Literal["color", "black", "mask", "foreground", "background"]
Mode = Literal["auto", "bitonal", "photo", "layered", "palette"]
PixelFormat = Literal["bitonal", "gray", "rgb", "bgr", "rgba", "bgra"]
TextFormat = Literal["plain", "words", "hocr", "alto", "sexpr", "djvuxml"]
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


def warning_of(error: BaseException) -> Warning:
    """The failure of a part, for a list of warnings."""
    page, chunk = getattr(error, "page", None), getattr(error, "chunk", None)
    return Warning(page, chunk, str(error).removeprefix(f"{Warning(page, chunk, '')}: "))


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


def native_limits(limits: Limits | None) -> Limits:
    if not isinstance(limits := limits or Limits(), Limits):
        raise TypeError(f"limits must be a Limits, not {type(limits).__name__}")
    given = {name: value for name, value in vars(limits).items() if value is not None}
    for name, value in given.items():
        if not isinstance(value, Real) or not 0 <= float(value) <= 2**64:
            raise InvalidInputError(f"the limit {name} must be a number from 0 to 2**64, not {value!r}")
    return Limits(**{name: min(int(value), 2**64 - 1) for name, value in given.items()})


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
    """An entry of the outline. `page` is `None` if the target is not a page; only the target is written."""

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


@dataclass(frozen=True)
class OptimizeReport:
    """The bytes of all pages and shared parts before and after, and what was copied because it cannot be decoded."""

    before: int
    after: int
    warnings: list[Warning]


@dataclass(frozen=True)
class Difference:
    """One fact in which two snapshots differ. `page` is `None` for a fact of the whole document.

    `subject` is such as "pixels", "mask", "text" or "outline". A value is `None` where there is no such thing.
    """

    page: int | None
    subject: str
    before: str | None
    after: str | None
    description: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return self.description
