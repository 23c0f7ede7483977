"""Making a document from pictures and PDFs."""

import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Literal

from . import _native
from ._arguments import Pages, Progress, callback, optional, page_indices, strings
from ._document import Reader, open
from ._editor import Editor, File, native_metadata, native_outline
from ._errors import InvalidInputError
from ._files import Output, checked_output, contents, names_pdf, path_of
from ._image import Image
from ._pictures import Picture, native_picture
from ._text import PageText
from ._values import Bookmark, Limits, Mode, PageReport, Size, native_limits, to_warnings, warning_of


@dataclass(frozen=True)
class NewPage:
    """A picture for `encode`, with what goes with it.

    Attributes:
        image: An image file or a PDF, by its path, its bytes or as a file object; a folder of images; an `Image`; a
            Pillow image; or a NumPy array of uint8 or uint16, or of booleans that are true for ink. If it has many
            pages, the label and a `PageText` go to the first.
        dpi: The resolution, in place of the picture's own. A PDF is drawn at it.
        label: The name that viewers show in place of the page's number.
        text: The text layer, or a file of it as for `Editor.set_text`. It is scaled to the picture.
        pages: Only these of its pages.
        mode: The layers to code it in, in place of the book's.
        quality: Its quality, in place of the book's.
        mask: A picture, or one for each page, whose black is taken as the ink.
        background: A picture, or one for each page, to lay `image` over, with its white transparent.
    """

    image: Picture
    dpi: float | None = None
    label: str | None = None
    text: PageText | File | None = None
    _: KW_ONLY
    pages: Pages | None = None
    mode: Mode | None = None
    quality: int | None = None
    mask: "Picture | None" = None
    background: "Picture | None" = None


