"""The queries that need no index. With `file=True`, their strings are paths, whose records are taken."""

from typing import Literal

from ._native import query_without_dataset
from ._types import Alphabet, Letters, Path, Paths, Strings
from .table import Table


def compare(
    strings: Strings | Paths,
    *,
    measure: Literal["hamming", "levenshtein", "transposition", "episode", "subsequence"] = "levenshtein",
    costs: str | None = None,
    file: bool = False,
    alphabet: Alphabet | None = None,
) -> Table:
    """Measures how far apart strings are, and aligns them.

    >>> bustree.compare(["GATTACA", "GATACC"])[0].value
    2
    """
    return Table(query_without_dataset("compare", locals()))


def periods(word: Letters | Path, *, file: bool = False, alphabet: Alphabet | None = None) -> Table:
    """Shows how a string overlaps itself.

    >>> bustree.periods("ACACA").columns
    ('key', 'value')
    """
    return Table(query_without_dataset("periods", {"strings": word, "file": file, "alphabet": alphabet}))


def rotate(strings: Strings | Paths, *, file: bool = False, alphabet: Alphabet | None = None) -> Table:
    """Turns each circular sequence to its smallest rotation.

    >>> bustree.rotate("GATTACA")[0].letters
    'ACAGATT'
    """
    return Table(query_without_dataset("rotate", locals()))


def census(
    subject: Literal["growth", "autocorrelation", "aperiodic", "distance"],
    *,
    length: int,
    letters: int,
    edits: int | None = None,
) -> Table:
    """Counts over all the strings of a length.

    >>> sum(row.strings for row in bustree.census("growth", length=5, letters=2))
    32
    """
    return Table(query_without_dataset("census", locals()))
