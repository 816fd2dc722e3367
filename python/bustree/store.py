"""Adds datasets to the store, and looks after it. By default the store is the command's."""

import builtins
import os
from typing import Literal

from . import _native
from ._types import Alphabet, Columns, Path, Paths, Records, Strings
from .dataset import Dataset, open
from .table import Table


def index(
    files: Paths | Records = (),
    *,
    output: Path | None = None,
    each: bool = False,
    manifest: Path | None = None,
    column: Columns | None = None,
    shard: str | None = None,
    memory: int | str | None = None,
    algorithm: Literal["sorting", "ukkonen"] = "sorting",
    name: str | None = None,
    collection: str | None = None,
    compressed: bool = False,
    lean: bool = False,
    force: bool = False,
    alphabet: Alphabet | None = None,
    rename_duplicates: bool = False,
    skip_masked: bool = False,
    max_letters: int | None = None,
    store: Path | None = None,
    threads: int | None = None,
) -> Dataset:
    """Indexes sequence files, or a mapping from names to letters, into the store or into the file `output`.

    Returns the dataset. With `each`, every file is a dataset of its own, and their collection is returned.

    >>> phages = bustree.index(["fixtures/lambda.fa", "fixtures/tiny.fa"], each=True, collection="phages")
    >>> [(row.dataset, row.count) for row in phages.search("GAATTC", count=True)]
    [('lambda', 5), ('tiny', 0)]
    """
    added = _native.index(locals(), imports=False)
    written = os.path.abspath(output) if output else added or f"@{str(collection).removeprefix('@')}"
    return open(written, store=store, threads=threads)


def import_index(
    files: Paths,
    *,
    name: str | None = None,
    collection: str | None = None,
    compressed: bool = False,
    lean: bool = False,
    force: bool = False,
    store: Path | None = None,
    threads: int | None = None,
) -> Dataset | None:
    """Verifies index files, and adds them to the store. Returns the dataset if there is one, or else `collection`.

    >>> bustree.import_index("fixtures/format-2/tiny.bstz", name="gift").count("GATTACA")
    3
    """
    written = _native.index(locals(), imports=True) or (collection and f"@{collection.removeprefix('@')}")
    return open(written, store=store, threads=threads) if written else None


def list(collection: str | None = None, *, store: Path | None = None) -> Table:
    """Lists the datasets of the store, or the members of one collection.

    >>> _ = bustree.index({"gene": "GATTACA"}, name="mine")
    >>> [(row.dataset, row.length) for row in bustree.list()]
    [('mine', 7)]
    """
    return Table(_native.query_without_dataset("list", locals()))


def remove(datasets: Strings, *, store: Path | None = None) -> builtins.list[str]:
    """Takes names, or all the members of "@COLLECTION", out of the catalog, and returns those names.

    >>> _ = bustree.index({"gene": "GATTACA"}, name="mine")
    >>> bustree.remove("mine")
    ['mine']
    """
    return _native.maintain("remove", locals())[1]


def gc(*, store: Path | None = None) -> int:
    """Deletes the cache and the files that no dataset uses, and returns the bytes freed."""
    return _native.maintain("gc", locals())[0]


def repair(*, store: Path | None = None) -> builtins.list[str]:
    """Rebuilds the catalog, and returns the names of the datasets whose files are missing or damaged."""
    return _native.maintain("repair", locals())[1]
