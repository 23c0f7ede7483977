"""Changing and joining documents."""

import os
import tempfile
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Literal, Self, TypeAlias, TypeGuard, cast

from . import _native
from ._annotations import Annotations, Area, to_json
from ._arguments import (
    LARGEST,
    Pages,
    Progress,
    callback,
    entries,
    page_index,
    page_indices,
    strings,
    whole,
    wrong_type,
)
from ._document import Document, open
from ._errors import InvalidInputError
from ._files import Output, Source, checked_output, contents, names_pdf, path_of, stamp_of
from ._text import PageText
from ._values import Bookmark, Warning, WarningFields, to_warnings, warning_of

File: TypeAlias = Source | IO[str]
Removable = Literal["text", "annotations", "labels", "backgrounds", "outline", "metadata", "thumbnails"]
LOCK_POLL_SECONDS = 0.05


class Editor:
    """A document being changed. Nothing is written until `save`, and pictures are never coded again.

    Each call sees the pages as the one before left them, and links and bookmarks follow their pages. Where a call
    takes a file, that is a path, bytes or a file object, in any format that `djvukit edit` reads.
    """

    def __init__(self, source: Document | Source) -> None:
        document = opened(source)
        self._path, self._stamp, self._limits = document.path, document._origin.stamp, document._origin.limits
        self._inputs = document._files()
        self._native = _native.Editor(document._opened())

    def __len__(self) -> int:
        return self._native.page_count()

    def __repr__(self) -> str:
        return f"<djvukit.Editor of {len(self)} pages>"

    def _indices(self, pages: Pages | None) -> list[int]:
        return page_indices(pages, len(self), self._native.select)

    def _each(self, pages: Pages | None) -> list[int]:
        return sorted(set(self._indices(pages)))

    def keep(self, pages: Pages) -> Self:
        """Keep only these pages, in this order. A page may be named more than once."""
        self._native.keep(self._indices(pages))
        return self

    def delete(self, pages: Pages) -> Self:
        """Delete these pages. At least one must stay."""
        self._native.delete(self._indices(pages))
        return self

    def insert(self, index: int, source: Document | Source) -> Self:
        """Insert the pages and the bookmarks of a document, so that its first page gets this index."""
        return self._add(index if index == len(self) else page_index("index", index, len(self)), source)

    def append(self, source: Document | Source) -> Self:
        """Add a document at the end. Its metadata is taken if there is none yet."""
        return self._add(None, source)

    def _add(self, index: int | None, source: Document | Source) -> Self:
        document = opened(source)
        # A process may have as few as 256 files open, and a book may be joined from a file for each page.
        is_own_file = document is not source and document.path is not None
        self._native.insert(index, document._origin.open(keep_open=False) if is_own_file else document._opened())
        self._inputs += document._files()
        return self

    def rotate(self, degrees: int, pages: Pages | None = None) -> Self:
        """Turn pages clockwise by a multiple of 90 degrees, with their text and links."""
        self._native.rotate(self._each(pages), whole("degrees", degrees, -LARGEST))
        return self

    def set_dpi(self, dpi: float, pages: Pages | None = None) -> Self:
        """Set the resolution of pages. It changes their size on paper only."""
        self._native.set_dpi(self._each(pages), whole("dpi", dpi, 25, 6000))
        return self

    def set_labels(self, labels: str | Iterable[str | None] | Mapping[int, str | None]) -> Self:
        """Label the pages: by ranges as in "Cover,i-xii,1-", one after another from the first, or by index."""
        if isinstance(labels, str):
            self._native.set_labels(labels)
            return self
        given = labels.items() if isinstance(labels, Mapping) else enumerate(labels)
        for index, label in [(page_index("labels", page, len(self)), label) for page, label in given]:
            self._native.set_label(index, None if label is None else str(label))
        return self

    def set_text(self, text: PageText | Mapping[int, PageText] | File, pages: Pages | None = None) -> Self:
        """Replace the text layers of pages. Boxes are scaled to each page.

        Args:
            text: A `PageText`, one for each of some indices, or a file of hOCR, ALTO, PAGE XML, DjVuXML, Tesseract's
                TSV, JSON lines or s-expressions.
            pages: The pages that it is for, unless it says so itself.
        """
        if isinstance(text, PageText):
            text = dict.fromkeys(self._required(pages, "text"), text)
        if not isinstance(text, Mapping):
            self._native.import_text(contents("text", text), None if pages is None else self._indices(pages))
            return self
        for index, it in [(page_index("text", page, len(self)), it) for page, it in text.items()]:
            if not isinstance(it, PageText):
                raise wrong_type("each text", "a PageText", it)
            self._native.set_text(index, it._native)
        return self

    def set_annotations(self, annotations: Annotations | Iterable[Area] | File, pages: Pages | None = None) -> Self:
        """Replace the annotations of `pages`. A file of JSON, DjVuXML or s-expressions may name its pages itself."""
        if is_file(annotations):
            data, indices = contents("annotations", annotations), None if pages is None else self._indices(pages)
        else:
            given = cast(Annotations | Iterable[Area], annotations)
            given = given if isinstance(given, Annotations) else list(given)
            data, indices = to_json(dict.fromkeys(self._required(pages, "annotations"), given)), None
        self._native.import_annotations(data, indices)
        return self

    def _required(self, pages: Pages | None, subject: str) -> list[int]:
        if pages is None and len(self) > 1:
            raise InvalidInputError(f"pages must say which pages get the {subject}")
        return self._each(pages)

    def set_outline(self, outline: Iterable[Bookmark] | File) -> Self:
        """Replace the bookmarks. A file holds JSON, s-expressions, or indented lines of a title and a page."""
        self._native.set_outline(native_outline(outline))
        return self

    def prune_outline(self) -> Self:
        """Remove the bookmarks of the pages that have been deleted so far."""
        self._native.prune_outline()
        return self

    def metadata(self) -> dict[str, str]:
        """The metadata as it is now."""
        return self._native.metadata()

    def set_metadata(self, metadata: Mapping[str, object] | File) -> Self:
        """Replace the metadata. A file holds JSON, or lines such as "Title: Walden"."""
        self._native.set_metadata(native_metadata(metadata))
        return self

    def update_metadata(self, metadata: Mapping[str, object]) -> Self:
        """Set these entries and keep the others. `None` removes one."""
        return self.set_metadata({**self.metadata(), **metadata})

    def set_thumbnails(self, size: int = 128) -> Self:
        """Store new thumbnails, with this many pixels on the longer side."""
        self._native.set_thumbnails(whole("size", size, 16, 512))
        return self

    def remove(self, what: Removable, pages: Pages | None = None) -> Self:
        """Remove one kind of content. Text, annotations, labels and backgrounds can go from some pages only."""
        self._native.remove(strings(what=what)["what"], self._each(pages))
        return self

    def save(
        self,
        path: Output | None = None,
        *,
        indirect: bool = False,
        repair: bool = False,
        progress: Progress | None = None,
    ) -> list[Warning]:
        """Write the result, whole or not at all, and list what could not be carried over.

        Args:
            path: A file or a file object. A name that ends in .pdf gives a PDF. Without one, or with the document's
                own, the document is replaced; that fails if its file has changed since it was opened. An indirect
                document can be replaced once by each editor.
            indirect: Write an index, with a file beside it for each page. `path` may then be a folder.
            repair: Decode everything, and leave out what is damaged. Without it, a save in place fails rather than
                lose anything.
            progress: Called with the steps that are done, and their total.
        """
        own, target, progress = self._path, path_of(path), callback(progress)
        if path is None and own is None:
            raise InvalidInputError("path is needed, since the document was not opened from one")
        if own is not None and (path is None or (target is not None and own.resolve() == target.resolve())):
            return to_warnings(self._replace(own, indirect, repair, progress))
        assert path is not None
        self._native.prepare(repair, False)
        checked_output(path, self._inputs)
        if indirect:
            if target is None or names_pdf(path):
                raise InvalidInputError("an indirect document is several DjVu files: path must be a folder or an index")
            checked_output(target / "index.djvu", self._inputs)
            return to_warnings(self._native.save_indirect(os.fspath(path), progress))  # type: ignore[arg-type]
        if not names_pdf(path):
            return to_warnings(self._native.write(path, progress))
        with tempfile.TemporaryFile() as spool:
            warnings = to_warnings(self._native.write(spool, None))
            report = open(spool, limits=self._limits).write_pdf(path, progress=progress)
        return warnings + [warning_of(failure) for failure in report.failures] + report.warnings

    def _replace(self, path: Path, indirect: bool, repair: bool, progress: Progress | None) -> list[WarningFields]:
        self._native.prepare(repair, True)
        while (held := _native.HeldFile.take(path, self._limits)) is None:
            time.sleep(LOCK_POLL_SECONDS)
        try:
            if stamp_of(path) != self._stamp:
                raise OSError(f"{path} has changed since it was opened, so the edit was not saved")
            warnings = self._native.replace(held, indirect, progress)
            self._stamp = stamp_of(path)
            return warnings
        finally:
            held.release()


