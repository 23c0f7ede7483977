"""Paths, bytes and file objects, as inputs and as outputs."""

import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import IO, TypeAlias

from ._arguments import wrong_type
from ._errors import InvalidInputError

PathLike = str | os.PathLike[str]
Source = PathLike | bytes | bytearray | memoryview | IO[bytes]
Output: TypeAlias = PathLike | IO[bytes]
Stamp: TypeAlias = tuple[int, int, int]


def path_of(file: object) -> Path | None:
    return Path(os.fsdecode(file)) if isinstance(file, str | os.PathLike) else None


def stamp_of(path: Path) -> Stamp:
    """What changes when the file is written or replaced."""
    found = path.stat()
    return found.st_ino, found.st_size, found.st_mtime_ns


def same_file(one: PathLike, other: PathLike) -> bool:
    return Path(one).exists() and Path(other).exists() and Path(one).samefile(other)


def names_pdf(output: Output) -> bool:
    return (path := path_of(output)) is not None and path.suffix.lower() == ".pdf"


def checked_output(output: Output, inputs: Iterable[Path | None] = (), name: str = "path") -> Output:
    if (path := path_of(output)) is None:
        if isinstance(output, io.TextIOBase):
            raise InvalidInputError('the file is open as text: open it with "wb"')
        if not hasattr(output, "write"):
            raise wrong_type(name, "a path or a binary file object", output)
    elif path.exists():
        for file in filter(None, inputs):
            if same_file(file, path):
                raise InvalidInputError(f"will not overwrite the input {file}")
    return output


def contents(name: str, file: "Source | IO[str]") -> bytes:
    """All of a file, which is given by its path, as a file object, or as its bytes."""
    if (path := path_of(file)) is not None:
        return path.read_bytes()
    data = file.read() if hasattr(file, "read") else file
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise wrong_type(name, "a path, bytes or a file object", file)
    return data.encode() if isinstance(data, str) else bytes(data)


class PositionalFile:
    """Reads a real file without its position and its lock, which a forked process would share."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    @classmethod
    def around(cls, file: object) -> object:
        if type(file) is io.BufferedReader or type(file) is io.FileIO:
            is_real = type(getattr(file, "raw", file)) is io.FileIO and file.seekable()
            return cls(file) if is_real and hasattr(os, "pread") else file
        return file

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        self._position = offset + (os.fstat(self._file.fileno()).st_size if whence == os.SEEK_END else 0)

    def tell(self) -> int:
        return self._position

    def read(self, size: int) -> bytes:
        data = os.pread(self._file.fileno(), size, self._position)
        self._position += len(data)
        return data
