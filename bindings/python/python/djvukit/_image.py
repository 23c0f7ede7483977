"""Pictures and masks."""

import io
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arguments import LARGEST, optional, strings, whole
from ._errors import InvalidInputError
from ._files import Output, checked_output, path_of
from ._values import PixelFormat, Placement, Rect, Size, Warning, to_warnings

if TYPE_CHECKING:
    import PIL.Image
    from numpy.typing import DTypeLike, NDArray

# Pillow's mode, and its name for our layout.
PILLOW_MODES: dict[PixelFormat, tuple[str, str]] = {
    "bitonal": ("1", "1;I"),
    "gray": ("L", "L"),
    "rgb": ("RGB", "RGB"),
    "bgr": ("RGB", "BGR"),
    "rgba": ("RGBA", "RGBA"),
    "bgra": ("RGBA", "BGRA"),
}
ImageFormat = Literal["png", "jpeg", "tiff", "pnm", "ppm", "pgm", "pbm"]
USUAL_DPI = 300
BLACK_TO_TRUE = b"\1" + bytes(255)


class Image:
    """A picture.

    `numpy.asarray` gives a read-only view of its pixels without a copy: rows, columns and, unless it is grey,
    channels. A bitonal picture is stored in bits, so it gives a new array of booleans, true for ink.
    """

    def __init__(self, native: _native.Image, dpi: tuple[float, float] = (USUAL_DPI, USUAL_DPI)) -> None:
        self._native = native
        self._dpi = dpi

    def __getstate__(self) -> object:
        return {**vars(self), "_native": (tuple(self.size), self.format, self.to_bytes())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _native=_native.Image(*state["_native"]))

    @property
    def width(self) -> int:
        """Its width in pixels."""
        return self.size.width

    @property
    def height(self) -> int:
        """Its height in pixels."""
        return self.size.height

    @property
    def dpi(self) -> float:
        """Its pixels per inch, across. `save`, `to_pillow` and `encode` keep it."""
        return self._dpi[0]

    @property
    def size(self) -> Size:
        """The width and the height."""
        return Size(*self._native.size())

    @property
    def format(self) -> PixelFormat:
        """How the pixels are stored."""
        return self._native.format()

    def to_format(self, format: PixelFormat) -> "Image":
        """The same picture in another format."""
        return Image(self._native.to_format(strings(format=format)["format"]), self._dpi)

    def to_bytes(self) -> bytes:
        """A copy of the rows, from the top. Bitonal rows are packed, with the leftmost pixel in the top bit."""
        return self._native.to_bytes()

    def to_pillow(self) -> "PIL.Image.Image":
        """A copy as a Pillow image. This needs Pillow to be installed."""
        import PIL.Image

        mode, layout = PILLOW_MODES[self.format]
        image = PIL.Image.frombytes(mode, self.size, self.to_bytes(), "raw", layout)
        image.info["dpi"] = self._dpi
        return image

    def save(self, path: Output, format: ImageFormat | None = None, *, quality: int | None = None) -> None:
        """Write it as an image file, which appears whole or not at all. This needs no Pillow.

        Args:
            path: A file or a binary file object.
            format: Default: that of the file's extension, or "png" for a file object without a name.
            quality: That of a JPEG, from 1 to 100. Default: 90.
        """
        if format is None:
            named = path_of(path) or path_of(getattr(path, "name", None))
            if not (extension := named.suffix[1:] if named else "") and path_of(path):
                raise InvalidInputError(f"format is needed, since {path} has no extension")
        kind = strings(format=format or extension or "png")["format"]
        self._native.write(checked_output(path), kind, optional("quality", quality, 1, 100), max(round(self.dpi), 1))

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.save(file, "png")
        return file.getvalue()

    @property
    def __array_interface__(self) -> dict[str, object]:
        width, height = self.size
        if self.format == "bitonal":
            ink = self.to_format("gray").to_bytes().translate(BLACK_TO_TRUE)
            return {"version": 3, "shape": (height, width), "typestr": "|b1", "data": ink}
        channels = () if self.format == "gray" else (len(self.format),)
        # NumPy keeps this object alive, and with it the pixels.
        data = (self._native.address(), True)
        return {"version": 3, "shape": (height, width, *channels), "typestr": "|u1", "data": data}

    def __array__(self, dtype: "DTypeLike | None" = None, copy: bool | None = None) -> "NDArray[Any]":
        """For type checkers and other libraries. NumPy itself prefers `__array_interface__`."""
        import numpy as np

        return np.array(self, dtype) if copy else np.asarray(self, dtype)

    def __repr__(self) -> str:
        return f"<djvukit.{type(self).__name__} {self.size.width}x{self.size.height} {self.format}>"


class Rendered(Image):
    """A picture of a page. Unless it `is_complete`, its `warnings` name the damage that kept a part from showing."""

    def __init__(
        self,
        native: _native.Image,
        is_complete: bool,
        warnings: list[Warning],
        dpi: tuple[float, float] = (USUAL_DPI, USUAL_DPI),
    ) -> None:
        super().__init__(native, dpi)
        self.is_complete = is_complete
        self.warnings = warnings


class Mask:
    """The black-and-white layer of a page: a library of shapes, and the places where they stand."""

    def __init__(self, native: _native.Mask, dpi: int = USUAL_DPI) -> None:
        self._native = native
        self._dpi = (dpi, dpi)

    @property
    def shape_count(self) -> int:
        """The number of shapes, those of a shared dictionary included."""
        return self._native.shape_count()

    @property
    def warnings(self) -> list[Warning]:
        """The damage that decoding it worked around."""
        return to_warnings(self._native.warnings())

    def to_bitmap(self) -> Image:
        """The whole mask as a bitonal picture."""
        return Image(self._native.to_bitmap(), self._dpi)

    def shape(self, index: int) -> Image:
        """One shape as a bitonal picture."""
        bitmap = self._native.shape(number) if (number := whole("index", index, -LARGEST)) >= 0 else None
        if bitmap is None:
            raise IndexError(f"there is no shape {index}")
        return Image(bitmap, self._dpi)

    def placements(self) -> list[Placement]:
        """Every use of a shape, in the order of the file."""
        return [Placement(shape, Rect(*bounds)) for shape, bounds in self._native.placements()]
