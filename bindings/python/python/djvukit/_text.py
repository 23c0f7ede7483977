"""A page's text."""

from collections.abc import Iterable

from . import _native
from ._values import Edges, Rect, Sides, Warning, Zone, to_warnings


class PageText:
    """The text layer of a page. It is empty if the page has none."""

    def __init__(self, native: _native.PageText) -> None:
        self._native = native

    @classmethod
    def from_lines(cls, page_size: Sides, lines: Iterable[Iterable[tuple[str, Edges]]]) -> "PageText":
        """A text layer for `NewPage`, from lines of words, each word with its box on a page of that size."""
        return cls(_native.PageText(page_size, [list(words) for words in lines]))

    @property
    def warnings(self) -> list[Warning]:
        """The damage that reading it worked around."""
        return to_warnings(self._native.warnings())

    def plain(self) -> str:
        """All the text, in lines and paragraphs."""
        return self._native.plain()

    def text_in(self, area: Edges) -> str:
        """The text within a box."""
        return self._native.text_in(area)

    def words(self) -> list[Zone]:
        """The words with their boxes, in reading order."""
        return [Zone(kind, text, Rect(*bounds)) for kind, text, bounds in self._native.words()]

    def zones(self) -> list[Zone]:
        """Zones of every kind, each before those within it."""
        return [Zone(kind, text, Rect(*bounds)) for kind, text, bounds in self._native.zones()]
