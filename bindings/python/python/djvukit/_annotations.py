"""Links, highlights, notes and view settings. They cross to the library as the command's JSON."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from ._arguments import LARGEST, Box, edges, whole, wrong_type
from ._values import Rect, Warning


@dataclass
class Area:
    """A link, a highlight, a note or an arrow. Colours are such as "#FFFF00".

    Attributes:
        bounds: Its box. A "poly" or a "line" has `points` instead, and its box is only told.
        target: Where it leads: a URL, or a page as in "#3" or "#iv".
        comment: Its tooltip, or the text of a note, whose shape is "text".
        page: The index of the page that it leads to. When it is set, it counts only if there is no target.
        border: "none", "xor", "border" with `border_color`, or "shadow_in", "shadow_out", "shadow_ein" or
            "shadow_eout" with `border_thickness`.
        unknown: Other options, as s-expressions.
    """

    bounds: Box | None = None
    target: str = ""
    comment: str = ""
    _: KW_ONLY
    shape: Literal["rect", "oval", "text", "poly", "line"] = "rect"
    points: list[tuple[int, int]] | None = None
    page: int | None = None
    window: str | None = None
    border: str | None = "none"
    border_color: str | None = None
    border_thickness: int | None = None
    border_always_visible: bool = False
    highlight: str | None = None
    opacity: int | None = None
    arrow: bool = False
    line_width: int | None = None
    line_color: str | None = None
    background_color: str | None = None
    text_color: str | None = None
    pushpin: bool = False
    unknown: list[str] = field(default_factory=list)


@dataclass
class Annotations:
    """The areas of a page, and how it asks to be shown. `warnings` name the damage that reading worked around."""

    areas: list[Area] = field(default_factory=list)
    _: KW_ONLY
    background: str | None = None
    zoom: str | None = None
    mode: str | None = None
    horizontal_align: str | None = None
    vertical_align: str | None = None
    metadata: dict[str, str] = field(default_factory=dict)
    xmp: str | None = None
    unknown: list[str] = field(default_factory=list)
    warnings: list[Warning] = field(default_factory=list, compare=False)


def from_json(text: str, warnings: list[Warning]) -> Annotations:
    def area(members: dict[str, Any]) -> Area:
        box, page, points = members.pop("box"), members.pop("page"), members.pop("points", None)
        return Area(Rect(*box), page=page and page - 1, points=points and [(x, y) for x, y in points], **members)

    [members] = json.loads(text)
    del members["page"]
    return Annotations([area(it) for it in members.pop("areas")], warnings=warnings, **members)


def to_json(pages: Mapping[int, Annotations | Iterable[Area]]) -> bytes:
    def edge(value: float) -> int:
        return whole("points", value, -LARGEST)

    def area(given: Area) -> dict[str, object]:
        if not isinstance(given, Area):
            raise wrong_type("each of the annotations", "an Area", given)
        members = {name: value for name, value in vars(given).items() if name != "bounds"}
        return members | {
            "box": None if given.bounds is None else edges("bounds", given.bounds),
            "points": given.points and [(edge(x), edge(y)) for x, y in given.points],
            "page": None if given.page is None else whole("page", given.page, 0) + 1,
            "target": given.target or None,
        }

    def page(index: int, given: Annotations | Iterable[Area]) -> dict[str, object]:
        settings = given if isinstance(given, Annotations) else Annotations(list(given))
        members = {name: value for name, value in vars(settings).items() if name != "warnings"}
        return members | {"page": index + 1, "areas": [area(it) for it in settings.areas]}

    return json.dumps([page(index, given) for index, given in pages.items()]).encode()
