"""Taking what a person would pass, and naming the argument when it is wrong."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias, cast

from ._errors import InvalidInputError
from ._values import Edges, Sides

Box: TypeAlias = Iterable[float]
Extent: TypeAlias = float | Iterable[float]
Pages: TypeAlias = SupportsIndex | Iterable[SupportsIndex] | slice | str
Progress: TypeAlias = Callable[[int, int | None], object]

LARGEST = 2**31 - 1


def wrong_type(name: str, expected: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {expected}, not {type(value).__name__}")


def real(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real | SupportsIndex) and not hasattr(value, "as_integer_ratio"):
        raise wrong_type(name, "a number", value)
    if not math.isfinite(number := float(cast(float, value))):
        raise InvalidInputError(f"{name} must be a finite number, not {value}")
    return number


def positive(name: str, value: object) -> float:
    if (number := real(name, value)) <= 0:
        raise InvalidInputError(f"{name} must be more than 0, not {value}")
    return number


def whole(name: str, value: object, least: int = 1, most: int = LARGEST) -> int:
    """The nearest whole number. Halves go up, as the sizes of pages do."""
    number = value if isinstance(value, int) else math.floor(real(name, value) + 0.5)
    if not least <= number <= most:
        bound = f"at least {least}" if number < least else f"at most {most}"
        raise InvalidInputError(f"{name} must be {bound}, not {value}")
    return number


def optional(name: str, value: object, least: int = 1, most: int = LARGEST) -> int | None:
    return None if value is None else whole(name, value, least, most)


def several(name: str, value: object, count: int, expected: str) -> list[object]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise wrong_type(name, expected, value)
    if len(items := list(value)) != count:
        raise InvalidInputError(f"{name} must be {expected}, and has {len(items)} items")
    return items


def sides(name: str, value: Extent) -> Sides:
    """One number stands for a square."""
    pair = value if isinstance(value, Iterable) else (value, value)
    width, height = several(name, pair, 2, "a number or (width, height)")
    return whole(name, width), whole(name, height)


def edges(name: str, value: Box) -> Edges:
    found = several(name, value, 4, "(left, top, right, bottom)")
    left, top, right, bottom = (whole(name, edge, -LARGEST) for edge in found)
    return left, top, right, bottom


def strings(**arguments: object) -> dict[str, Any]:
    for name, value in arguments.items():
        if not isinstance(value, str):
            raise wrong_type(name, "a string", value)
    return arguments


def callback(progress: Progress | None) -> Progress | None:
    if progress is not None and not callable(progress):
        raise wrong_type("progress", "a function of done and total", progress)
    return progress


def entries(name: str, metadata: Mapping[str, object]) -> dict[str, str]:
    """Numbers, such as a year, become text, and `None` is left out."""
    if not isinstance(metadata, Mapping):
        raise wrong_type(name, "a mapping", metadata)
    return {str(key): str(value) for key, value in metadata.items() if value is not None}


def page_index(name: str, page: object, count: int) -> int:
    if not isinstance(page, SupportsIndex):
        raise wrong_type(name, "given by index", page)
    if not -count <= (index := operator.index(page)) < count:
        raise IndexError(f"there is no page at index {index} of {count}")
    return index % count


def page_indices(pages: Pages | None, count: int, select: Callable[[str], list[int]]) -> list[int]:
    """`None` is all pages. `select` reads a page list as the command has it."""
    if pages is None or isinstance(pages, slice):
        return list(range(count)[pages or slice(None)])
    if isinstance(pages, str):
        return select(pages)
    return [page_index("pages", page, count) for page in (pages if isinstance(pages, Iterable) else [pages])]
