"""A collection of books as a Dask bag of page records, and as Parquet.

    import djvukit.dask

    pages = djvukit.dask.read_pages("shelf/")
    djvukit.dask.to_parquet(pages, "pages/")

It needs `pip install 'djvukit[dask]'`. Every worker must see the books at the same paths.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypedDict

import dask.bag

from ._arguments import whole
from ._document import books_in, open
from ._errors import Error, InvalidInputError
from ._files import PathLike
from ._values import Limits

__all__ = ["PageRecord", "read_pages", "to_parquet"]

Task = tuple[str, range]


class PageRecord(TypedDict):
    """One page, counting from 0. If `error` is set, what could not be read is `None`.

    A book that cannot be opened has one record, without a page.
    """

    path: str
    page: int | None
    label: str | None
    width: int | None
    height: int | None
    dpi: int | None
    text: str | None
    error: str | None


# Stated, since a partition in which a column is always empty would otherwise give it no type.
COLUMNS = {
    name: "Int64" if name in ("page", "width", "height", "dpi") else "string" for name in PageRecord.__annotations__
}


def read_pages(
    paths: PathLike | Iterable[PathLike],
    *,
    pages_per_partition: int = 500,
    join_hyphens: bool = False,
    limits: Limits | None = None,
) -> dask.bag.Bag:
    """A bag with a `PageRecord` for each page, in order. A bad book or page is a record too, and stops nothing.

    Args:
        paths: Files and folders, as for `djvukit.find`. Only the books' directories are read now.
        pages_per_partition: Long books are split, and short ones share a partition.
        join_hyphens: As for `PageText.plain`.
        limits: What each book may ask for.
    """
    books = books_in(paths)
    if not books:
        raise InvalidInputError(f"there is no .djvu or .djv file in {paths}")
    parts = list(partitions(books, whole("pages_per_partition", pages_per_partition)))
    bag: dask.bag.Bag = dask.bag.from_sequence(parts, partition_size=1).map(read_part, join_hyphens, limits).flatten()
    return bag


def to_parquet(pages: dask.bag.Bag, path: PathLike, *, overwrite: bool = False, **options: Any) -> None:  # noqa: ANN401
    """Compute a bag of `PageRecord`s, which may have been filtered, into a folder with a file for each partition.

    Args:
        pages: The bag.
        path: A folder that holds no Parquet files yet, or a URL that fsspec knows.
        overwrite: Delete the folder first.
        options: Further arguments for Dask's `DataFrame.to_parquet`.
    """
    if not overwrite and any(Path(path).glob("*.parquet")):
        raise FileExistsError(f"{path} holds Parquet files, which would mix with the new ones: pass overwrite=True")
    pages.to_dataframe(meta=COLUMNS).to_parquet(path, overwrite=overwrite, **{"write_index": False, **options})


def partitions(books: list[tuple[Path, int | None]], size: int) -> Iterator[list[Task]]:
    part: list[Task] = []
    room = size
    for path, count in books:
        pages = range(count or 1)
        while pages:
            part.append((str(path.absolute()), pages[:room]))
            pages, room = pages[room:], room - len(pages[:room])
            if not room:
                yield part
                part, room = [], size
    if part:
        yield part


def read_part(tasks: list[Task], join_hyphens: bool, limits: Limits | None) -> list[PageRecord]:
    return [record for path, pages in tasks for record in read_book(path, pages, join_hyphens, limits)]


def read_book(path: str, pages: range, join_hyphens: bool, limits: Limits | None) -> Iterator[PageRecord]:
    blank = PageRecord(path=path, page=None, label=None, width=None, height=None, dpi=None, text=None, error=None)
    try:
        document = open(path, limits=limits)
    except (Error, OSError) as error:
        yield {**blank, "error": str(error)}
        return
    with document:
        for index in pages:
            record: PageRecord = {**blank, "page": index}
            try:
                page = document[index]
                record["label"] = page.label
                (record["width"], record["height"]), record["dpi"] = page.size, page.dpi
                record["text"] = page.text().plain(join_hyphens=join_hyphens)
            except (Error, OSError, IndexError) as error:
                record["error"] = str(error)
            yield record
