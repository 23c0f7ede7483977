import io
import re
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image

import djvukit
from djvukit import Document, NewPage

RAMP = np.tile(np.linspace(0, 255, 64).round().astype(np.uint8), (32, 1))
DEEP_RAMP = RAMP.astype(np.uint16) * 257


def encoded(pages: Any, **options: Any) -> Document:  # noqa: ANN401
    file = io.BytesIO()
    djvukit.encode(pages, file, **options)
    return djvukit.open(file)


def error_of(picture: object, expected: Any = RAMP) -> float:  # noqa: ANN401
    page = encoded([picture], mode="photo", quality=100)[0]
    return float(np.abs(np.asarray(page.render(format="gray")).astype(int) - expected).mean())


@pytest.mark.parametrize("mode", Image.MODES)
def test_every_pillow_mode_keeps_its_shades(mode: str) -> None:
    gray = Image.fromarray(RAMP)
    if mode.startswith("I;16"):
        image = Image.frombytes(
            mode, gray.size, DEEP_RAMP.astype({"B": ">u2", "N": "=u2"}.get(mode[-1], "<u2")).tobytes()
        )
    else:
        image = gray.convert({"La": "LA", "RGBa": "RGBA", "LAB": "RGB"}.get(mode, "L")).convert(mode)
    assert error_of(image, np.asarray(image.convert("L")) if mode == "1" else RAMP) < 3


def test_numbers_of_any_depth_keep_their_shades() -> None:
    def pgm(samples: Any) -> Image.Image:  # noqa: ANN401
        return Image.open(io.BytesIO(b"P5 64 32 65535\n" + samples.astype(">u2").tobytes()))

    assert pgm(DEEP_RAMP).mode == "I"
    deep = [pgm(DEEP_RAMP), Image.fromarray(DEEP_RAMP.astype(np.int32)), Image.fromarray(DEEP_RAMP.astype(np.float32))]
    for image in [*deep, Image.fromarray(RAMP.astype(np.float32) / 255)]:
        assert error_of(image) < 3
    assert error_of(pgm(RAMP), 0) < 3
    for samples in (DEEP_RAMP.astype(np.int32) * 2, -RAMP.astype(np.float32), np.where(RAMP == 255, np.nan, RAMP)):
        with pytest.raises(djvukit.InvalidInputError, match="from 0 to 65535"):
            encoded([Image.fromarray(samples.astype(np.float32))])


@pytest.mark.parametrize("kind", [*np.typecodes["All"], ">u2"])
def test_every_numpy_type_keeps_its_shades_or_is_refused(kind: str) -> None:
    if kind == "?":
        assert error_of(RAMP < 128, np.where(RAMP < 128, 0, 255)) < 3
    elif kind in ("B", "H", ">u2"):
        # The low bytes differ from the high ones, so that their order shows.
        gray = (RAMP if kind == "B" else DEEP_RAMP & 0xFF00).astype(kind)
        black, ink = np.zeros_like(gray), (np.iinfo(kind).max - gray).astype(kind)
        for channels in ([gray], [gray] * 3, [black, ink], [black, black, black, ink]):
            assert error_of(np.dstack(channels).astype(kind)) < 3
        assert error_of(gray[:, ::-1], RAMP[:, ::-1]) < 3
    else:
        with pytest.raises(djvukit.InvalidInputError, match="uint8"):
            encoded([np.zeros((9, 9), kind)])


def test_a_folder_is_taken_in_natural_order(book: Document, tmp_path: Path) -> None:
    for number, page in zip((9, 10, 2), book, strict=True):
        page.render(layer="mask", format="bitonal", width=number * 10).save(tmp_path / f"{number}.png")
    (tmp_path / "notes.txt").write_text("no picture")
    for pages in (tmp_path, str(tmp_path), [tmp_path]):
        assert [page.size.width for page in encoded(pages)] == [20, 90, 100]
    with pytest.raises(djvukit.InvalidInputError, match="overwrite"):
        djvukit.encode(tmp_path, tmp_path / "2.png")


def test_a_pdf_is_an_input_with_its_text_and_outline(book: Document, tmp_path: Path) -> None:
    pdf = tmp_path / "book.pdf"
    book.write_pdf(pdf, layer="black")
    whole = encoded(pdf)
    assert ([page.label for page in whole][::2], whole.outline()[0].title) == (["i", "Geese"], "Test pages")
    part = encoded(NewPage(pdf.read_bytes(), pages=[-1]))
    assert (len(part), part.text().split()[:2]) == (1, ["Page", "3"])


def test_the_options_of_the_encoder_take_effect(book: Document, tmp_path: Path) -> None:
    picture, mask = book[0].render(), book[1].render(layer="mask", format="bitonal")
    hocr = b'<div class="ocr_page"><span class="ocrx_word" title="bbox 9 9 90 40">Hello</span></div>'
    pages = [NewPage(picture, mask=mask, text=hocr), NewPage(mask, background=picture), NewPage(picture, mode="photo")]
    new = encoded(pages, labels="i,7-", dpi=200, metadata=b"Title: Three", outline=b"Photo ... 8", background_dpi=50)
    assert [(page.label, page.dpi) for page in new] == [("i", 200), ("7", 200), ("8", 200)]
    assert [it and it.to_bitmap().to_bytes() for it in (page.mask() for page in new)] == [mask.to_bytes()] * 2 + [None]
    assert (str(new[0].text()), new.metadata(), new.outline()[0].page) == ("Hello\n", {"Title": "Three"}, 2)

    framed = np.pad(np.asarray(mask.to_format("gray")), 20)
    assert encoded([framed], cut_borders=True)[0].size < encoded([framed])[0].size
    sloping = mask.to_format("gray").to_pillow().rotate(3, fillcolor=255)
    assert encoded([sloping], deskew=True).diff(encoded([sloping]))
    with pytest.raises(djvukit.LimitExceededError):
        encoded([picture], limits=djvukit.Limits(page_pixels=99))
    djvukit.encode([mask], tmp_path / "new.pdf")
    assert (tmp_path / "new.pdf").read_bytes().startswith(b"%PDF")


def inflated(pdf: io.BytesIO) -> bytes:
    """With the streams in which most of its objects lie."""
    streams = re.findall(rb"stream\n(x[\x01\x5e\x9c\xda].*?)endstream", pdf.getvalue(), re.DOTALL)
    return pdf.getvalue() + b"".join(zlib.decompressobj().decompress(stream) for stream in streams)


@pytest.mark.parametrize(
    ("option", "mark", "is_added"),
    [
        ({"image_codec": "jpeg"}, b"DCTDecode", True),
        ({"layer": "black"}, b"JPXDecode", False),
        ({"pdfa": True}, b"GTS_PDFA1", True),
        ({"crop": True}, b"CropBox", True),
        ({"gray": True}, b"DeviceRGB", False),
    ],
)
def test_the_options_of_pdf_take_effect(option: dict[str, Any], mark: bytes, is_added: bool, testdata: Path) -> None:
    usual, changed = io.BytesIO(), io.BytesIO()
    document = djvukit.open(testdata / ("bitonal.djvu" if "crop" in option else "layered.djvu"))
    document.write_pdf(usual)
    document.write_pdf(changed, **option)
    assert (mark in inflated(usual), mark in inflated(changed)) == (not is_added, is_added)
