"""The sample: a small book with every usual kind of page."""

from collections.abc import Sequence

from container import INCLUDE, Chunk, Component, bundle, incl, info
from layers import foreground, iw44, palette_page, shared_jb2
from pictures import landscape, rosette, vista
from PIL import Image
from programs import djvused
from typeset import BLACK, Sheet, font, quoted

SIZE = (1748, 2480)  # A5 at 300 dpi.
PAPER, RED, BLUE, CREAM = "#faf4e6", "#9c2a1c", "#1f3f73", "#fbeed2"
BODY, CAPTION = font(56), font(46, "Italic")
TITLE, SUBTITLE = "The Layered Page", "A short guide to how DjVu holds a book"
LABELS = ("Cover", "ii", "1", "2", "3", "4")
CHAPTERS = ("Ink and Paper", "An Alphabet of Shapes", "Words Beneath the Picture", "Coarse to Fine")

PREFACE = """This little book is a DjVu document about DjVu documents. Its pages are of every usual kind: layered
colour, flat colour, and plain black and white. Its words can be searched and copied, and each line of the table
above is a link."""
LAYERS = (
    """A printed page is two things at once. There is ink, which has sharp edges and few colours, and there is
    paper, with its pictures and stains, which has soft edges and many. No single way of storing an image suits
    them both.""",
    """So DjVu takes the page apart. A mask records, at full resolution, where the ink lies. A foreground says what
    colour it is, and a background holds all the rest. To draw the page is to pour the one through the mask onto
    the other.""",
)
SHAPES = (
    """A compositor keeps a case of type, and sets the same few letters again and again. The mask is stored in much
    the same way. Each blot of ink is a shape; a shape is described once, and from then on it is enough to say where
    it goes.""",
    """On a real scan no two letters are quite alike, so a shape may be described by how it differs from an earlier
    one. Pages can share their case of type, too. This page and the next draw their letters from one dictionary.""",
)
WORDS = (
    """A picture of a word is not a word. To be searched, copied or read aloud, a page needs its text, and DjVu
    keeps that in a layer of its own, which is never drawn. The text is a tree of boxes: the page holds paragraphs,
    a paragraph holds lines, and a line holds words.""",
    """Search this book for the word lantern, and a viewer can show you just where it hangs. The text is Unicode, so
    a café, a Straße, a книга and a βιβλίο are all at home in it.""",
    """Annotations lie over the page in the same quiet way. One may mark a passage, as with this highlight, and
    another may lead to a different page, such as the Contents at the front. An outline lists the chapters, and
    labels let the third sheet of a book be called page 1.""",
    """None of this changes a single pixel. A library can correct the text, add links or renumber the pages, year
    after year, and the scan itself stays exactly as it was made.""",
)
WAVELETS = (
    """The background is stored as wavelets: first the broad washes of colour, then ever finer corrections to them.
    The data comes in slices, and a reader may stop after any of them and still have a whole picture.""",
    """That is why a DjVu page can appear while it is still on its way. The letters come early, and the landscape
    sharpens behind them, like a valley as the mist lifts.""",
)


def chapter(number: int, paragraphs: Sequence[str], color: str = BLACK) -> tuple[Sheet, int]:
    """A page with a heading and text, and the row at which the text ends."""
    sheet = Sheet(SIZE, 210)
    sheet.centered(f"Chapter {number}", 270, CAPTION, color)
    sheet.centered(CHAPTERS[number - 1], 400, font(100), color)
    rule(sheet, 470, color)
    baseline = 610
    for index, text in enumerate(paragraphs):
        baseline = sheet.paragraph(text, baseline, BODY, indent=70 if index else 0)
    sheet.centered(str(number), 2330, font(48))
    return sheet, baseline


def rule(sheet: Sheet, y: int, color: str) -> None:
    x = SIZE[0] // 2
    sheet.pen.polygon([(x - 14, y), (x, y - 14), (x + 14, y), (x, y + 14)], fill=0)
    for side in (-1, 1):
        sheet.pen.polygon([(x + 34 * side, y - 2), (x + 220 * side, y), (x + 34 * side, y + 2)], fill=0)
    sheet.tint((x - 220, y - 14, x + 220, y + 14), color)


def cover() -> tuple[Sheet, Image.Image]:
    sheet = Sheet(SIZE, 210)
    sheet.centered(TITLE, 560, font(190), CREAM)
    rule(sheet, 690, CREAM)
    sheet.centered(SUBTITLE, 830, font(74, "Italic"), CREAM)
    sheet.ink.paste(CREAM, (0, 0, *SIZE))
    return sheet, landscape(SIZE)


