"""One page."""

from collections.abc import Callable

from . import _native
from ._annotations import Annotations, from_json
from ._arguments import LARGEST, Box, Extent, edges, optional, positive, sides, strings, whole, wrong_type
from ._errors import InvalidInputError
from ._image import Image, Mask, Rendered
from ._text import PageText
from ._values import Detail, Hit, Layer, Link, PixelFormat, Rect, Size, Warning, to_warnings

NOTEBOOK_SIDE = 1000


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
        width: float | None = None,
        height: float | None = None,
        fit: Extent | None = None,
        stretch: Extent | None = None,
        dpi: float | None = None,
        scale: float | None = None,
        region: Box | None = None,
        rotate: int = 0,
        layer: Layer = "color",
        detail: Detail = "exact",
        format: PixelFormat = "rgb",
    ) -> Rendered:
        """Draw the page, at its own size unless one of the first seven arguments is given.

        Fractions of pixels are rounded to the nearest.

        Args:
            subsample: Divide each side by this, rounding up.
            width: This many pixels wide; the height follows.
            height: This many pixels high; the width follows.
            fit: The largest size of the page's shape within this width and height, or this square.
            stretch: Exactly this width and height.
            dpi: This many pixels an inch.
            scale: This many times its own size in pixels.
            region: Only this part (left, top, right, bottom) of the scaled page.
            rotate: Clockwise degrees on top of the page's own rotation; a multiple of 90.
            layer: The layers to draw.
            detail: "draft" skips data that a small picture can hardly show.
            format: How the pixels are stored.
        """
        sizes = {"subsample": subsample, "width": width, "height": height, "fit": fit, "stretch": stretch, "dpi": dpi}
        if sum(size is not None for size in (*sizes.values(), scale)) > 1:
            raise InvalidInputError(f"give only one of {', '.join(sizes)} and scale")
        turn = whole("rotate", rotate, -LARGEST)
        asked = positive("scale", scale) * self.dpi if scale is not None else dpi and positive("dpi", dpi)
        # The library takes whole numbers, so any other factor becomes a size.
        if scale is not None:
            stretch = self._scaled("scale", positive("scale", scale), turn)
        elif dpi is not None and not positive("dpi", dpi).is_integer():
            stretch, dpi = self._scaled("dpi", float(dpi) / self.dpi, turn), None
        elif subsample is not None and not positive("subsample", subsample).is_integer():
            stretch, subsample = self._scaled("subsample", 1 / float(subsample), turn), None
        view = {
            **strings(layer=layer, detail=detail, format=format),
            "subsample": optional("subsample", subsample),
            "width": optional("width", width),
            "height": optional("height", height),
            "dpi": optional("dpi", dpi),
            "fit": None if fit is None else sides("fit", fit),
            "stretch": None if stretch is None else sides("stretch", stretch),
            "region": None if region is None else edges("region", region),
            "rotate": turn,
        }
        image, resolution, is_complete, warnings = self._document().render(self._index, view)
        return Rendered(image, is_complete, to_warnings(warnings), (asked, asked) if asked else resolution)

    def _scaled(self, name: str, factor: float, turn: int) -> list[int]:
        turned = self.size[::-1] if turn % 180 else self.size
        return [whole(f"a side at this {name}", max(side * factor, 1)) for side in turned]

    def thumbnail(self, size: Extent = 128) -> Image:
        """An RGB picture that fits in this width and height, or this square: the stored thumbnail, or else a draft."""
        image = self._document().thumbnail(self._index, sides("size", size))
        dpi = self.dpi * image.size()[0] / self.size.width
        return Image(image, (dpi, dpi))

    def _repr_png_(self) -> bytes:
        return self.render(fit=min(max(self.size), NOTEBOOK_SIDE))._repr_png_()

    def changed_pixels(self, other: "Page") -> Image:
        """A picture in which the pixels that differ between the two pages are red, and the others pale."""
        if not isinstance(other, Page):
            raise wrong_type("other", "a Page", other)
        return Image(
            self._document().changed_pixels(self._index, other._document(), other._index), (self.dpi, self.dpi)
        )

    def mask(self) -> Mask | None:
        """Its black-and-white layer, if it has one. No colour layer is decoded."""
        mask = self._document().mask(self._index)
        return None if mask is None else Mask(mask, self.dpi)

    def text(self) -> PageText:
        """Its text layer."""
        return PageText(self._document().text(self._index))

    def links(self) -> list[Link]:
        """The areas of it that lead somewhere."""
        links = self._document().links(self._index)
        return [Link(Rect(*bounds), target, page, comment) for bounds, target, page, comment in links]

    def annotations(self) -> Annotations:
        """Its links, highlights, notes and view settings, with those that all pages share."""
        text, warnings = self._document().annotations(self._index)
        return from_json(text, to_warnings(warnings))

    def search(
        self,
        phrase: str,
        *,
        ignore_accents: bool = False,
        match_case: bool = False,
        whole_words: bool = False,
        regex: bool = False,
    ) -> list[Hit]:
        """The matches of a phrase on it, across lines and hyphens. With `regex`, it is a pattern as for `grep`."""
        return self._search(query(phrase, regex, ignore_accents, match_case, whole_words))

    def _search(self, search: _native.Search) -> list[Hit]:
        hits = self._document().search(self._index, search)
        return [Hit(page, context, [Rect(*box) for box in boxes]) for page, context, boxes in hits]

    def check(self) -> list[Warning]:
        """Decode all of it, and list what is wrong."""
        return to_warnings(self._document().check_page(self._index))

    def __repr__(self) -> str:
        return f"<djvukit.Page {self._index}>"


def query(phrase: str, *flags: bool) -> _native.Search:
    return _native.Search(strings(phrase=phrase)["phrase"], *map(bool, flags))
