"""The result of a query."""

import functools
import html
import os
import secrets
from collections import namedtuple
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path as FilePath
from typing import Any

from ._native import Rows
from ._types import Path

SHOWN_ROWS = 10
SHOWN_LETTERS = 60


@functools.cache
def _row_maker(columns: tuple[str, ...]) -> Callable[[tuple[Any, ...]], Any]:
    def reduce(row: tuple[Any, ...]) -> object:
        # The class has no name that another process could import, so a row is pickled by its columns.
        return _make_row, (columns, tuple(row))

    row = type("Row", (namedtuple("Row", columns),), {"__slots__": (), "__reduce__": reduce})
    return functools.partial(tuple.__new__, row)


def _make_row(columns: tuple[str, ...], values: tuple[Any, ...]) -> Any:
    return _row_maker(columns)(values)


def _show(value: object) -> str:
    text = "NA" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    text = text if text.isprintable() else repr(text)[1:-1]
    return text if len(text) <= SHOWN_LETTERS else text[:SHOWN_LETTERS] + "..."


class Table:
    """Rows with the command's columns. Coordinates count from 1, and include their ends.

    It iterates as named tuples, and pandas, polars, pyarrow and duckdb take it through Arrow's C stream interface.
    A table of over 65,536 rows is not held in memory: its rows are made as they are read, anew for each reader.

    >>> hits = bustree.open("fixtures/lambda.fa").search("GAATTC")
    >>> [hit.start for hit in hits]
    [21226, 26104, 31747, 39168, 44972]
    >>> len(hits), hits[0].end
    (5, 21231)
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self.columns: tuple[str, ...] = tuple(rows.columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.arrow_stream()

    def __iter__(self) -> Iterator[Any]:
        cursor = self._rows.cursor()
        while (tuples := cursor.read()) is not None:
            yield from map(_row_maker(self.columns), tuples)

    def __bool__(self) -> bool:
        return self._rows.held_count > 0

    def __len__(self) -> int:
        """The number of rows. For a large table, that takes a run of the query."""
        return self._length

    @functools.cached_property
    def _length(self) -> int:
        return self._rows.held_count if self._rows.is_complete else sum(iter(self._rows.cursor().skip, None))

    def __getitem__(self, index: int | slice) -> Any:
        """A row, or a list of rows. In a large table, a late row takes a run of the query."""
        if isinstance(index, slice):
            places = range(*index.indices(len(self)))
            return list(islice(self, min(places), max(places) + 1))[:: places.step] if places else []
        if not isinstance(index, int):
            raise TypeError(f"a table is indexed by the numbers of its rows, and not by {index!r}")
        place = index + len(self) if index < 0 else index
        if 0 <= place < self._rows.held_count:
            return _make_row(self.columns, self._rows.held(place, place + 1)[0])
        if place >= 0 and not self._rows.is_complete and (found := list(islice(self, place, place + 1))):
            return found[0]
        raise IndexError(f"the table has no row {index}")

    def __reduce__(self) -> Any:
        raise TypeError("a table cannot be pickled; pickle its rows, which list(table) gives")

    def write(self, path: Path, format: str = "tsv", force: bool = False) -> None:
        """Runs the query again, and writes what the command would print in this format, such as "bed" or "sam"."""
        target = FilePath(path)
        if not force and os.path.lexists(target):
            raise FileExistsError(f"{target} already exists; choose another name, or give force=True")
        partial = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
        partial.touch(exist_ok=False)
        try:
            self._rows.write(os.fspath(partial), format)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def _head(self) -> list[list[str]]:
        return [[_show(value) for value in row] for row in self._rows.held(0, SHOWN_ROWS)]

    def _size(self) -> str:
        count = self._rows.held_count
        return f"{'' if self._rows.is_complete else 'at least '}{count:,} row{'' if count == 1 else 's'}"

    def __repr__(self) -> str:
        lines = [list(self.columns), *self._head()]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join([*("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines), f"({self._size()})"])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line("td", cells) for cells in self._head())
        return (
            f"<table><thead>{line('th', list(self.columns))}</thead><tbody>{body}</tbody></table><p>{self._size()}</p>"
        )
