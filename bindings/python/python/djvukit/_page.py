"""One page."""

from collections.abc import Callable

from . import _native
from ._image import Image, Mask, Rendered
from ._text import PageText
from ._values import Detail, Edges, Hit, Layer, Link, PixelFormat, Rect, Sides, Size, Warning, to_warnings


class Page:
    """One page of a `Document`. Nothing is read until it is asked for, so a lost page fails only when it is used."""

    def __init__(self, document: Callable[[], _native.Document], index: int) -> None:
        self._document = document
        self._index = index

    @property
    def index(self) -> int:
        """Its place in the document, counting from 0."""
        return self._index

    @property
    def id(self) -> str:
        """The id by which links name it."""
        return self._document().page_names(self._index)[0] or ""

    @property
    def label(self) -> str | None:
        """Its label, such as "iv", if it has one."""
        return self._document().page_names(self._index)[1]

    @property
    def size(self) -> Size:
        """Its size in pixels as displayed, that is, after its rotation."""
        return Size(*self._document().page_geometry(self._index)[0])

    @property
    def dpi(self) -> int:
        """Its resolution in pixels per inch."""
        return self._document().page_geometry(self._index)[1]

    @property
    def rotation(self) -> int:
        """The clockwise degrees that it is turned by. Sizes, boxes and pictures have that applied already."""
        return self._document().page_geometry(self._index)[2]

    def render(
        self,
        *,
        subsample: int | None = None,
        width: int | None = None,
        height: int | None = None,
        fit: Sides | None = None,
        stretch: Sides | None = None,
        dpi: int | None = None,
        region: Edges | None = None,
        rotate: int = 0,
        layer: Layer = "color",
        detail: Detail = "exact",
        format: PixelFormat = "rgb",
    ) -> Rendered:
        """Draw the page, at its own size unless one of the first six arguments is given.

        Args:
            subsample: Divide each side by this, rounding up.
            width: This many pixels wide; the height follows.
            height: This many pixels high; the width follows.
            fit: The largest size of the page's shape within this width and height.
            stretch: Exactly this width and height.
            dpi: This many pixels an inch.
            region: Only this part (left, top, right, bottom) of the scaled page.
            rotate: Clockwise degrees on top of the page's own rotation; a multiple of 90.
            layer: The layers to draw.
            detail: "draft" skips data that a small picture can hardly show.
            format: How the pixels are stored.
        """
        scale = {"subsample": subsample, "width": width, "height": height, "fit": fit, "stretch": stretch, "dpi": dpi}
        view = {**scale, "region": region, "rotate": rotate, "layer": layer, "detail": detail, "format": format}
        image, is_complete, warnings = self._document().render(self._index, view)
        return Rendered(image, is_complete, to_warnings(warnings))

    def thumbnail(self, size: Sides) -> Image:
        """An RGB picture that fits in `size`: the stored thumbnail if there is one, and otherwise a draft."""
        return Image(self._document().thumbnail(self._index, size))

    def mask(self) -> Mask | None:
        """Its black-and-white layer, if it has one. No colour layer is decoded."""
        mask = self._document().mask(self._index)
        return None if mask is None else Mask(mask)

    def text(self) -> PageText:
        """Its text layer."""
        return PageText(self._document().text(self._index))

    def links(self) -> list[Link]:
        """The areas of it that lead somewhere."""
        links = self._document().links(self._index)
        return [Link(Rect(*bounds), target, page, comment) for bounds, target, page, comment in links]

    def search(self, phrase: str, *, ignore_accents: bool = False) -> list[Hit]:
        """The matches of a phrase on it, in any letter case."""
        hits = self._document().search(self._index, phrase, ignore_accents)
        return [Hit(page, context, [Rect(*box) for box in boxes]) for page, context, boxes in hits]

    def check(self) -> list[Warning]:
        """Decode all of it, and list what is wrong."""
        return to_warnings(self._document().check_page(self._index))

    def __repr__(self) -> str:
        return f"<djvukit.Page {self._index}>"
