#!/usr/bin/env python3
"""Fills fuzz/corpus with seeds made from testdata. Needs Pillow, and djvukit on the PATH or in DJVUKIT."""

import hashlib
import io
import os
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from PIL import Image

FUZZ = Path(__file__).resolve().parent
TESTDATA = FUZZ.parent / "testdata"
LARGEST_SEED = 20_000

Chunk = tuple[bytes, bytes]
Seed = tuple[str, bytes]


def djvukit(*words: object, stdin: bytes = b"") -> bytes:
    command = [os.environ.get("DJVUKIT", "djvukit"), *map(str, words)]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def expand(payload: bytes) -> bytes:
    return djvukit("decompress", "-", "--codec", "bzz", "-o", "-", stdin=payload)


def chunks(data: bytes) -> Iterator[Chunk]:
    while len(data) >= 8:
        end = 8 + int.from_bytes(data[4:8])
        yield data[:4], data[8:end]
        data = data[end + end % 2 :]


def forms(data: bytes) -> Iterator[list[Chunk]]:
    """The chunks of each form, nested ones included."""
    for name, payload in chunks(data):
        if name == b"FORM":
            yield list(chunks(payload[4:]))
            yield from forms(payload[4:])


def parts(*payloads: bytes) -> bytes:
    return b"".join(len(payload).to_bytes(2) + payload for payload in payloads)


def chunk_seeds(name: bytes, payload: bytes, dictionary: bytes) -> Iterator[Seed]:
    if name in (b"TXTz", b"ANTz", b"NAVM"):
        plain = expand(payload)
        yield from [("bzz", payload), ("lz", djvukit("compress", "-", "--codec", "lz", "-o", "-", stdin=plain))]
        yield {b"TXTz": ("text", b"\1" + plain), b"ANTz": ("annotations", b"\1" + plain)}.get(name, ("outline", plain))
    elif name == b"Sjbz":
        yield from [("jb2", parts(dictionary, payload)), ("zp", b"\xff" + payload[:200])]
        yield "mq_range", payload[20:200]
    elif name in (b"FG44", b"TH44"):
        yield "iw44", parts(payload)


def document_seeds(file: bytes) -> Iterator[Seed]:
    yield from [("document", file), ("rewrite", file), ("container", b"\0" + file)]
    dictionary = b""
    for form in forms(file[4:]):
        dictionary = dict(form).get(b"Djbz", dictionary)
        for name, payload in form:
            yield from chunk_seeds(name, payload, dictionary)
        if layer := [payload for name, payload in form if name in (b"BG44", b"PM44", b"BM44")]:
            yield "iw44", parts(*layer)
        if (directory := dict(form).get(b"DIRM")) and len(file) <= LARGEST_SEED:
            head = 3 + (4 * int.from_bytes(directory[1:3]) if directory[0] & 0x80 else 0)
            rest = file[24 + len(directory) + len(directory) % 2 :]
            yield "container", b"\1" + parts(directory[:head], expand(directory[head:]), rest)


def text_seeds(file: Path) -> Iterator[Seed]:
    for text_format in ("words", "hocr", "alto", "sexpr"):
        text = djvukit("text", file, "--format", text_format)
        yield from [("import", text), ("ocr", b"\0" + text)]
    yield from [("script", b"select 1; set-txt\n" + text + b"\n.\nsave"), ("expression", b"\0" + text)]
    for command in ("outline", "annotations"):
        yield "import", djvukit(command, file, "--json")
    yield "snapshot", djvukit("snapshot", file)


