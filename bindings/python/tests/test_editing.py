import io
import json
import pickle
import resource
import shutil
from pathlib import Path

import numpy as np
import pytest

import djvukit
from djvukit import Annotations, Area, Bookmark, Document, Editor, PageText, Rect, Snapshot


def result(editor: Editor) -> Document:
    file = io.BytesIO()
    editor.save(file)
    return djvukit.open(file.getvalue())


def numbers(document: Document) -> str:
    """Each page of the book says its number in its second word."""
    return "".join(words[1].text if (words := page.text().words()) else "-" for page in document)


def test_pages_are_kept_deleted_inserted_and_turned(book: Document, testdata: Path) -> None:
    assert numbers(result(Editor(book).keep([-1, 0, 0]))) == "311"
    assert numbers(result(Editor(book).keep("Geese,1-2").delete(np.int64(1)))) == "32"
    assert (
        numbers(result(Editor(book).delete(slice(1, None)).append(book).insert(1, testdata / "photo.djvu"))) == "1-123"
    )
    turned = result(Editor(book).rotate(-90, [1, 1]).set_dpi(150.0, 2))
    assert [(page.rotation, page.dpi) for page in turned] == [(0, 300), (270, 300), (0, 150)]
    assert np.array_equal(turned[1].render(), np.rot90(np.asarray(book[1].render())))
    assert [link.page for link in result(Editor(book).keep([2, 1, 0]))[1].links()] == [2, None, 0]
    with pytest.raises(IndexError):
        Editor(book).delete(3)


def test_merge(book: Document, copy: Path, tmp_path: Path) -> None:
    djvukit.merge([book, copy, copy.read_bytes()], tmp_path / "all.djvu")
    merged = djvukit.open(tmp_path / "all.djvu")
    assert (numbers(merged), [mark.page for mark in merged.outline()[::2]]) == ("123123123", [0, 3, 6])
    with pytest.raises(djvukit.InvalidInputError, match="overwrite"):
        djvukit.merge([copy, book], copy)


@pytest.mark.parametrize("kind", ["words", "hocr", "alto", "sexpr", "djvuxml"])
def test_text_goes_out_and_comes_back_in_every_format(kind: str, book: Document, tmp_path: Path) -> None:
    bare, file = result(Editor(book).remove("text")), tmp_path / "text"
    assert (bare.text(), book.write_text(file, kind)) == ("\f\f\f", [])  # type: ignore[arg-type]
    assert file.read_text(encoding="utf-8") == book.text(kind)  # type: ignore[arg-type]
    for source in (file, file.read_bytes(), io.StringIO(file.read_text(encoding="utf-8"))):
        assert result(Editor(bare).set_text(source))[2].text().words() == book[2].text().words()


def test_text_is_set_from_objects_and_from_the_files_of_other_programs(book: Document) -> None:
    tsv = b"level\tleft\ttop\twidth\theight\ttext\n5\t9\t9\t50\t20\tTable\n"
    page_xml = b"""<PcGts><Page imageWidth="323" imageHeight="241"><TextRegion><TextLine>
        <Coords points="9,9 60,30"/><TextEquiv><Unicode>Prima</Unicode></TextEquiv>
        </TextLine></TextRegion></Page></PcGts>"""
    text = PageText.from_lines((646, 482), [[("har-", (20.2, 20, 120, 60))], [("bour", [20, 80, 120, 120])]])
    new = result(Editor(book).set_text(tsv, 0).set_text(page_xml, [1]).set_text(text, -1))
    assert new.text(join_hyphens=True) == "Table\n\fPrima\n\fharbour\n\f"
    assert new[2].text().words()[0].bounds == (10, 10, 60, 30)
    with pytest.raises(djvukit.InvalidInputError, match="pages must say"):
        Editor(book).set_text(text)


def test_outline_labels_and_metadata(book: Document) -> None:
    editor = Editor(book).set_labels("Cover,i-").set_outline(b"Preface ... i\n  Thanks ... ii\n")
    new = result(
        editor.set_metadata(b"Title: Walden\nAuthor: Nobody\n").update_metadata({"Year": 1854, "Author": None})
    )
    assert [page.label for page in new] == ["Cover", "i", "ii"]
    assert new.outline() == [Bookmark("Preface", "#i", [Bookmark("Thanks", "#ii", page=2)], 1)]
    assert new.metadata() == {"Title": "Walden", "Year": "1854"}
    new = result(editor.set_labels({0: None, -1: "End"}).set_outline([Bookmark("Last", "#End")]).remove("metadata"))
    assert ([page.label for page in new], new.outline()[0].page, new.metadata()) == ([None, "i", "End"], 2, {})
    assert result(editor.delete(2).prune_outline()).outline() == []


