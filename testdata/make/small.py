"""Small documents, one for each kind of file, layer and chunk."""

from collections.abc import Iterator

from container import (
    CCW_90,
    CW_90,
    INCLUDE,
    UPRIGHT,
    UPSIDE_DOWN,
    Chunk,
    Component,
    bundle,
    iff,
    incl,
    info,
    named,
    numbered,
    parse,
)
from layers import foreground, iw44, jb2, mmr, palette_page, saved, shared_jb2
from PIL import Image, ImageDraw
from programs import bzz, djvused
from typeset import Sheet, font

SIZE = (323, 241)  # No ratio from 2 to 12 divides either side.
PROSE = (
    ("A quiet barge drifts by", "the old mill at 7:45; six", "geese follow it home."),
    ("Café, naïve, Straße,", "книга & βιβλίο <3"),
)

ANNOTATIONS = """
(background #FFF8E0) (zoom page) (mode color) (align center top)
(maparea "#1" "First page" (rect 12 205 120 28) (xor))
(maparea (url "https://example.org/?a=1&b=2" "_blank") "A \\"quoted\\" café" (oval 200 20 60 40) (border #0000FF))
(maparea "#+1" "Next" (poly 270 10 310 30 270 50) (none))
(maparea "" "Marked" (rect 12 170 100 26) (hilite #FFFF00) (opacity 40))
(maparea "" "A note" (text 220 200 90 30) (backclr #FFFFCC) (textclr #202020) (pushpin))
(maparea "" "" (line 150 10 190 40) (arrow) (width 2) (lineclr #FF0000))
(metadata (Title "One page") (Year "2026"))
"""
BOOK = """
select 1; set-page-title "i"
select 3; set-page-title "Geese"
select; set-outline
(bookmarks ("Test pages" "#1" ("Barge" "#p2.djvu") ("Гуси" "#Geese")) ("Elsewhere" "https://example.org/"))
.
set-meta
Title "Test pages"
Author "The djvukit contributors"
.
set-thumbnails 48
"""


def sheet(number: int) -> Sheet:
    """Black text, with a corner mark that shows the orientation."""
    page = Sheet(SIZE, 12)
    page.label(f"Page {number} of the tests", 12, 30, font(28))
    for top, lines in zip((64, 152), PROSE, strict=True):
        page.paragraphs.append([page.line(line, 12, top + 26 * row, font(24)) for row, line in enumerate(lines)])
    page.pen.polygon([(12, 228), (12, 196), (32 + 20 * number, 228)], fill=0)
    return page


def paper(number: int) -> Image.Image:
    """A pale gradient with coloured discs."""
    picture = Image.new("RGB", SIZE)
    pen = ImageDraw.Draw(picture)
    for y in range(SIZE[1]):
        pen.line([(0, y), (SIZE[0], y)], fill=(250 - y // 6, 240 - 10 * number, 170 + y // 3))
    for step, color in enumerate(("#e06040", "#50b070", "#6080e0")):
        left, top = 110 + 62 * step, 160 - 8 * number * step
        pen.ellipse([left, top, left + 56, top + 56], fill=color)
    return picture


def ink() -> Image.Image:
    """Dark red on the left, dark blue on the right."""
    picture = Image.new("RGB", SIZE, "#901010")
    picture.paste("#102090", (SIZE[0] // 2, 0, *SIZE))
    return picture


def page(*chunks: Chunk) -> bytes:
    return iff("DJVU", [info(SIZE), *chunks])


def layers(number: int, ratio: int = 3) -> list[Chunk]:
    return [jb2(sheet(number).mask), foreground(ink()), *iw44("BG44", paper(number).reduce(ratio))]


def hidden(number: int) -> list[Chunk]:
    """A page's text and annotations."""
    described = sheet(number)
    described.annotations.append(ANNOTATIONS.strip())
    chunks = parse(djvused(page(jb2(described.mask)), "select 1\n" + described.script()))
    return named(chunks, "TXTz") + named(chunks, "ANTz")


def book() -> bytes:
    pages = numbered([info(SIZE), *hidden(number), *layers(number)] for number in (1, 2, 3))
    return djvused(bundle(pages), BOOK)


def masks() -> Iterator[tuple[str, bytes]]:
    mask = sheet(1).mask
    yield "bitonal", page(jb2(mask))
    yield "mmr", page(mmr(mask))
    yield "mmr_striped", page(mmr(mask, stripe_rows=64))
    shapes, sharing = shared_jb2([sheet(number).mask for number in (1, 2, 3)])
    includes = [Component("shapes.iff", [shapes], INCLUDE), Component("via.iff", [incl("shapes.iff")], INCLUDE)]
    targets = zip(("shapes.iff", "shapes.iff", "via.iff"), sharing, strict=True)
    yield "dictionary", bundle(includes + numbered([info(SIZE), incl(name), chunk] for name, chunk in targets))


def photos() -> Iterator[tuple[str, bytes]]:
    color, gray = paper(1), paper(1).convert("L")
    yield "photo", page(*iw44("BG44", color, "-crcbfull"))
    yield "photo_gray", page(*iw44("BG44", gray))
    yield "photo_half_chroma", page(*iw44("BG44", color, "-crcbhalf"))
    yield "bm44", iff("BM44", iw44("BM44", gray))
    yield "pm44", iff("PM44", iw44("PM44", color))


def compounds() -> Iterator[tuple[str, bytes]]:
    mask, (text, annotations) = sheet(1).mask, hidden(1)
    yield "layered", page(text, annotations, *layers(1))
    yield "uncompressed_text", page(("TXTa", bzz(text[1], "-d")), ("ANTa", bzz(annotations[1], "-d")), jb2(mask))
    yield "palette", iff("DJVU", palette_page(Image.composite(Image.new("RGB", SIZE, "#fff4d0"), ink(), mask)))
    colors, background = saved(ink().reduce(12), "JPEG", quality=90), saved(paper(1).reduce(3), "JPEG", quality=80)
    yield "jpeg", page(jb2(mask), ("FGjp", colors), ("BGjp", background))
    yield "gamma", iff("DJVU", [info(SIZE, gamma=1.4), *layers(1)])
    turns = (UPRIGHT, CCW_90, UPSIDE_DOWN, CW_90)
    yield "rotations", bundle(numbered([info(SIZE, rotation=turn), text, annotations, *layers(1)] for turn in turns))
    yield "ratios", bundle(numbered([info(SIZE), *layers(1, ratio)] for ratio in range(1, 13)))


def slivers() -> bytes:
    pages = [[info(SIZE)], [info((1, 1)), jb2(Image.new("1", (1, 1), "black"))]]
    for box in ((14, 0, 15, 241), (0, 200, 323, 201)):
        mask, picture = sheet(1).mask.crop(box), paper(1).crop(box)
        pages += [[info(mask.size), jb2(mask)], [info(mask.size), *iw44("BG44", picture)]]
    return bundle(numbered(pages))


def documents() -> dict[str, bytes]:
    return dict([*masks(), *photos(), *compounds(), ("slivers", slivers()), ("book", book())])