def encode(
    pages: "Iterable[NewPage | Picture] | NewPage | str | os.PathLike[str]",
    path: Output,
    *,
    mode: Mode = "auto",
    lossy: bool = False,
    quality: int | None = None,
    photo_bytes: int | None = None,
    effort: Literal["fast", "normal"] = "normal",
    metadata: Mapping[str, object] | File | None = None,
    outline: Iterable[Bookmark] | File = (),
    labels: str | Iterable[str | None] | None = None,
    dpi: float | None = None,
    background_dpi: float | None = None,
    deskew: bool = False,
    cut_borders: bool = False,
    ocr: bool | str = False,
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> list[PageReport]:
    """Write pictures as one document, which appears whole or not at all.

    Args:
        pages: The pictures, as `NewPage` describes them, or the path of one folder, PDF or image. They are taken one
            at a time, so a generator saves memory.
        path: The file or file object to write. A name that ends in .pdf gives a PDF.
        mode: The layers to code each page in.
        lossy: Let masks change a little, for a smaller file.
        quality: That of grey and colour pages, from 0 to 100.
        photo_bytes: Code each photo page as well as this many bytes allow.
        effort: "fast" takes less time and a few more bytes.
        metadata: The title, the author and so on, or a file of them.
        outline: The bookmarks, or a file of them. The target "#3" is the third page.
        labels: Those of the pages, as for `Editor.set_labels`.
        dpi: The resolution of each page that is given none of its own by a `NewPage`.
        background_dpi: About the resolution of backgrounds. Default: chosen for each page.
        deskew: Turn pages whose lines slope.
        cut_borders: Cut off the dark margins around the sheets.
        ocr: Give text to the pages that lack it: `True`, or Tesseract's languages, as in "rus+eng". A page on which
            that fails says so in its warnings.
        limits: Bounds on a page's pixels, and on the memory that coding it takes.
        progress: Called with the pages that are coded and their total, if that is known; then again for OCR.
    """
    items, reader = as_items(pages), Reader.of(ocr)
    checked_output(path)
    # Bookmarks may name pages by their labels, so they wait for those.
    bookmarks = native_outline(outline) or None
    options = {
        **strings(mode=mode, effort=effort),
        "lossy": bool(lossy),
        "deskew": bool(deskew),
        "cut_borders": bool(cut_borders),
        "quality": optional("quality", quality, 0, 100),
        "photo_bytes": optional("photo_bytes", photo_bytes, 0, 2**63),
        "background_dpi": optional("background_dpi", background_dpi),
        "limits": native_limits(limits),
        "metadata": native_metadata(metadata or {}),
        "outline": bookmarks if labels is None else None,
    }
    builder = _native.DocumentBuilder(options, with_total(callback(progress), items))
    found = (find_pages(item, dpi, path) for item in items)
    # Files take no memory until their turn, so all can be checked before any work, and the threads kept busy.
    if isinstance(items, Sequence) and all(
        path_of(item.image if isinstance(item, NewPage) else item) for item in items
    ):
        builder.push(list(found))
    else:
        for some in found:
            builder.push([some])
    if reader is None and labels is None and not names_pdf(path):
        return reports_of(builder, path)
    with tempfile.TemporaryFile() as spool:
        reports, document = reports_of(builder, spool), open(spool, limits=limits)
        editor = Editor(document)
        if labels is not None:
            editor.set_labels(labels)
            if bookmarks is not None:
                editor.set_outline(bookmarks)
        if reader is not None:
            read = reader.read(document, None, False, progress)
            editor.set_text(read.texts)
            for failure in map(warning_of, read.failures):
                reports[failure.page or 0].warnings.append(failure)
        for warning in editor.save(path):
            reports[warning.page or 0].warnings.append(warning)
    return reports


def as_items(pages: object) -> "Iterable[NewPage | Picture]":
    if (path := path_of(pages)) is not None and not path.exists():
        raise TypeError(f"there is no file or folder {path}; pages must be one, or a list in brackets")
    if isinstance(pages, NewPage | str | os.PathLike):
        return [pages]
    if isinstance(pages, bytes | bytearray) or not isinstance(pages, Iterable) or hasattr(pages, "shape"):
        raise TypeError("expected a list of pages: put a single one in brackets")
    return [pages] if hasattr(pages, "read") else pages  # type: ignore[list-item]


def with_total(progress: Progress | None, items: object) -> Progress | None:
    """The builder knows only of the pages that it has been given so far."""
    if progress is None:
        return None
    return lambda done, total: progress(done, max(total or done, len(items)) if isinstance(items, Sized) else None)


def find_pages(item: "NewPage | Picture", dpi: float | None, output: Output) -> _native.NewPages:
    def pages_of(name: str, picture: Picture) -> _native.NewPages:
        checked_output(output, [path_of(picture)])
        found = _native.NewPages(native_picture(name, picture))
        checked_output(output, {Path(file) for file in found.paths() if file})
        return found

    page = item if isinstance(item, NewPage) else NewPage(item)
    found = pages_of("each page", page.image)
    if isinstance(page.pages, str):
        found.select(page.pages)
    elif page.pages is not None:
        indices = page_indices(page.pages, len(found.paths()), lambda _: [])
        if not indices:
            raise InvalidInputError("pages must name at least one page")
        found.select(",".join(str(index + 1) for index in indices))
    if page.mask is not None:
        found.set_masks(pages_of("mask", page.mask))
    if page.background is not None:
        found.set_backgrounds(pages_of("background", page.background))
    if page.text is not None and not isinstance(page.text, PageText):
        found.import_text(contents("text", page.text))
    own_dpi = page.image.dpi if isinstance(page.image, Image) else None
    described = {
        "dpi": optional("dpi", next((it for it in (page.dpi, dpi, own_dpi) if it is not None), None), 0),
        "quality": optional("quality", page.quality, 0, 100),
        "mode": page.mode and strings(mode=page.mode)["mode"],
        "label": None if page.label is None else str(page.label),
        "text": page.text._native if isinstance(page.text, PageText) else None,
    }
    found.describe(described)
    return found


def reports_of(builder: _native.DocumentBuilder, output: Output) -> list[PageReport]:
    return [PageReport(mode, Size(*size), dpi, to_warnings(lost)) for mode, size, dpi, lost in builder.write(output)]
