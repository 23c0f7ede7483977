"""Progress, Ctrl-C and forks."""

import io
import multiprocessing
import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import djvukit
from djvukit import Document, Editor

LONG_CALLS: dict[str, Callable[[Document, Path, Any], object]] = {
    "write_pdf": lambda book, out, progress: book.write_pdf(out, progress=progress),
    "write_text": lambda book, out, progress: book.write_text(out, progress=progress),
    "optimize": lambda book, out, progress: book.optimize(out, progress=progress),
    "ocr": lambda book, out, progress: book.ocr(out, pages=0, redo=True, progress=progress),
    "save": lambda book, out, progress: Editor(book).save(out, progress=progress),
    "save in place": lambda book, out, progress: Editor(out).delete(0).save(progress=progress),
    "merge": lambda book, out, progress: djvukit.merge([book, book], out, progress=progress),
    "encode": lambda book, out, progress: djvukit.encode([it.render(dpi=50) for it in book], out, progress=progress),
    "snapshot": lambda book, out, progress: book.snapshot(progress=progress),
    "check": lambda book, out, progress: book.check(pages=None, progress=progress),
    "search": lambda book, out, progress: list(book.search("absent", progress=progress)),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_progress_is_told_on_the_calling_thread(name: str, book: Document, copy: Path) -> None:
    steps = []
    LONG_CALLS[name](book, copy, lambda done, total: steps.append((done, total, threading.get_ident())))
    assert steps == sorted(steps)
    assert steps[-1][0] == steps[-1][1]
    assert {thread for _, _, thread in steps} == {threading.get_ident()}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_an_interrupt_at_the_last_step_leaves_the_old_file(name: str, book: Document, copy: Path) -> None:
    def interrupt(done: int, total: int) -> None:
        if done == total:
            signal.raise_signal(signal.SIGINT)

    old = copy.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        LONG_CALLS[name](book, copy, interrupt)
    assert (copy.read_bytes(), list(copy.parent.iterdir())) == (old, [copy])


class Gate(io.BytesIO):
    """Once it is armed, its next read stops until it is let go."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self.is_armed, self.reached, self.let_go, self.passed = False, threading.Event(), threading.Event(), False

    def read(self, size: int | None = -1) -> bytes:
        if self.is_armed:
            self.is_armed = False
            self.reached.set()
            self.let_go.wait(60)
            self.passed = True
        return super().read(size)


@pytest.mark.parametrize("call", ["render", "thumbnail", "mask", "check"])
def test_an_interrupt_does_not_wait_for_work_that_cannot_stop(call: str, copy: Path) -> None:
    def interrupt() -> None:
        gate.reached.wait(60)
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)

    gate = Gate(copy.read_bytes())
    page, gate.is_armed = djvukit.open(gate)[1], True
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        getattr(page, call)()
    assert not gate.passed
    gate.let_go.set()
    assert page.render().is_complete


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("kind", ["path", "bytes", "file", "stuck"])
def test_a_child_can_use_a_document_that_another_thread_was_drawing(kind: str, testdata: Path) -> None:
    def draw() -> None:
        while not gate.let_go.is_set():
            page.render()

    def child() -> None:
        assert page.render().to_bytes() == expected

    path = testdata / "layered.djvu"
    expected, gate = djvukit.open(path)[0].render().to_bytes(), Gate(path.read_bytes())
    with path.open("rb") as file:
        sources: dict[str, Any] = {"path": path, "bytes": path.read_bytes(), "file": file, "stuck": gate}
        page, gate.is_armed = djvukit.open(sources[kind], cache_bytes=0)[0], True
        (thread := threading.Thread(target=draw)).start()
        assert kind != "stuck" or gate.reached.wait(60)
        try:
            for _ in range(3):
                (process := multiprocessing.get_context("fork").Process(target=child, daemon=True)).start()
                process.join(60)
                assert process.exitcode == 0
        finally:
            gate.let_go.set()
            thread.join()
