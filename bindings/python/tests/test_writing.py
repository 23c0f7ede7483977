from pathlib import Path

import numpy as np
import pytest

import djvukit
from djvukit import Bookmark, Document, NewPage, PageText


def test_every_kind_of_bitonal_picture_comes_back_the_same(book: Document, tmp_path: Path) -> None:
    bitmap = book[0].render(layer="mask", format="bitonal")
    ink, png = np.asarray(bitmap), tmp_path / "page.png"
    bitmap.to_pillow().save(png, dpi=(150, 150))
    gray = np.asfortranarray(np.where(ink, 0, 255).astype(np.uint8))
    reports = djvukit.encode([png, png.read_bytes(), bitmap, bitmap.to_pillow(), ink, gray], tmp_path / "new.djvu")
    assert [(report.mode, report.dpi) for report in reports] == [("bitonal", 150)] * 2 + [("bitonal", 300)] * 4
    for page in djvukit.open(tmp_path / "new.djvu"):
        assert np.array_equal(page.render(format="bitonal"), ink)


def test_a_book_keeps_what_it_was_given(book: Document, tmp_path: Path) -> None:
    pixels = np.asarray(book[0].render(layer="background"))
    text = PageText.from_lines((323, 241), [[("Grüße", (10, 10, 60, 30)), ("aus", (70, 10, 99, 30))]])
    outline = [Bookmark("Start", "#1", [Bookmark("Again", "#iv", page=0)], 0)]
    pages = [NewPage(pixels, dpi=72, label="iv", text=text), NewPage(pixels)]
    djvukit.encode(pages, tmp_path / "new.djvu", mode="photo", quality=90, metadata={"title": "É"}, outline=outline)

    new = djvukit.open(tmp_path / "new.djvu")
    assert (new.metadata(), new.outline(), new[0].label, new[0].dpi) == ({"title": "É"}, outline, "iv", 72)
    assert new[0].text().words() == text.words()
    assert np.abs(np.asarray(new[0].render()).astype(int) - pixels).mean() < 3


def test_a_failed_encode_writes_nothing(tmp_path: Path) -> None:
    good = np.zeros((9, 9), dtype=np.uint8)
    with pytest.raises(djvukit.InvalidInputError, match="uint8"):
        djvukit.encode([good, good.astype(float)], tmp_path / "new.djvu")
    with pytest.raises(djvukit.Error):
        djvukit.encode([good, b"no picture"], tmp_path / "new.djvu")
    with pytest.raises(TypeError, match="brackets"):
        djvukit.encode("page.png", tmp_path / "new.djvu")
    assert list(tmp_path.iterdir()) == []


def test_pdf(book: Document, holed: bytes, tmp_path: Path) -> None:
    pdf = tmp_path / "book.pdf"
    assert book.write_pdf(pdf, pages=[-1, 0], mask_codec="group4") == djvukit.PdfReport([], [])
    assert pdf.read_bytes().startswith(b"%PDF-")
    assert b"CCITTFaxDecode" in pdf.read_bytes()
    assert [failure.page for failure in djvukit.open(holed).write_pdf(pdf).failures] == [1]


def test_an_input_is_never_overwritten(holed: bytes, tmp_path: Path) -> None:
    path = tmp_path / "book.djvu"
    path.write_bytes(holed)
    with pytest.raises(djvukit.InvalidInputError, match="overwrite"):
        djvukit.open(path).write_pdf(path)
    with pytest.raises(djvukit.InvalidInputError, match="overwrite"):
        djvukit.encode([path], path)
    assert path.read_bytes() == holed
