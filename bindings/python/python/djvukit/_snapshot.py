"""Fingerprints of documents, for regression tests."""

import io
from collections.abc import Sequence
from typing import IO, Self

from . import _native
from ._arguments import strings
from ._errors import Error, InvalidInputError
from ._files import Output, Source, checked_output, contents
from ._values import Difference, Warning


class Snapshot:
    """What a document shows and holds, in hashes. Recompressing the file changes nothing in it.

    `str()` gives its text, with one fact a line, which later versions read. `Snapshot(text)` reads it back. The text
    does not keep `failures`, which say why a fact is "failed", or `warnings`.
    """

    def __init__(self, text: str) -> None:
        self._text, self._pages = _native.parse_snapshot(strings(text=text)["text"])
        self.failures: Sequence[Error] = []
        self.warnings: Sequence[Warning] = []

    @classmethod
    def load(cls, source: Source | IO[str]) -> Self:
        """Read what `save` or the command `djvukit snapshot` has written."""
        return cls(contents("source", source).decode("utf-8-sig", "replace"))

    def save(self, path: Output | IO[str]) -> None:
        """Write its text to a file, which appears whole or not at all, or to a file object."""
        if isinstance(path, io.TextIOBase):
            path.write(self._text)
        else:
            _native.write_bytes(checked_output(path), self._text.encode())  # type: ignore[arg-type]

    def diff(self, other: "Snapshot") -> list[Difference]:
        """What is different in `other`: in the whole document, and on the pages that both cover."""
        if self._pages and other._pages and set(self._pages).isdisjoint(other._pages):
            raise InvalidInputError("the snapshots have no page in common")
        return [Difference(*fields) for fields in _native.differences(self._text, other._text)]

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Snapshot) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<djvukit.Snapshot of {len(self._pages)} pages>"