def merge(
    sources: Iterable[Document | Source], path: Output, *, repair: bool = False, progress: Progress | None = None
) -> list[Warning]:
    """Join documents into one, with their text, labels, links and outlines. The rest is as for `Editor.save`."""
    if isinstance(sources, Document) or is_file(sources):
        raise wrong_type("sources", "a list of documents", sources)
    documents = iter(sources)
    if (first := next(documents, None)) is None:
        raise InvalidInputError("sources must hold at least one document")
    editor = Editor(first)
    for document in documents:
        editor.append(document)
    return editor.save(checked_output(path, editor._inputs), repair=repair, progress=progress)


def opened(source: Document | Source) -> Document:
    return source if isinstance(source, Document) else open(source)


def is_file(value: object) -> TypeGuard[File]:
    return isinstance(value, str | os.PathLike | bytes | bytearray | memoryview) or hasattr(value, "read")


def native_outline(outline: Iterable[Bookmark] | File) -> bytes | list[Bookmark]:
    def checked(bookmark: object) -> Bookmark:
        if not isinstance(bookmark, Bookmark):
            raise wrong_type("each entry of the outline", "a Bookmark", bookmark)
        strings(title=bookmark.title, target=bookmark.target)
        return Bookmark(bookmark.title, bookmark.target, [checked(child) for child in bookmark.children])

    return contents("outline", outline) if is_file(outline) else [checked(it) for it in outline]  # type: ignore[union-attr]


def native_metadata(metadata: Mapping[str, object] | File) -> dict[str, str]:
    if is_file(metadata):
        return _native.import_metadata(contents("metadata", metadata))
    return entries("metadata", metadata)  # type: ignore[arg-type]
