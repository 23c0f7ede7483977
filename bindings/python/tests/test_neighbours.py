"""The command, Pillow, Jupyter, Dask, and the manual's examples."""

import io
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet
import pytest
from check_api import breakages
from distributed import Client, LocalCluster
from PIL import Image, ImageSequence

import djvukit
import djvukit.dask
import djvukit.pillow
from djvukit import Document, Editor


@pytest.mark.parametrize(
    "command", [[str(Path(sys.executable).with_name("djvukit"))], [sys.executable, "-m", "djvukit"]]
)
def test_the_command_is_installed(command: list[str], book: Document, copy: Path) -> None:
    assert subprocess.run([*command, "text", copy], check=True, capture_output=True).stdout.decode() == book.text()
    misuse = subprocess.run([*command, "paint"], capture_output=True)
    assert (misuse.returncode, b"Usage: djvukit" in misuse.stderr) == (2, True)
    with subprocess.Popen([*command, "render", copy, "-o", "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout and run.stderr and run.stdout.read(1) == b"P"
        run.send_signal(signal.SIGINT)
        assert (run.wait(60), run.stderr.read()) == (-signal.SIGINT, b"")


def test_pillow_opens_a_frame_for_each_page(testdata: Path, holed: bytes, tmp_path: Path) -> None:
    path = tmp_path / "mixed.djvu"
    Editor(testdata / "bitonal.djvu").rotate(90).append(testdata / "layered.djvu").append(
        testdata / "photo_gray.djvu"
    ).save(path)
    expected = [page.render().to_bytes() for page in djvukit.open(path)]
    for source in (path, io.BytesIO(path.read_bytes())):
        with Image.open(source) as book:
            frames = [frame.copy() for frame in ImageSequence.Iterator(book)]
            assert (book.format, [frame.mode for frame in frames]) == ("DJVU", ["1", "RGB", "L"])
            assert [frame.convert("RGB").tobytes() for frame in frames] == expected
            book.seek(0)
            assert (book.tobytes(), book.info["dpi"]) == (frames[0].tobytes(), (300, 300))
    with Image.open(testdata / "indirect/index.djvu") as book:
        book.seek(2)
        book.thumbnail((99, 99))
        assert book.size == (99, 74)
    with Image.open(io.BytesIO(holed)) as book, pytest.raises(OSError, match="page 2"):
        book.seek(1)


def test_pages_and_images_show_in_a_notebook(book: Document, testdata: Path) -> None:
    for shown in (book[0], book[0].render()):
        assert Image.open(io.BytesIO(shown._repr_png_())).convert("RGB").tobytes() == book[0].render().to_bytes()
    assert Image.open(io.BytesIO(djvukit.open(testdata / "sample.djvu")[3]._repr_png_())).height == 1000


def test_a_collection_becomes_parquet_on_a_cluster(
    book: Document, holed: bytes, testdata: Path, tmp_path: Path
) -> None:
    shelf, out = tmp_path / "shelf", tmp_path / "pages"
    shutil.copytree(testdata / "indirect", shelf / "site")
    for name, data in {"1.djvu": b"no book", "2.djvu": holed, "10.djvu": (testdata / "book.djvu").read_bytes()}.items():
        (shelf / name).write_bytes(data)

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        pages = djvukit.dask.read_pages(shelf, pages_per_partition=2)
        records = pages.compute()
        djvukit.dask.to_parquet(pages, out)
        assert client.submit(djvukit.Page.text, book[2]).result().words() == book[2].text().words()

    assert (pages.npartitions, pyarrow.parquet.read_table(out).to_pylist()) == (5, records)
    failed = [(Path(record["path"]).name, record["page"]) for record in records if record["error"]]
    assert failed == [("1.djvu", None), ("2.djvu", 1)]
    assert [record["text"] for record in records[4:]] == [str(page.text()) for page in book] * 2
    with pytest.raises(FileExistsError, match="overwrite"):
        djvukit.dask.to_parquet(pages, out)


def test_the_examples_of_the_manual_run(testdata: Path, tmp_path: Path) -> None:
    """Each runs by itself in one folder, outside the source. Those that hold a test run under pytest."""
    (tmp_path / "scans").mkdir()
    (tmp_path / "shelf").mkdir()
    for name in ("book.djvu", "shelf/book.djvu"):
        shutil.copy(testdata / "book.djvu", tmp_path / name)
    djvukit.open(testdata / "book.djvu")[0].render(layer="mask").save(tmp_path / "scans/1.png")
    manual = (testdata.parent / "docs/python.md").read_text(encoding="utf-8")
    for number, example in enumerate(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)):
        (script := tmp_path / f"example_{number}.py").write_text(example, encoding="utf-8")
        runner = ["-m", "pytest", "-q"] if "def test_" in example else []
        subprocess.run([sys.executable, *runner, script], cwd=tmp_path, check=True)
    assert {"new.djvu", "edited.djvu", "book.snap", "pages"} <= {file.name for file in tmp_path.iterdir()}


def test_the_check_of_the_api_notices_a_lost_argument(tmp_path: Path) -> None:
    source = Path(__file__).parents[1] / "python"
    page = shutil.copytree(source, tmp_path / "python") / "djvukit/_page.py"
    page.write_text(page.read_text().replace("subsample: ", "reduction: "))
    assert "subsample" in "".join(breakages(str(source), str(tmp_path / "python")))
