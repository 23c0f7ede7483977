"""A page's text."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arguments import Box, Extent, edges, sides, strings
from ._errors import Error
from ._values import Rect, Warning, Zone, to_warnings


class PageText:
    """The text layer of a page. It is empty if the page has none. `str()` gives the text."""

    def __init__(self, native: _native.PageText) -> None:
        self._native = native
        self._warnings = to_warnings(native.warnings())

    def __getstate__(self) -> object:
        return self._native.parts(), self._warnings

    def __setstate__(self, state: tuple[Any, list[Warning]]) -> None:
        parts, self._warnings = state
        self._native = _native.PageText.from_parts(*parts)

    def __str__(self) -> str:
        return self.plain()

    def __repr__(self) -> str:
        text = self.plain()
        return f"<djvukit.PageText {text[:40]!r}{'...' if len(text) > 40 else ''}>"

    @classmethod
    def from_lines(cls, page_size: Extent, lines: Iterable[Iterable[tuple[str, Box]]]) -> "PageText":
        """A new text layer, from lines of words, each word with its box on a page of that size."""
        rows = [[(strings(word=text)["word"], edges("a word's box", box)) for text, box in words] for words in lines]
        return cls(_native.PageText(sides("page_size", page_size), rows))

    @property
    def warnings(self) -> list[Warning]:
        """The damage that reading it worked around."""
        return list(self._warnings)

    def plain(self, *, join_hyphens: bool = False) -> str:
        """All the text, in lines and paragraphs. `join_hyphens` makes words whole that are broken across lines."""
        return self._native.plain(bool(join_hyphens))

    def lines(self) -> list[Zone]:
        """The lines with their boxes, in reading order, also where the page stores only words."""
        return [Zone("line", text, Rect(*bounds)) for text, bounds in self._native.lines()]

    def text_in(self, area: Box) -> str:
        """The text within a box."""
        return self._native.text_in(edges("area", area))

    def words(self) -> list[Zone]:
        """The words with their boxes, in reading order."""
        return [Zone(kind, text, Rect(*bounds)) for kind, text, bounds in self._native.words()]

    def zones(self) -> list[Zone]:
        """Zones of every kind, each before those within it."""
        return [Zone(kind, text, Rect(*bounds)) for kind, text, bounds in self._native.zones()]


@dataclass(frozen=True)
class OcrReport:
    """What OCR made of the pages, which count from 0.

    Attributes:
        texts: The new text of each page on which words were found.
        kept: The pages that were not read, since they have text.
        blank: The pages on which no word was found.
        failures: Why each of the others could not be read.
        warnings: The damage that was worked around.
    """

    texts: dict[int, PageText]
    kept: list[int]
    blank: list[int]
    failures: list[Error]
    warnings: list[Warning]
