"""Chunks, pages and directories, put together byte by byte."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from programs import bzz

Size = tuple[int, int]
Chunk = tuple[str, bytes]

MAGIC = b"AT&T"
INCLUDE, PAGE = 0, 1  # Component types in DIRM.
UPRIGHT, CCW_90, UPSIDE_DOWN, CW_90 = 1, 6, 2, 5  # Rotation flags in INFO.


def form(kind: str, chunks: Iterable[Chunk]) -> Chunk:
    body = kind.encode()
    for name, data in chunks:
        body += bytes(len(body) % 2) + name.encode() + len(data).to_bytes(4) + data
    return "FORM", body


def iff(kind: str, chunks: Iterable[Chunk]) -> bytes:
    """A whole file."""
    _, body = form(kind, chunks)
    return MAGIC + b"FORM" + len(body).to_bytes(4) + body


def parse(file: bytes) -> list[Chunk]:
    """The chunks of a file, with those of each inner FORM in its place."""
    chunks, at = [], len(MAGIC)
    while at < len(file):
        name, length = struct.unpack_from(">4sI", file, at)
        if name == b"FORM":
            at += 12
        else:
            chunks.append((name.decode(), file[at + 8 : at + 8 + length]))
            at += 8 + length + length % 2
    return chunks


def named(chunks: Iterable[Chunk], name: str) -> list[Chunk]:
    return [chunk for chunk in chunks if chunk[0] == name]


def info(size: Size, dpi: int = 300, gamma: float = 2.2, rotation: int = UPRIGHT) -> Chunk:
    version = 24
    return "INFO", struct.pack(">HH", *size) + struct.pack("<HHBB", version, dpi, round(gamma * 10), rotation)


def incl(name: str) -> Chunk:
    return "INCL", name.encode()


@dataclass(frozen=True)
class Component:
    """One entry of a document of several pages."""

    name: str
    chunks: Sequence[Chunk]
    role: int = PAGE

    @property
    def kind(self) -> str:
        return "DJVU" if self.role == PAGE else "DJVI"

    @property
    def length(self) -> int:
        return len(iff(self.kind, self.chunks)) - len(MAGIC)


def numbered(pages: Iterable[Sequence[Chunk]]) -> list[Component]:
    return [Component(f"p{number}.djvu", chunks) for number, chunks in enumerate(pages, 1)]


def bundle(parts: Sequence[Component]) -> bytes:
    """A bundled document."""
    lengths = b"".join(part.length.to_bytes(3) for part in parts)
    names = b"".join(part.name.encode() + b"\0" for part in parts)
    listing = bzz(lengths + bytes(part.role for part in parts) + names)

    def directory(offsets: Sequence[int]) -> Chunk:
        return "DIRM", b"\x81" + len(parts).to_bytes(2) + b"".join(at.to_bytes(4) for at in offsets) + listing

    offsets, at = [], len(iff("DJVM", [directory([0] * len(parts))]))
    for part in parts:
        at += at % 2
        offsets.append(at)
        at += part.length
    return iff("DJVM", [directory(offsets), *(form(part.kind, part.chunks) for part in parts)])