def image_seeds() -> Iterator[Seed]:
    page = Image.open(io.BytesIO(djvukit("render", TESTDATA / "layered.djvu", "--format", "png", "-o", "-")))
    picture = page.convert("RGB").crop((20, 20, 57, 45))
    kinds: list[tuple[str, str, Mapping[str, object]]] = [
        ("PNG", "1 L I;16 P RGB RGBA", {}),
        ("JPEG", "L RGB CMYK", {}),
        ("JPEG", "RGB", {"progressive": True}),
        ("BMP", "1 P RGB", {}),
        ("PPM", "1 L RGB", {}),
        ("WEBP", "RGB", {}),
        ("WEBP", "RGBA", {"lossless": True}),
        ("TIFF", "1 L I;16 P RGB RGBA CMYK", {}),
        ("TIFF", "RGB", {"save_all": True, "append_images": [picture]}),
        *[("TIFF", "1", {"compression": name}) for name in ("group3", "group4", "tiff_ccitt", "packbits")],
        *[("TIFF", "RGB", {"compression": name}) for name in ("tiff_lzw", "tiff_adobe_deflate", "jpeg")],
    ]
    turned = Image.Exif()
    turned[0x0112] = 6
    for file_format, modes, options in kinds:
        for mode in modes.split():
            file = io.BytesIO()
            converted = picture.convert("L").convert(mode) if mode == "I;16" else picture.convert(mode)
            converted.save(file, file_format, dpi=(200, 200), exif=turned.tobytes(), **options)
            yield "image", file.getvalue()


def typed_seeds() -> Iterator[Seed]:
    """Formats that djvukit reads and does not write."""
    word = '<Word><Coords points="5,5 40,5 40,20 5,20"/><TextEquiv><Unicode>Once</Unicode></TextEquiv></Word>'
    order = '<ReadingOrder><OrderedGroup><RegionRefIndexed index="0" regionRef="r"/></OrderedGroup></ReadingOrder>'
    region = f'<TextRegion id="r"><TextLine><Coords points="5,5 80,20"/>{word}</TextLine></TextRegion>'
    yield "ocr", f'\0<PcGts><Page imageWidth="90" imageHeight="90">{order}{region}</Page></PcGts>'.encode()
    text = '<HIDDENTEXT><PAGECOLUMN><LINE><WORD coords="5,20,40,5">Once</WORD></LINE></PAGECOLUMN></HIDDENTEXT>'
    links = '<MAP name="m"><AREA shape="poly" coords="1,1,9,1,9,9" href="#1" bordertype="solid"/></MAP>'
    page = f'<OBJECT width="90" height="90" usemap="m"><PARAM name="PAGE" value="p"/>{text}</OBJECT>'
    yield "ocr", f"\0<DjVuXML><BODY>{page}{links}</BODY></DjVuXML>".encode()
    columns = "level page_num block_num par_num line_num word_num left top width height conf text"
    yield "ocr", f"\0{columns}\n1 1 0 0 0 0 0 0 90 90 -1 \n5 1 1 1 1 1 5 5 35 15 96 Once\n".replace(" ", "\t").encode()

    link = b'(maparea "#2" "\\303\\251" (rect 1 2 3 4) (xor)) (metadata (Title "A")) |a b| (1.5 . 0x1f)'
    yield from [("expression", b"\x47" + link), ("script", b"set-ant\n" + link + b"\n.\nset-page-title 'i'")]
    yield "script", b'set-outline\n(bookmarks ("A" "#1" ("B" "#2")))\n.\nset-meta # why\nTitle "A"\n.\nset-dpi 300'
    comments = b"# T 1:1 3:0 3x2+1+0 (A\\101)\n# L 3x2+0+0 (#1)\n# B 1 (A) (#1)\n# B 0 (B) (#1)\n# P (i)\n"
    yield "separated", b"R4 4 2\n\1\2\1\0\4P6 1 1 255\nabc" + comments
    yield "separated", b"R6 4 1 2\nabcdef\0\0\0\1\0\x10\0\1\xff\xf0\0\2" + comments
    # All bytes arrive, the first page is decoded, and a part of it is drawn.
    yield from [
        ("calls", bytes([book, 1, 0, 14, 1, 1, 0, 16, 1, 1, 1, 200, 40, 200, 30, 1, 1, 9, 9])) for book in range(4)
    ]