def contents() -> Sheet:
    sheet = Sheet(SIZE, 300)
    sheet.centered("Contents", 400, font(100), RED)
    rule(sheet, 470, RED)
    for number, title in enumerate(CHAPTERS, 1):
        baseline = 560 + 130 * number
        name = sheet.line(title, sheet.left, baseline, font(64))
        folio = sheet.word(str(number), sheet.right - 30, baseline, font(64))
        sheet.paragraphs.append([[*name, folio]])
        for x in range(sheet.right - 80, name[-1].box[2] + 30, -32):
            sheet.pen.ellipse((x, baseline - 5, x + 5, baseline), fill=0)
        row = (sheet.left, folio.box[1], sheet.right, folio.box[3])
        sheet.tint(row, BLUE)
        sheet.area(row, f"#chapter{number}.djvu", title)
    sheet.paragraph(PREFACE, 1420, font(54, "Italic"))
    sheet.centered("Set in EB Garamond for djvukit. More about the format:", 2080, font(44))
    link = sheet.centered("en.wikipedia.org/wiki/DjVu", 2160, font(44), BLUE)
    sheet.area(link, "https://en.wikipedia.org/wiki/DjVu", "DjVu on Wikipedia")
    sheet.centered("ii", 2330, font(48))
    return sheet


def ink_and_paper() -> tuple[Sheet, Image.Image]:
    sheet, top = chapter(1, LAYERS, RED)
    paper = Image.new("RGB", SIZE, PAPER)
    paper.paste(vista((sheet.right - sheet.left, 2080 - top)), (sheet.left, top))
    sheet.centered("The valley is in the background; these words are in the mask.", 2170, CAPTION, BLUE)
    return sheet, paper


def alphabet() -> Sheet:
    sheet, top = chapter(2, SHAPES)
    for curve in rosette((SIZE[0] / 2, (top + 2080) / 2), (2080 - top) / 2):
        sheet.pen.line(curve, fill=0, width=2)
    sheet.centered("Some shapes occur only once.", 2170, CAPTION)
    return sheet


def words_beneath() -> Sheet:
    sheet, end = chapter(3, WORDS)
    rule(sheet, end + 60, BLACK)
    sheet.area(sheet.find("highlight,"), "", "A highlight", "(hilite #FFD84D) (opacity 50)")
    sheet.area(sheet.find("Contents"), "#contents.djvu", "Contents", "(border #1F3F73)")
    return sheet


def coarse_to_fine() -> tuple[Sheet, Image.Image]:
    sheet, top = chapter(4, WAVELETS, RED)
    paper, gap = Image.new("RGB", SIZE, PAPER), 36
    size = ((sheet.right - sheet.left - gap) // 2, (2080 - top - gap) // 2)
    for index, coarseness in enumerate((108, 48, 18, 1)):
        panel = vista(size).reduce(coarseness).resize(size, Image.Resampling.BICUBIC)
        paper.paste(panel, (sheet.left + index % 2 * (size[0] + gap), top + index // 2 * (size[1] + gap)))
    sheet.centered("One picture, four times as it arrives.", 2170, CAPTION, BLUE)
    return sheet, paper


def script(sheets: Sequence[Sheet]) -> str:
    """The djvused commands for everything but the pictures."""
    pages = "".join(
        f"select {number}; set-page-title {quoted(label)}\n{sheet.script()}"
        for number, (label, sheet) in enumerate(zip(LABELS, sheets, strict=True), 1)
    )
    chapters = " ".join(f'({quoted(title)} "#chapter{n}.djvu")' for n, title in enumerate(CHAPTERS, 1))
    outline = f'(bookmarks ("Cover" "#cover.djvu") ("Contents" "#contents.djvu" {chapters}))'
    metadata = f'Title {quoted(TITLE)}\nSubject {quoted(SUBTITLE)}\nAuthor "The djvukit contributors"'
    return f"{pages}select; set-outline\n{outline}\n.\nset-meta\n{metadata}\n.\nset-thumbnails 128\n"


def document() -> bytes:
    (front, sky), (first, valley), (last, panels) = cover(), ink_and_paper(), coarse_to_fine()
    table, second, third = contents(), alphabet(), words_beneath()
    shapes, masks = shared_jb2([sheet.mask for sheet in (front, first, second, third, last)])

    def page(mask: Chunk, *rest: Chunk) -> list[Chunk]:
        return [info(SIZE), incl("shapes.iff"), mask, *rest]

    def layered(mask: Chunk, sheet: Sheet, paper: Image.Image) -> list[Chunk]:
        return page(mask, foreground(sheet.ink), *iw44("BG44", paper.reduce(3), "-crcbfull", slices="74+14+14+14"))

    parts = [
        Component("shapes.iff", [shapes], INCLUDE),
        Component("cover.djvu", layered(masks[0], front, sky)),
        Component("contents.djvu", palette_page(Image.composite(Image.new("RGB", SIZE, PAPER), table.ink, table.mask))),
        Component("chapter1.djvu", layered(masks[1], first, valley)),
        Component("chapter2.djvu", page(masks[2])),
        Component("chapter3.djvu", page(masks[3])),
        Component("chapter4.djvu", layered(masks[4], last, panels)),
    ]
    return djvused(bundle(parts), script([front, table, first, second, third, last]))
