"""What a person would pass is taken, and what is wrong is named."""

import io
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image

import djvukit
from djvukit import Document, Editor, NewPage


def test_sizes_may_be_any_numbers(book: Document) -> None:
    page: Any = book[0]
    assert (
        page.render(dpi=72.0).to_bytes() == page.render(dpi=np.int64(72)).to_bytes() == page.render(dpi=72).to_bytes()
    )
    assert page.render(scale=0.5).to_bytes() == page.render(dpi=150).to_bytes()
    images = [
        page.render(dpi=72.5),
        page.render(scale=2, rotate=90),
        page.render(width=np.float32(99.6)),
        page.render(fit=99),
    ]
    assert [(image.width, image.height) for image in images] == [(78, 58), (482, 646), (100, 75), (99, 74)]
    assert page.thumbnail(128).size == page.thumbnail([128.0, 128]).size == page.thumbnail().size == (128, 96)
    assert page.render(region=[9.2, 19.7, 50.0, 70]).to_bytes() == page.render(region=(9, 20, 50, 70)).to_bytes()
    assert page.render(scale=0.31, region=np.array([0, 0, 323, 241]) * 0.31).size == (100, 75)
    assert page.text().text_in([0.0, 0.0, 323.0, 241.0]) == str(page.text())


@pytest.mark.parametrize("wrong", ["many", -1, float("nan"), 1e30, [1, 2, 3], object()])
def test_a_wrong_argument_is_named(wrong: Any, book: Document) -> None:  # noqa: ANN401
    calls: list[tuple[Callable[..., object], str]] = [
        (book[0].render, "subsample width height fit stretch dpi scale region rotate layer detail format"),
        (book[0].thumbnail, "size"),
        (lambda **it: book.write_pdf(io.BytesIO(), **it), "quality layer progress"),
        (
            lambda **it: djvukit.encode([book[0].render()], io.BytesIO(), **it),
            "quality mode effort dpi photo_bytes limits",
        ),
        (lambda **it: djvukit.open(b"", **it), "cache_bytes"),
        (Editor(book).set_dpi, "dpi"),
        (Editor(book).rotate, "degrees"),
    ]
    for call, names in calls:
        for name in names.split():
            with pytest.raises((TypeError, djvukit.InvalidInputError), match=name):
                call(**{name: wrong})


def test_an_image_is_saved_with_its_resolution(book: Document, tmp_path: Path) -> None:
    image = book[0].render(dpi=150)
    for name in ("page.png", "page.JPG", "page.tiff"):
        image.save(tmp_path / name)
        with Image.open(tmp_path / name) as saved:
            assert (saved.size, round(saved.info["dpi"][0])) == (image.size, 150)
            assert name == "page.JPG" or saved.tobytes() == image.to_bytes()
    with pytest.raises(djvukit.InvalidInputError, match="png, jpeg"):
        image.save(tmp_path / "page.gif")
    pictures: list[Any] = [image, image.to_pillow(), image.to_format("gray"), NewPage(image, dpi=99)]
    assert [report.dpi for report in djvukit.encode(pictures, io.BytesIO())] == [150, 150, 150, 99]


def test_text_has_lines(book: Document) -> None:
    text = book[0].text()
    assert [line.text for line in text.lines()] == list(filter(None, str(text).splitlines()))
    assert [line.bounds for line in text.lines()] == [zone.bounds for zone in text.zones() if zone.kind == "line"]
    assert [hit.page for hit in book.search(r"Page [13]\b", regex=True, match_case=True)] == [0, 2]
    assert (len(book[0].search("test")), len(book[0].search("test", whole_words=True))) == (1, 0)


class Pipe:
    """It cannot seek, and takes a few bytes at a time."""

    def __init__(self) -> None:
        self.data = b""

    def write(self, data: bytes) -> int:
        self.data += data[:999]
        return len(data[:999])


def test_whatever_writes_a_file_writes_the_same_to_a_file_object(book: Document, tmp_path: Path) -> None:
    writers: list[Callable[[Any], object]] = [
        book.write_pdf,
        book.write_text,
        book.optimize,
        book.snapshot().save,
        Editor(book).save,
        lambda to: book[0].render().save(to, "png"),
        lambda to: djvukit.merge([book, book], to),
        lambda to: djvukit.encode([book[0].render(layer="mask")], to),
    ]
    for write in writers:
        write(tmp_path / "out")
        write(pipe := Pipe())
        assert pipe.data == (tmp_path / "out").read_bytes()
        with pytest.raises(ValueError, match="closed file"):
            (closed := io.BytesIO()).close()
            write(closed)
        with pytest.raises(FileNotFoundError, match="gone"):
            write(tmp_path / "gone/out")
    book.write_text(text := io.StringIO(), "alto")
    assert text.getvalue() == book.text("alto")


def test_images_text_documents_and_pages_can_be_pickled(book: Document, testdata: Path) -> None:
    image, text, document, page = pickle.loads(pickle.dumps((book[0].render(dpi=50), book[1].text(), book, book[2])))
    assert (image.to_bytes(), image.dpi, image.is_complete) == (book[0].render(dpi=50).to_bytes(), 50, True)
    assert (text.zones(), str(text)) == (book[1].text().zones(), str(book[1].text()))
    assert (len(document), page.label) == (3, "Geese")
    limited = pickle.loads(pickle.dumps(djvukit.open(testdata / "book.djvu", limits=djvukit.Limits(page_pixels=9))))
    with pytest.raises(djvukit.LimitExceededError):
        limited[0].render()
    with pytest.raises(TypeError, match="by its path"):
        pickle.dumps(djvukit.open((testdata / "book.djvu").read_bytes())[0])
