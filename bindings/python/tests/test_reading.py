import gc
import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import djvukit
from djvukit import Bookmark, Document, Rect


class Trickle(io.BytesIO):
    """Gives a few bytes at a time, and counts them."""

    count = 0

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(min(size or 0, 100))
        self.count += len(data)
        return data


def test_every_kind_of_source_gives_the_same_pixels(testdata: Path, book: Document) -> None:
    path = testdata / "book.djvu"
    data, expected = path.read_bytes(), book[2].render().to_bytes()
    with path.open("rb") as file:
        for source in (str(path), data, bytearray(data), memoryview(data), file, Trickle(data)):
            assert djvukit.open(source)[2].render().to_bytes() == expected
    indirect = djvukit.open(testdata / "indirect/index.djvu")
    assert (indirect.kind, indirect[2].render().to_bytes()) == ("indirect", expected)


def test_a_file_object_is_read_only_where_needed(testdata: Path) -> None:
    file = Trickle((testdata / "sample.djvu").read_bytes())
    djvukit.open(file)[4].render(width=100)
    assert 0 < file.count < len(file.getvalue()) / 4


def test_a_document_is_a_sequence_until_it_is_closed(book: Document) -> None:
    assert [page.label for page in book] == ["i", None, "Geese"]
    assert (len(book), book[-1].index, [page.id for page in book[:0:-1]]) == (3, 2, ["p3.djvu", "p2.djvu"])
    with pytest.raises(IndexError):
        book[3]
    with book:
        page = book[0]
        assert (page.size, page.dpi, page.rotation) == ((323, 241), 300, 0)
    with pytest.raises(ValueError, match="closed"):
        page.render()


def test_numpy_shares_the_pixels_and_keeps_them_alive(book: Document) -> None:
    image = book[0].render()
    pixels, expected = np.asarray(image), image.to_bytes()
    assert np.shares_memory(pixels, np.asarray(image))
    assert (pixels.shape, pixels.dtype.name, image.is_complete, image.warnings) == ((241, 323, 3), "uint8", True, [])
    del image
    gc.collect()
    book[1].render()
    assert pixels.tobytes() == expected


def test_every_format_converts_to_pillow(book: Document) -> None:
    rgb = book[0].render().to_bytes()
    for layout in ("rgb", "bgr", "rgba", "bgra"):
        assert book[0].render(format=layout).to_pillow().convert("RGB").tobytes() == rgb
    gray = book[0].render(format="gray")
    assert np.array_equal(np.asarray(gray.to_pillow()), gray)
    assert np.array_equal(~np.asarray(gray.to_format("bitonal").to_pillow()), np.asarray(gray) < 192)


def test_views(book: Document) -> None:
    page = book[0]
    sized = [page.render(subsample=2), page.render(fit=(99, 99)), page.render(stretch=(9, 8)), page.render(dpi=600)]
    assert [image.size for image in sized] == [(162, 121), (99, 74), (9, 8), (646, 482)]
    assert page.render(height=74, detail="draft").size == page.thumbnail((99, 99)).size == (99, 74)
    assert np.array_equal(page.render(rotate=-90), np.rot90(np.asarray(page.render())))
    assert np.array_equal(
        page.render(width=500, region=(9, 20, 50, 70)), np.asarray(page.render(width=500))[20:70, 9:50]
    )


def test_a_mask_is_its_shapes_in_their_places(testdata: Path, book: Document) -> None:
    mask = book[0].mask()
    assert mask is not None
    ink = np.zeros((241, 323), dtype=bool)
    for placement in mask.placements():
        left, top, right, bottom = placement.bounds
        ink[top:bottom, left:right] |= np.asarray(mask.shape(placement.shape))
    assert np.array_equal(ink, mask.to_bitmap())
    assert np.array_equal(ink, np.asarray(book[0].render(layer="mask", format="gray")) == 0)
    with pytest.raises(IndexError):
        mask.shape(mask.shape_count)
    assert djvukit.open(testdata / "photo.djvu")[0].mask() is None


def test_text_and_search(book: Document) -> None:
    text = book[0].text()
    assert text.plain().startswith("Page 1 of the tests\n")
    word = next(word for word in text.words() if word.text == "книга")
    assert text.text_in(word.bounds).strip() == "книга"
    assert [zone.kind for zone in text.zones()[:4]] == ["page", "para", "line", "word"]
    assert [(hit.page, hit.boxes) for hit in book.search("КНИГА")] == [(page, [word.bounds]) for page in range(3)]
    assert (len(book[0].search("naive")), len(book[0].search("naive", ignore_accents=True))) == (0, 1)


def test_outline_links_and_metadata(book: Document) -> None:
    chapters = [Bookmark("Barge", "#p2.djvu", page=1), Bookmark("Гуси", "#Geese", page=2)]
    assert book.outline() == [Bookmark("Test pages", "#1", chapters, 0), Bookmark("Elsewhere", "https://example.org/")]
    assert [link.page for link in book[1].links()] == [0, None, 2]
    assert book[1].links()[0] == djvukit.Link(Rect(12, 8, 132, 36), "#1", 0, "First page")
    assert book.metadata()["Title"] == "Test pages"


def test_a_lost_page_fails_alone(holed: bytes) -> None:
    first, second, third = djvukit.open(holed)
    with pytest.raises(djvukit.DamagedError, match="page 2") as caught:
        second.render()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.page, str(copy)) == (djvukit.DamagedError, 1, str(caught.value))
    assert [problem.page for problem in second.check()] == [1]
    assert first.check() == third.check() == []


def test_errors_name_their_cause(testdata: Path, book: Document) -> None:
    with pytest.raises(FileNotFoundError, match=r"gone\.djvu"):
        djvukit.open("gone.djvu")
    with pytest.raises(djvukit.UnsupportedError, match="PDF"):
        djvukit.open(b"%PDF-1.4\n")
    with pytest.raises(djvukit.LimitExceededError, match="page_pixels"):
        djvukit.open(testdata / "book.djvu", limits=djvukit.Limits(page_pixels=99))[0].render()
    with pytest.raises(djvukit.InvalidInputError, match="only one of"):
        book[0].render(width=9, dpi=9)
    with pytest.raises(djvukit.InvalidInputError, match="foreground"):
        book[0].render(layer="ink")  # type: ignore[arg-type]
    with pytest.raises(djvukit.InvalidInputError, match='"rb"'):
        djvukit.open(io.StringIO())  # type: ignore[arg-type]


def test_the_exception_of_a_file_object_comes_through(testdata: Path) -> None:
    with (testdata / "sample.djvu").open("rb") as file:
        document = djvukit.open(file)
    with pytest.raises(ValueError, match="closed file"):
        document[5].render()
