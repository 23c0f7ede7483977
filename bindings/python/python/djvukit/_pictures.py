"""Pillow images and NumPy arrays, as the encoder takes them."""

import array
import io
import math
import os
import sys
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from . import _native
from ._arguments import wrong_type
from ._errors import InvalidInputError
from ._files import PathLike, contents
from ._image import Image

if TYPE_CHECKING:
    from typing import IO

    import PIL.Image
    from numpy.typing import NDArray

Picture: TypeAlias = "PathLike | bytes | IO[bytes] | Image | PIL.Image.Image | NDArray[Any]"
TRUE_TO_BLACK = b"\xff" + bytes(255)
PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B")
PAM_KINDS = {1: "GRAYSCALE", 2: "GRAYSCALE_ALPHA", 3: "RGB", 4: "RGB_ALPHA"}
ARRAYS = "an array must be bool, uint8 or uint16, of rows, columns and perhaps up to 4 channels"


def native_picture(name: str, picture: Picture) -> PathLike | bytes | _native.Image:
    if isinstance(picture, str | bytes | os.PathLike):
        return picture
    if isinstance(picture, Image):
        return picture._native
    if "PIL.Image" in sys.modules:
        import PIL.Image

        if isinstance(picture, PIL.Image.Image):
            return from_pillow(picture)
    if isinstance(picture, bytearray) or hasattr(picture, "read"):
        return contents(name, cast("IO[bytes]", picture))
    try:
        view = memoryview(picture)  # type: ignore[arg-type]
    except TypeError:
        raise wrong_type(name, "a path, the bytes of an image file, an image or an array", picture) from None
    except ValueError:
        raise InvalidInputError(f"{ARRAYS}; this is {getattr(picture, 'dtype', None)}") from None
    return from_array(view, str(getattr(picture, "dtype", view.format)))


def from_pillow(image: "PIL.Image.Image") -> bytes:
    """As a file, it is treated like any: turned upright, laid over white, and its resolution and profile kept."""
    file, dpi, exif = io.BytesIO(), image.info.get("dpi"), image.getexif()
    if image.mode == "CMYK":
        # The other tags may be those of a TIFF that the image came from, and no longer true.
        orientation = {tag: value for tag, value in exif.items() if tag == 0x112}
        plain = image.copy()
        plain.save(file, "TIFF", compression="raw", tiffinfo=orientation, **({"dpi": dpi} if dpi else {}))
    else:
        profile = None if image.mode == "LAB" else image.info.get("icc_profile")
        storable(image).save(file, "PNG", compress_level=0, dpi=dpi, exif=exif, icc_profile=profile)
    return file.getvalue()


def storable(image: "PIL.Image.Image") -> "PIL.Image.Image":
    """In a mode that PNG has. Pillow's own conversions cut off whatever is above 255."""
    import PIL.Image

    if image.mode in PNG_MODES:
        return image
    if image.mode in ("I;16L", "I;16N"):
        is_little = image.mode == "I;16L" or sys.byteorder == "little"
        return PIL.Image.frombytes("I;16" if is_little else "I;16B", image.size, image.tobytes())
    if image.mode in ("I", "F"):
        return from_numbers(image)
    return image.convert({"La": "LA", "RGBa": "RGBA", "PA": "RGBA"}.get(image.mode, "RGB"))


def from_numbers(image: "PIL.Image.Image") -> "PIL.Image.Image":
    """These modes do not say what white is, so it is the least of the usual values that the pixels allow."""
    least, most = cast(tuple[float, float], image.getextrema())
    # A pixel that is not a number escapes the extremes, but not a sum.
    if image.mode == "F" and math.isnan(sum(memoryview(image.tobytes()).cast("f"))):
        least = most = math.nan
    if not 0 <= least <= most <= 65535:
        raise InvalidInputError(f"an image of mode {image.mode} must lie from 0 to 65535, not from {least} to {most}")
    # Pillow gives mode I for these files only if they have 16 bits.
    if most > 255 or (image.mode == "I" and image.format in ("PNG", "PPM")):
        return image.convert("I").convert("I;16")
    scale = 255 if image.mode == "F" and most <= 1 else 1
    return image.point(lambda value: value * scale + (0.5 if image.mode == "F" else 0)).convert("L")


def from_array(view: memoryview, kind: str) -> bytes | _native.Image:
    height, width, channels = (*shape, 1)[:3] if len(shape := view.shape or ()) in (2, 3) else (0, 0, 0)
    code, size = view.format.lstrip("<>=!@"), (width, height)
    if code == "?" and channels == 1:
        return _native.Image(size, "gray", view.tobytes().translate(TRUE_TO_BLACK)).to_format("bitonal")
    if code == "B" and channels in (1, 3):
        return _native.Image(size, "gray" if channels == 1 else "rgb", view.tobytes())
    if code not in ("B", "H") or channels not in PAM_KINDS:
        raise InvalidInputError(f"{ARRAYS}; this is {kind} in {shape}")
    # As a PAM file, whose samples are big-endian, it is reduced to 8 bits and laid over white like any file.
    samples = array.array(code, view.tobytes())
    if view.format[0] == "<" or (view.format[0] not in ">!" and sys.byteorder == "little"):
        samples.byteswap()
    fields = f"WIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {256**view.itemsize - 1}"
    return f"P7\n{fields}\nTUPLTYPE {PAM_KINDS[channels]}\nENDHDR\n".encode() + samples.tobytes()
