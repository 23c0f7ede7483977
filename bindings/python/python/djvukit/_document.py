"""Opening and reading a document."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Literal, Self, overload

from . import _fork, _native
from ._arguments import Pages, Progress, callback, optional, page_index, page_indices, strings, wrong_type
from ._errors import InvalidInputError
from ._files import Output, PathLike, PositionalFile, Source, Stamp, checked_output, path_of, stamp_of
from ._page import Page, query
from ._snapshot import Snapshot
from ._text import OcrReport, PageText
from ._values import (
    Bookmark,
    Difference,
    DocumentKind,
    Hit,
    Layer,
    Limits,
    OptimizeReport,
    PdfReport,
    TextFormat,
    Warning,
    native_limits,
    to_warnings,
    warning_of,
)


def open(
    source: Source, *, limits: Limits | None = None, cache_bytes: int | None = None, code_page: str | None = None
) -> "Document":
    """Open a document, reading only its directory.

    Args:
        source: A path, the document's bytes, or a seekable binary file object. A file object is read as pages are
            needed, so it must stay open. An indirect document needs a path.
        limits: What the document may ask for.
        cache_bytes: The most memory for decoded layers, which make drawing a page again quick. Default: 256 MiB.
        code_page: How to read text that is not UTF-8, such as "cp1251". Default: a guess.
    """
    if isinstance(source, bytearray | memoryview):
        source = bytes(source)
    elif isinstance(source, io.TextIOBase):
        raise InvalidInputError('the file is open as text: open it with "rb"')
    elif path_of(source) is None and not isinstance(source, bytes) and not hasattr(source, "seek"):
        raise TypeError(f"expected a path, bytes or a seekable file object, not {type(source).__name__}")
    if code_page is not None:
        strings(code_page=code_page)
    settings = native_limits(limits), optional("cache_bytes", cache_bytes, 0, 2**63), code_page
    if (path := path_of(source)) is None:
        origin = Origin(PositionalFile.around(source), None, *settings)
        return Document(origin.open(), None, origin)
    try:
        origin = Origin(path.absolute(), stamp_of(path), *settings)
        return Document(_native.Document(path, *settings, True), str(path), origin)
    except OSError as error:
        if error.errno is not None:
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
        raise


@dataclass(frozen=True)
class Origin:
    """All that it takes to open a document again."""

    source: object = None
    stamp: Stamp | None = None
    limits: Limits = field(default_factory=Limits)
    cache_bytes: int | None = None
    code_page: str | None = None

    def open(self, *, keep_open: bool = True) -> _native.Document:
        if isinstance(self.source, Path) and stamp_of(self.source) != self.stamp:
            raise OSError(f"{self.source} has changed since it was opened")
        return _native.Document(self.source, self.limits, self.cache_bytes, self.code_page, keep_open)


class Document(Sequence[Page]):
    """An open document: a sequence of pages, and a context manager that closes it.

    Threads and forked processes may share it. One that was opened by its path can be pickled, as can its pages.

    Where a method takes `pages`, those are indices, one index, a slice, or a string as the command has it, which counts
    from 1 and knows labels: "1,4-7,xii-". `progress` is called with the steps that are done and their total.
    """

    def __init__(self, native: _native.Document, path: str | None, origin: Origin | None = None) -> None:
        self._native: _native.Document | None = native
        self._path = None if path is None else Path(path).absolute()
        self._origin, self._era = origin or Origin(), _fork.era

    def _opened(self) -> _native.Document:
        if (native := self._native) is None:
            raise InvalidInputError("the document is closed")
        if self._era != _fork.era:
            native = self._native = self._origin.open()
            self._era = _fork.era
        return native

    def __reduce__(self) -> tuple[object, ...]:
        self._opened()
        if self._path is None:
            raise TypeError("a document and its pages can be pickled only if it was opened by its path")
        settings = {name: getattr(self._origin, name) for name in ("limits", "cache_bytes", "code_page")}
        return partial(open, **settings), (self._path,)

    def _files(self) -> list[Path]:
        """All that it is read from."""
        if self._path is None:
            return []
        return [self._path, *(self._path.resolve().parent / name for name in self._opened().files())]

    def _indices(self, pages: Pages | None) -> list[int]:
        return page_indices(pages, len(self), self._opened().select)

    def close(self) -> None:
        """Release the file and the cache. A file object that was passed in stays open."""
        self._native, self._origin = None, Origin()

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
        return Page(self._opened, page_index("a page", index, len(self)))

    def __repr__(self) -> str:
        return f"<djvukit.Document of {len(self)} pages>" if self._native else "<djvukit.Document, closed>"

    @property
    def path(self) -> Path | None:
        """The absolute path of its file, if it was opened by one."""
        return self._path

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

    def search(
        self,
        phrase: str,
        *,
        ignore_accents: bool = False,
        match_case: bool = False,
        whole_words: bool = False,
        regex: bool = False,
        progress: Progress | None = None,
    ) -> Iterator[Hit]:
        """The matches of a phrase, as for `Page.search`. To get past damaged pages, call that on each."""
        search, report = query(phrase, regex, ignore_accents, match_case, whole_words), callback(progress)
        for page in self:
            yield from page._search(search)
            if report is not None:
                report(page.index + 1, len(self))

    def check(self, *, pages: Pages | None = (), progress: Progress | None = None) -> list[Warning]:
        """List what is wrong with all that belongs to no one page, and with these pages: `None` is all of them."""
        return to_warnings(self._opened().check(self._indices(pages), callback(progress)))

    def text(
        self,
        format: TextFormat = "plain",
        *,
        pages: Pages | None = None,
        join_hyphens: bool = False,
        progress: Progress | None = None,
    ) -> str:
        """The text of the pages, as `write_text` writes it. A page whose text cannot be read raises its error."""
        file, kind = io.BytesIO(), strings(format=format)["format"]
        indices = self._indices(pages)
        failures, _ = _native.write_text(self._opened(), file, indices, kind, bool(join_hyphens), callback(progress))
        if failures:
            raise failures[0]
        return file.getvalue().decode()

    def write_text(
        self,
        path: Output | IO[str],
        format: TextFormat = "plain",
        *,
        pages: Pages | None = None,
        join_hyphens: bool = False,
        progress: Progress | None = None,
    ) -> list[Warning]:
        """Write the text of the pages in UTF-8, and list the damage. A page that cannot be read is left without text.

        Args:
            path: A file, which appears whole or not at all, or a file object.
            format: "plain" has a form feed after each page, and "words" a line of JSON for each word.
            pages: Default: all.
            join_hyphens: In plain text, make words whole that are broken across lines.
            progress: Called after each page.
        """
        if isinstance(path, io.TextIOBase):
            file = io.BytesIO()
            damage = self.write_text(file, format, pages=pages, join_hyphens=join_hyphens, progress=progress)
            path.write(file.getvalue().decode())
            return damage
        output, kind = checked_output(path, self._files()), strings(format=format)["format"]  # type: ignore[arg-type]
        indices, report = self._indices(pages), callback(progress)
        failures, warnings = _native.write_text(self._opened(), output, indices, kind, bool(join_hyphens), report)
        return [*map(warning_of, failures), *to_warnings(warnings)]

    def write_pdf(
        self,
        path: Output,
        *,
        pages: Pages | None = None,
        quality: int | None = None,
        mask_codec: Literal["jbig2", "group4"] = "jbig2",
        image_codec: Literal["jpeg2000", "jpeg"] = "jpeg2000",
        layer: Layer = "color",
        gray: bool = False,
        crop: bool = False,
        pdfa: bool = False,
        ocr: bool | str = False,
        progress: Progress | None = None,
    ) -> PdfReport:
        """Write it as a compact, searchable PDF.

        Args:
            path: A file, which appears whole or not at all, or a binary file object.
            pages: The pages, in the order wanted. Default: all.
            quality: That of colour layers, from 1 to 100. Masks are always exact.
            mask_codec: "group4" is larger, and is for readers that lack JBIG2.
            image_codec: "jpeg" is larger, and quicker to draw on slow readers.
            layer: The layers to keep. "black" suits e-readers and printers.
            gray: Turn colours into greys.
            crop: Cut off each page's margins.
            pdfa: Write PDF/A-2b, for archives.
            ocr: Give text to the pages that lack it: `True`, or Tesseract's languages, as in "rus+eng". A page on
                which that fails is among the warnings.
            progress: Called after each page; with OCR, first for that.
        """
        output, indices, reader = checked_output(path, self._files()), self._indices(pages), Reader.of(ocr)
        options = {
            **strings(mask_codec=mask_codec, image_codec=image_codec, layer=layer),
            **{"gray": bool(gray), "crop": bool(crop), "pdfa": bool(pdfa)},
            "pages": indices,
            "quality": optional("quality", quality, 1, 100),
        }
        read = reader.read(self, indices, False, progress) if reader else OcrReport({}, [], [], [], [])
        options["texts"] = {index: text._native for index, text in read.texts.items()}
        failures, warnings = _native.write_pdf(self._opened(), output, options, callback(progress))
        return PdfReport(failures, [*map(warning_of, read.failures), *to_warnings(warnings)])

    def optimize(self, path: Output, *, progress: Progress | None = None) -> OptimizeReport:
        """Write the same pixels and text in fewer bytes, to another file or to a binary file object."""
        output = checked_output(path, self._files())
        before, after, warnings = _native.optimize(self._opened(), output, callback(progress))
        return OptimizeReport(before, after, to_warnings(warnings))

    def ocr(
        self,
        path: Output | None = None,
        *,
        language: str = "eng",
        pages: Pages | None = None,
        redo: bool = False,
        progress: Progress | None = None,
    ) -> OcrReport:
        """Read the pages that lack text with the tesseract program. A page that fails does not stop the others.

        Args:
            path: Where to write the document with its new text, as for `Editor.save`; its own path replaces it.
                Without one, the text is only in the result.
            language: Tesseract's names, as in "rus+eng".
            pages: Default: all.
            redo: Read the pages that have text too.
            progress: Called after each page that is read.
        """
        from ._editor import Editor

        if path is not None:
            checked_output(path)
        read = Reader(language).read(self, pages, redo, progress)
        if path is not None:
            read.warnings.extend(Editor(self).set_text(read.texts).save(path))
        return read

    def snapshot(self, *, pages: Pages | None = None, progress: Progress | None = None) -> Snapshot:
        """Decode the pages, and give a fingerprint of what the document shows and holds."""
        text, (failures, warnings) = _native.snapshot(self._opened(), self._indices(pages), callback(progress))
        snapshot = Snapshot(text)
        snapshot.failures, snapshot.warnings = failures, to_warnings(warnings)
        return snapshot

    def diff(self, other: "Document | Snapshot", *, progress: Progress | None = None) -> list[Difference]:
        """What is different in another document, or in a snapshot. Pages are compared by their position."""
        if not isinstance(other, Document | Snapshot):
            raise wrong_type("other", "a Document or a Snapshot", other)
        theirs = other if isinstance(other, Snapshot) else other.snapshot(pages=slice(len(self)), progress=progress)
        return self.snapshot(pages=[it for it in theirs._pages if it < len(self)], progress=progress).diff(theirs)


class Reader:
    """Tesseract. It is made before any other work, so that a missing program or language is met at once."""

    def __init__(self, language: str) -> None:
        self._native = _native.OcrEngine(strings(language=language)["language"])

    @classmethod
    def of(cls, ocr: bool | str) -> Self | None:
        return cls(ocr if isinstance(ocr, str) else "eng") if ocr else None

    def read(self, document: Document, pages: Pages | None, redo: bool, progress: Progress | None) -> OcrReport:
        found = self._native.read(document._opened(), document._indices(pages), bool(redo), callback(progress))
        texts, kept, blank, (failures, warnings) = found
        return OcrReport(
            {page: PageText(it) for page, it in texts.items()}, kept, blank, failures, to_warnings(warnings)
        )


def find(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """The books among files and folders, as the command takes them.

    A folder stands for the .djvu and .djv files in and below it, in natural order. An indirect document counts once.
    """
    return [path for path, _ in books_in(paths)]


def books_in(paths: PathLike | Iterable[PathLike]) -> list[tuple[Path, int | None]]:
    return _native.find_books([paths] if isinstance(paths, str | os.PathLike) else list(paths))
