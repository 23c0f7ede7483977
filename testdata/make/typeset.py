"""Setting text on a page, and recording where each word lands."""

from dataclasses import dataclass
from functools import cache

from container import Size
from PIL import Image, ImageDraw, ImageFont

Box = tuple[int, int, int, int]
Font = ImageFont.FreeTypeFont
BLACK = "#000000"


@cache
def font(size: int, style: str = "Regular") -> Font:
    return ImageFont.truetype(f"EBGaramond12-{style}.otf", size)


@dataclass(frozen=True)
class Word:
    text: str
    box: Box


def around(words: list[Word]) -> Box:
    lefts, tops, rights, bottoms = zip(*(word.box for word in words), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Sheet:
    """A page's mask, the colours of its ink, its words and its annotations."""

    def __init__(self, size: Size, margin: int) -> None:
        self.size, self.left, self.right = size, margin, size[0] - margin
        self.mask = Image.new("1", size, "white")
        self.ink = Image.new("RGB", size, BLACK)
        self.pen = ImageDraw.Draw(self.mask)
        self.paragraphs: list[list[list[Word]]] = []
        self.annotations: list[str] = []

    def tint(self, box: Box, color: str) -> None:
        """Colour the ink in a box. The rim is for the foreground layer, which is coarse."""
        left, top, right, bottom = box
        self.ink.paste(color, (left - 14, top - 14, right + 14, bottom + 14))

    def word(self, text: str, x: float, baseline: int, face: Font) -> Word:
        # Drawn in grey and cut at a fixed level, which keeps the hairlines.
        left, top, right, bottom = (round(edge) for edge in face.getbbox(text, anchor="ls"))
        gray = Image.new("L", (right - left, bottom - top))
        ImageDraw.Draw(gray).text((-left, -top), text, font=face, fill=255, anchor="ls")
        self.mask.paste(0, (round(x) + left, baseline + top), gray.point(lambda level: 255 * (level > 100)))
        rise, drop = round(face.size * 0.75), round(face.size * 0.27)
        return Word(text, (round(x), baseline - rise, round(x + face.getlength(text)), baseline + drop))

    def line(self, text: str, x: float, baseline: int, face: Font, stretch: float = 0) -> list[Word]:
        words = []
        for word in text.split():
            words.append(self.word(word, x, baseline, face))
            x += face.getlength(word + " ") + stretch
        return words

    def label(self, text: str, x: float, baseline: int, face: Font, color: str = BLACK) -> Box:
        """A line that is a paragraph by itself."""
        words = self.line(text, x, baseline, face)
        self.paragraphs.append([words])
        self.tint(around(words), color)
        return around(words)

    def centered(self, text: str, baseline: int, face: Font, color: str = BLACK, x: float | None = None) -> Box:
        middle = self.size[0] / 2 if x is None else x
        return self.label(text, middle - face.getlength(text) / 2, baseline, face, color)

    def paragraph(self, text: str, baseline: int, face: Font, indent: int = 0) -> int:
        """Justified text. Gives the baseline of the line that would follow."""
        lines, rest = [], text.split()
        while rest:
            room = self.right - self.left - indent
            count = max(n for n in range(1, len(rest) + 1) if face.getlength(" ".join(rest[:n])) <= room)
            line, rest = " ".join(rest[:count]), rest[count:]
            stretch = (room - face.getlength(line)) / (count - 1) if rest else 0
            lines.append(self.line(line, self.left + indent, baseline, face, stretch))
            baseline, indent = baseline + round(face.size * 1.36), 0
        self.paragraphs.append(lines)
        return baseline

    def find(self, text: str) -> Box:
        return next(word.box for lines in self.paragraphs for words in lines for word in words if word.text == text)

    def area(self, box: Box, url: str, comment: str, style: str = "(none)") -> None:
        left, top, right, bottom = box
        shape = f"(rect {left} {self.size[1] - bottom} {right - left} {bottom - top})"
        self.annotations.append(f"(maparea {quoted(url)} {quoted(comment)} {shape} {style})")

    def zone(self, kind: str, box: Box, inside: list[str]) -> str:
        left, top, right, bottom = box
        return f"({kind} {left} {self.size[1] - bottom} {right} {self.size[1] - top} {' '.join(inside)})"

    def script(self) -> str:
        """The djvused commands that give the selected page this text and these annotations."""

        def line(words: list[Word]) -> str:
            return self.zone("line", around(words), [self.zone("word", w.box, [quoted(w.text)]) for w in words])

        def paragraph(lines: list[list[Word]]) -> str:
            return self.zone("para", around([word for words in lines for word in words]), list(map(line, lines)))

        text = self.zone("page", (0, 0, *self.size), list(map(paragraph, self.paragraphs)))
        annotations = "\n".join(self.annotations)
        return f"set-txt\n{text}\n.\n" + (f"set-ant\n{annotations}\n.\n" if annotations else "")
