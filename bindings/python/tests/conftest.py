import shutil
import signal
from collections.abc import Iterator
from pathlib import Path

import pytest

import djvukit


@pytest.fixture(autouse=True, scope="session")
def _interruptible() -> None:
    """A shell's background job inherits an order to ignore Ctrl-C."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def testdata() -> Path:
    return Path(__file__).parents[3] / "testdata"


@pytest.fixture
def book(testdata: Path) -> Iterator[djvukit.Document]:
    with djvukit.open(testdata / "book.djvu") as document:
        yield document


@pytest.fixture
def holed(testdata: Path) -> bytes:
    """A book of three pages that has lost the second."""
    data = (testdata / "book.djvu").read_bytes()
    at = data.index(b"INFO", data.index(b"INFO") + 1)
    return data[:at] + bytes(64) + data[at + 64 :]


@pytest.fixture
def copy(testdata: Path, tmp_path: Path) -> Path:
    """The book, in a file that may be changed."""
    return Path(shutil.copy(testdata / "book.djvu", tmp_path / "book.djvu"))
