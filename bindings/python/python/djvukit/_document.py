"""Opening and reading a document."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Literal, Self, overload

from . import _native
from ._errors import InvalidInputError
from ._page import Page
from ._values import Bookmark, DocumentKind, Hit, Limits, PdfReport, Warning, to_warnings

PathLike = str | os.PathLike[str]
Source = PathLike | bytes | bytearray | memoryview | IO[bytes]


def open(source: Source, *, limits: Limits | None = None, cache_bytes: int | None = None) -> "Document":
    """Open a document, reading only its directory.

    Args:
        source: A path, the document's bytes, or a seekable binary file object. A file object is read as pages are
            needed, so it must stay open. An indirect document needs a path.
        limits: What the document may ask for.
        cache_bytes: The most memory for decoded layers, which make drawing a page again quick. Default: 256 MiB.
    """
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    if isinstance(source, bytearray | memoryview):
        source = bytes(source)
    elif isinstance(source, io.TextIOBase):
        raise InvalidInputError('the file is open as text: open it with "rb"')
    elif path is None and not isinstance(source, bytes) and not hasattr(source, "seek"):
        raise TypeError(f"expected a path, bytes or a seekable file object, not {type(source).__name__}")
    try:
        return Document(_native.Document(source, limits or Limits(), cache_bytes), path)
    except OSError as error:
        if path is not None and error.errno is not None:
            raise OSError(error.errno, os.strerror(error.errno), path) from None
        raise


class Document(Sequence[Page]):
    """An open document: a sequence of pages, and a context manager that closes it. Threads may share it."""

    def __init__(self, native: _native.Document, path: str | None) -> None:
        self._native: _native.Document | None = native
        self._path = None if path is None else Path(path).absolute()

    def _opened(self) -> _native.Document:
        if (native := self._native) is None:
            raise InvalidInputError("the document is closed")
        return native

    def close(self) -> None:
        """Release the file and the cache. A file object that was passed in stays open."""
        self._native = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return self._opened().page_count()

    @overload
    def __getitem__(self, index: int) -> Page: ...

    @overload
    def __getitem__(self, index: slice) -> list[Page]: ...

    def __getitem__(self, index: int | slice) -> Page | list[Page]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no page at index {index} of {len(self)}")
        return Page(self._opened, range(len(self))[index])

    def __repr__(self) -> str:
        return f"<djvukit.Document of {len(self)} pages>" if self._native else "<djvukit.Document, closed>"

    @property
    def kind(self) -> DocumentKind:
        """How it is stored."""
        return self._opened().kind()

    @property
    def warnings(self) -> list[Warning]:
        """The damage that opening worked around."""
        return to_warnings(self._opened().warnings())

    def metadata(self) -> dict[str, str]:
        """Its title, author and so on."""
        return self._opened().metadata()

    def outline(self) -> list[Bookmark]:
        """Its bookmarks, as a tree."""
        levels: list[list[Bookmark]] = [[]]
        for depth, title, target, page in self._opened().outline():
            bookmark = Bookmark(title, target, page=page)
            levels[depth].append(bookmark)
            levels[depth + 1 :] = [bookmark.children]
        return levels[0]

    def search(self, phrase: str, *, ignore_accents: bool = False) -> Iterator[Hit]:
        """The matches of a phrase, in any letter case. To get past damaged pages, call `Page.search` on each."""
        for page in self:
            yield from page.search(phrase, ignore_accents=ignore_accents)

    def check(self) -> list[Warning]:
        """List what is wrong with all that belongs to no one page. `Page.check` has the rest."""
        return to_warnings(self._opened().check())

    def write_pdf(
        self,
        path: PathLike,
        *,
        pages: Iterable[int] | None = None,
        quality: int | None = None,
        mask_codec: Literal["jbig2", "group4"] = "jbig2",
    ) -> PdfReport:
        """Write it as a compact, searchable PDF, which appears whole or not at all.

        Args:
            path: The file to write.
            pages: The indices of the pages, in the order wanted. Default: all.
            quality: The JPEG quality of colour layers, from 1 to 100. Masks are always exact.
            mask_codec: "group4" is larger, and is for readers that lack JBIG2.
        """
        if self._path is not None and same_file(self._path, path):
            raise InvalidInputError(f"will not overwrite the input {self._path}")
        indices = None if pages is None else [self[index].index for index in pages]
        failures, warnings = self._opened().write_pdf(path, indices, quality, mask_codec)
        return PdfReport(failures, to_warnings(warnings))


def same_file(one: PathLike, other: PathLike) -> bool:
    return Path(one).exists() and Path(other).exists() and Path(one).samefile(other)