def test_annotations_are_read_and_set(book: Document) -> None:
    before = book[1].annotations()
    assert (before.areas[0].bounds, before.areas[0].page, before.areas[0].comment) == (
        (12, 8, 132, 36),
        0,
        "First page",
    )
    assert (
        result(Editor(book).remove("annotations", 1).set_annotations(before, 1))[1].annotations().areas == before.areas
    )

    areas = [
        Area(Rect(5, 5, 50, 20), page=2, highlight="#FFFF00"),
        Area(shape="line", points=[(1, 2), (30, 40)], arrow=True),
    ]
    editor = Editor(book).set_annotations(Annotations(areas, zoom="width"), 0)
    editor.set_annotations(json.dumps([{"page": 3, "areas": [{"box": [1, 2, 3, 4], "comment": "Hi"}]}]).encode())
    first, _, third = (page.annotations() for page in result(editor))
    assert (first.zoom, first.areas[0].page, first.areas[0].highlight) == ("width", 2, "#FFFF00")
    assert (first.areas[1].points, first.areas[1].arrow, third.areas[0].comment) == ([(1, 2), (30, 40)], True, "Hi")


def test_a_document_is_saved_in_place_again_and_again(copy: Path) -> None:
    editor = Editor(copy)
    editor.delete(0).save()
    assert numbers(djvukit.open(copy)) == "23"
    editor.keep([1, 0]).save(copy)
    assert (numbers(djvukit.open(copy)), list(copy.parent.iterdir())) == ("32", [copy])


def test_a_save_in_place_loses_nothing(copy: Path, holed: bytes) -> None:
    one, other = Editor(copy), Editor(copy)
    one.delete(0).save()
    with pytest.raises(OSError, match="has changed"):
        other.delete(1).save()
    assert numbers(djvukit.open(copy)) == "23"

    copy.write_bytes(holed)
    with pytest.raises(djvukit.DamagedError):
        Editor(copy).save()
    assert copy.read_bytes() == holed
    assert Editor(copy).save(repair=True)
    assert numbers(djvukit.open(copy)) == "13"


def test_a_save_may_be_indirect_or_a_pdf(book: Document, tmp_path: Path) -> None:
    Editor(book).save(f"{tmp_path}/site/", indirect=True)
    Editor(tmp_path / "site/index.djvu").delete(1).save()
    site = djvukit.open(tmp_path / "site/index.djvu")
    assert (site.kind, numbers(site), djvukit.find(tmp_path / "site")[-1].name) == ("indirect", "13", "p2.djvu")
    Editor(book).save(tmp_path / "book.pdf")
    assert (tmp_path / "book.pdf").read_bytes().startswith(b"%PDF")


def test_optimize_keeps_what_a_document_shows(testdata: Path) -> None:
    document, file = djvukit.open(testdata / "uncompressed_text.djvu"), io.BytesIO()
    report = document.optimize(file)
    assert report.after < report.before
    assert document.diff(djvukit.open(file)) == []


def test_snapshots_name_what_has_changed(book: Document, testdata: Path, tmp_path: Path) -> None:
    snapshot = book.snapshot()
    snapshot.save(tmp_path / "book.snap")
    assert Snapshot.load(tmp_path / "book.snap") == snapshot == pickle.loads(pickle.dumps(snapshot))
    assert Snapshot.load(testdata / "stored/book.snapshot-1.txt").diff(snapshot) == []

    changed = result(Editor(book).remove("text", 1).set_dpi(150, 2))
    assert [str(it) for it in snapshot.diff(changed.snapshot())] == [
        "page 2: text removed",
        "page 3: dpi changed from 300 to 150",
    ]
    assert changed.diff(book.snapshot(pages=2)) == [djvukit.Difference(2, "dpi", "150", "300")]
    red = (np.asarray(book[0].changed_pixels(book[1])) == (255, 0, 0)).all(axis=2)
    assert np.array_equal(red, (np.asarray(book[0].render()) != np.asarray(book[1].render())).any(axis=2))


def test_ocr_gives_text_to_the_pages_that_lack_it(copy: Path, tmp_path: Path) -> None:
    assert shutil.which("tesseract"), "this test needs Tesseract"
    Editor(copy).keep([0, 1]).remove("text", 1).save()
    document = djvukit.open(copy)
    picture, pdf = document[1].render(layer="mask"), io.BytesIO()
    document.write_pdf(pdf, pages=1, layer="black", ocr=True)
    djvukit.encode([pdf.getvalue()], tmp_path / "back.djvu")
    assert "of the tests" in djvukit.open(tmp_path / "back.djvu").text()

    report = document.ocr(copy)
    assert (list(report.texts), report.kept, report.failures) == ([1], [0], [])
    assert "of the tests" in str(djvukit.open(copy)[1].text())
    djvukit.encode([picture], tmp_path / "new.djvu", ocr="eng")
    assert "of the tests" in djvukit.open(tmp_path / "new.djvu").text()
    with pytest.raises(djvukit.InvalidInputError, match="tesseract-ocr-xyz"):
        document.ocr(language="xyz")


def test_saving_to_a_hard_link_does_not_change_the_source(copy: Path) -> None:
    link = copy.with_name("link.djvu")
    link.hardlink_to(copy)
    with pytest.raises(djvukit.InvalidInputError):
        Editor(copy).keep([0]).save(link)
    assert len(djvukit.open(copy)) == 3


def test_more_files_are_merged_than_may_be_open(testdata: Path, tmp_path: Path) -> None:
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        djvukit.merge([testdata / "bitonal.djvu"] * 300, tmp_path / "book.djvu")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert len(djvukit.open(tmp_path / "book.djvu")) == 300
