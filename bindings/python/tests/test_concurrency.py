import io
import multiprocessing
import shutil
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from extract_with_dask import extract_all
from PIL import Image

import djvukit
from djvukit import _native


def pixels(path: Path) -> bytes:
    return djvukit.open(path)[0].render().to_bytes()


def test_threads_share_a_document_on_a_file_object(testdata: Path) -> None:
    path = testdata / "ratios.djvu"
    document = djvukit.open(io.BytesIO(path.read_bytes()), cache_bytes=0)
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda page: page.render().to_bytes(), list(document) * 4))
    assert found == [page.render().to_bytes() for page in djvukit.open(path)] * 4


def test_other_threads_run_during_a_render(testdata: Path) -> None:
    page, done = djvukit.open(testdata / "sample.djvu")[0], threading.Event()

    def render() -> None:
        page.render(dpi=600)
        done.set()

    # With so long an interval, a thread gives up the GIL only of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=render).start()
        assert not done.is_set()
    finally:
        sys.setswitchinterval(interval)
    assert done.wait(60)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_render(testdata: Path) -> None:
    expected = pixels(testdata / "layered.djvu")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(pixels, [testdata / "layered.djvu"]).get(60) == expected


def test_an_interrupt_stops_a_conversion_and_leaves_no_file(testdata: Path, tmp_path: Path) -> None:
    class Interrupting(io.BytesIO):
        armed = False

        def read(self, size: int | None = -1) -> bytes:
            if self.armed:
                self.armed = False
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
                interrupted.wait(60)
                time.sleep(0.2)
            return super().read(size)

    def on_signal(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    interrupted, file = threading.Event(), Interrupting((testdata / "sample.djvu").read_bytes())
    document, file.armed = djvukit.open(file), True
    handler = signal.signal(signal.SIGINT, on_signal)
    try:
        with pytest.raises(KeyboardInterrupt):
            document.write_pdf(tmp_path / "book.pdf")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("on_pool", [False, True])
def test_a_panic_is_an_ordinary_exception(on_pool: bool, book: djvukit.Document) -> None:
    with pytest.raises(djvukit.InternalError, match="on purpose"):
        _native.panic_for_test(on_pool)
    assert book[0].render().is_complete


def test_dask_reports_a_bad_book_and_skips_finished_ones(testdata: Path, holed: bytes, tmp_path: Path) -> None:
    books, out = tmp_path / "books", tmp_path / "out"
    (books / "shelf").mkdir(parents=True)
    good, photo, bad = books / "shelf/a.djvu", books / "b.DJVU", books / "c.djvu"
    shutil.copy(testdata / "book.djvu", good)
    shutil.copy(testdata / "photo.djvu", photo)
    bad.write_bytes(holed)

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        first = extract_all(client, books, out)
        assert (sorted(first.done), list(first.failed)) == ([photo, good], [bad])
        assert "page 2" in first.failed[bad]
        assert sorted(path.name for path in out.iterdir()) == ["b.DJVU", "shelf"]

        shutil.copy(testdata / "bitonal.djvu", bad)
        second = extract_all(client, books, out)
        assert (second.done, second.skipped, second.failed) == ([bad], [photo, good], {})

    assert (out / "shelf/a.djvu/0003.txt").read_text(encoding="utf-8").startswith("Page 3")
    with Image.open(out / "shelf/a.djvu/0003.png") as mask:
        assert (mask.mode, mask.size) == ("1", (323, 241))
