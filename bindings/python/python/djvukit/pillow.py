"""Importing this module lets `PIL.Image.open` read DjVu, with a frame for each page.

    import djvukit.pillow
    from PIL import Image, ImageSequence

    with Image.open("book.djvu") as book:
        for page in ImageSequence.Iterator(book):
            print(page.size, page.mode, page.info["dpi"])

A frame has the page's own size, and the leanest of the modes 1, L and RGB that holds it. As with Pillow's own formats,
damage raises `OSError`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from PIL import Image, ImageFile

from ._document import open
from ._errors import Error
from ._image import PILLOW_MODES

__all__ = ["DjVuImageFile"]


@contextmanager
def errors_as_pillow_has_them() -> Iterator[None]:
    try:
        yield
    except Error as error:
        raise OSError(str(error)) from error


class DjVuImageFile(ImageFile.ImageFile):
    """A document as Pillow sees it."""

    format = "DJVU"
    format_description = "DjVu"
    _close_exclusive_fp_after_loading = False

    def _open(self) -> None:
        assert self.fp is not None
        # Pillow forgets `fp` after each frame, and closes `_fp` at the end.
        self._file = self._fp = self.fp
        with errors_as_pillow_has_them():
            # Only a path leads to the other files of an indirect document. Each frame is drawn once.
            source = self.filename if isinstance(self.filename, str) and self.filename else self.fp
            self._document = open(source, cache_bytes=16 << 20)
        self.n_frames = len(self._document)
        self.is_animated = self.n_frames > 1
        self._show(0)

    def _show(self, frame: int) -> None:
        with errors_as_pillow_has_them():
            page, pixels = self._document[frame], self._document._opened().leanest_format(frame)
            self._size, self._mode, self._frame = (*page.size,), PILLOW_MODES[pixels][0], frame
            self.info["dpi"] = (page.dpi, page.dpi)
        self.fp = self._file
        self.tile = [ImageFile._Tile("djvukit", (0, 0, *self.size), 0, (page, pixels))]

    def seek(self, frame: int) -> None:
        """Go to a page, counting from 0."""
        if self._seek_check(frame):
            self._show(frame)

    def tell(self) -> int:
        """The index of the page."""
        return self._frame

    def load_prepare(self) -> None:
        # Pages differ in size and mode, and Pillow checks only the first for a bomb.
        Image._decompression_bomb_check(self.size)
        self.im = Image.new(self.mode, self.size).im

    def __exit__(self, *exception: object) -> None:
        self._document.close()
        super().__exit__(*exception)

    def close(self) -> None:
        """Release the file and the pixels."""
        self._document.close()
        super().close()


class PageDecoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:  # noqa: ANN401
        page, pixels = self.args
        with errors_as_pillow_has_them():
            image = page.render(format=pixels)
        if not image.is_complete and not ImageFile.LOAD_TRUNCATED_IMAGES:
            raise OSError("; ".join(map(str, image.warnings)))
        self.set_as_raw(image.to_bytes(), PILLOW_MODES[image.format][1])
        return -1, 0


Image.register_open("DJVU", DjVuImageFile, lambda start: start.startswith(b"AT&TFORM"))
Image.register_decoder("djvukit", PageDecoder)
Image.register_extensions("DJVU", [".djvu", ".djv"])
Image.register_mime("DJVU", "image/vnd.djvu")
