"""Turn a folder of books into text and masks, on a Dask cluster.

    python extract_with_dask.py BOOKS OUT [--scheduler ADDRESS]

BOOKS/a/b.djvu becomes the folder OUT/a/b.djvu, with 0001.txt, 0001.png and so on. Every worker must see both folders.
A folder appears only when its book is done, so a second run skips those and tries the others again.
"""

import argparse
import shutil
import sys
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from distributed import Client, as_completed

import djvukit


@dataclass
class Tally:
    done: list[Path] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    failed: dict[Path, str] = field(default_factory=dict)


def extract_page(page: djvukit.Page, folder: Path) -> None:
    name = f"{page.index + 1:04}"
    (folder / f"{name}.txt").write_text(page.text().plain(), encoding="utf-8")
    if mask := page.mask():
        mask.to_bitmap().to_pillow().save(folder / f"{name}.png", dpi=(page.dpi, page.dpi))


def extract_book(book: Path, folder: Path) -> None:
    # Dask may run a task twice if it loses a worker, so each attempt has a folder of its own.
    partial = folder.with_name(f".partial-{uuid.uuid4().hex}")
    partial.mkdir(parents=True)
    try:
        with djvukit.open(book, cache_bytes=32 << 20) as document:
            for page in document:
                extract_page(page, partial)
        if not folder.exists():
            partial.rename(folder)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def extract_all(client: Client, books: Path, out: Path) -> Tally:
    tally, tasks = Tally(), {}
    for book in sorted(
        path for path in books.rglob("*") if path.suffix.lower() in (".djvu", ".djv") and path.is_file()
    ):
        folder = out / book.relative_to(books)
        if folder.exists():
            tally.skipped.append(book)
        else:
            tasks[client.submit(extract_book, book.absolute(), folder.absolute(), pure=False)] = book
    for task in as_completed(list(tasks)):
        if error := task.exception():
            tally.failed[tasks[task]] = str(error)
        else:
            tally.done.append(tasks[task])
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--scheduler", help="default: a cluster on this machine")
    args = parser.parse_args()
    if not args.books.is_dir():
        parser.error(f"{args.books} is not a folder")
    with Client(args.scheduler) as client:
        tally = extract_all(client, args.books, args.out)
    for book, cause in tally.failed.items():
        print(f"{book}: {cause}", file=sys.stderr)
    print(f"{len(tally.done)} done, {len(tally.skipped)} skipped, {len(tally.failed)} failed")
    return 1 if tally.failed else 0


if __name__ == "__main__":
    sys.exit(main())