def pdf_seeds() -> Iterator[Seed]:
    def seed(contents: str, resources: str = "", *objects: str, page: str = "", catalog: str = "") -> Seed:
        return "pdf", "\f".join([catalog, resources, page, contents, *objects]).encode()

    box = "2 2 9.5 7 re f"
    text = "BT /F 6 Tf 1 0 0 1 2 5 Tm 0 Tr 100 Tz [(A\\351) -300 (b)] TJ ET"
    yield seed(f"1 0 0 rg {box} 0.5 w [1 2] 0 d 1 J 1 1 m 9 20 30 -4 5 9 c h B* {text}", page="/Rotate 90 /UserUnit 1")
    yield seed(f"q 1 1 m 20 3 l 9 15 l W n 0.7 0.7 -0.7 0.7 9 0 cm {box} Q {text.replace('0 Tr', '7 Tr')} {box}")

    image = "/Subtype /Image /Width 4 /Height 2 /BitsPerComponent"
    gray, stencil = f"{image} 8 /ColorSpace /DeviceGray\n0aZ~ 9z!", f"{image} 1 /ImageMask true /Decode [1 0]\naZ"
    colored = f"{image} 2 /ColorSpace /DeviceRGB /Interpolate true /SMask 21 0 R\nabcXYZ"
    for picture in (gray, stencil, colored, f"{image} 1 /ColorSpace /DeviceGray /Mask 22 0 R\naZ"):
        for matrix in ("24 0 0 16 0 0", "9 2 -3 8 5 1", "0 0.3 -0.4 0 5 5"):
            yield seed(f"q {matrix} cm /X Do Q {text}", "/XObject << /X 20 0 R >>", picture, gray, stencil)

    form = (
        f"/Subtype /Form /BBox [0 0 20 12] /Matrix [1 0 0 1 0 0] /Group << /S /Transparency /CS /DeviceGray >>\n{box}"
    )
    for state in ("/ca 0.5 /BM /Multiply", "/BM /Hue", "/SMask << /S /Luminosity /G 20 0 R /BC [0.5] >>"):
        yield seed(f"/G gs /X Do {text}", f"/XObject << /X 20 0 R >> /ExtGState << /G << {state} >> >>", form)

    ramp = "/ColorSpace /DeviceRGB /Extend [true false] /Function << /FunctionType 2 /Domain [0 1] /N 1 /C0 [1 0 0] "
    ramp += "/C1 [0 0 1] >>"
    tile = f"/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 4 4] /XStep 5 /YStep 5 /Matrix [1 0 0 1 0 0]\n{box}"
    shadings = [f"<< /ShadingType {kind} {ramp} >>" for kind in ("2 /Coords [0 0 20 9]", "3 /Coords [5 5 1 9 9 8]")]
    for pattern in (tile, *(f"<< /PatternType 2 /Shading {shading} >>" for shading in shadings)):
        yield seed(f"/Pattern cs /P scn {box} {text}", "/Pattern << /P 20 0 R >>", pattern)

    link = "<< /Subtype /Link /Rect [1 1 9 9] /Dest (n) /Contents (A) >> << /Subtype /Link /Rect [2 2 5 5] "
    link += "/QuadPoints [2 2 5 2 5 5 2 5] /A << /S /URI /URI (http://example.org/) >> >>"
    catalog = "/Outlines << /First 20 0 R >> /Names << /Dests << /Names [(n) [3 0 R /Fit]] >> >> /Metadata 22 0 R "
    catalog += "/PageLabels << /Nums [0 << /S /r /St 4 /P (p) >>] >>"
    bookmarks = ["<< /Title (A) /Dest (n) /First 21 0 R >>", "<< /Title <FEFF0416> /A << /S /GoTo /D [0 /Fit] >> >>"]
    xmp = '/Subtype /XML\n<rdf:RDF xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>A</dc:title></rdf:RDF>'
    yield seed(text, "", *bookmarks, xmp, page=f"/CropBox [1 1 20 15] /Annots [{link}]", catalog=catalog)


def main() -> None:
    documents = [seed for file in sorted(TESTDATA.rglob("*.djvu")) for seed in document_seeds(file.read_bytes())]
    texts = [seed for name in ("layered.djvu", "book.djvu") for seed in text_seeds(TESTDATA / name)]
    for target, data in [*documents, *texts, *image_seeds(), *typed_seeds(), *pdf_seeds()]:
        if len(data) <= LARGEST_SEED:
            folder = FUZZ / "corpus" / target
            folder.mkdir(parents=True, exist_ok=True)
            (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


if __name__ == "__main__":
    main()
