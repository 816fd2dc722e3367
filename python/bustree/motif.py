"""The result of a search for motifs."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

from . import _native
from .table import Table


class Site(NamedTuple):
    """A site of a motif. Its score is in bits."""

    record: str
    start: int
    end: int
    strand: str
    score: float


class Motif:
    """One motif. It has each column of its row as an attribute, such as `consensus` and `e_value`.

    The exception is `sites`, which lists the sites that the column counts. A notebook shows the motif's logo.
    """

    def __init__(self, row: Any, motif: _native.Motif) -> None:
        #: Its row of the table.
        self.row = row
        self.consensus: str = row.consensus
        #: The letters, in the order of the probabilities in `matrix`.
        self.letters: str = motif.letters()
        #: For each position, the probability of each letter.
        self.matrix: list[list[float]] = motif.matrix()
        #: The motif as a file in MEME's minimal format.
        self.meme: str = motif.meme()
        self._motif = motif

    @functools.cached_property
    def sites(self) -> list[Site]:
        """Its sites, by position."""
        return list(map(Site._make, self._motif.sites()))

    @functools.cached_property
    def svg(self) -> str:
        """Its logo."""
        return self._motif.svg()

    def __getattr__(self, name: str) -> Any:
        if name in getattr(self.__dict__.get("row"), "_fields", ()):
            return getattr(self.row, name)
        raise AttributeError(f"a motif has no attribute {name!r}")

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"sites": self.sites, "svg": self.svg, "_motif": None}

    def __repr__(self) -> str:
        return f"<Motif {self.row.motif} of {self.row.dataset}: {self.consensus}, {self.row.sites} sites>"

    def _repr_svg_(self) -> str:
        return self.svg


class Motifs(Table):
    """The table of `Dataset.motifs`, whose rows are `Motif`s."""

    def __init__(self, rows: _native.Rows, motifs: list[_native.Motif]) -> None:
        super().__init__(rows)
        self._motifs = list(map(Motif, super().__iter__(), motifs))

    def __iter__(self) -> Iterator[Motif]:
        return iter(self._motifs)

    def __getitem__(self, index: int | slice) -> Any:
        return self._motifs[index]

    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(f"<div>{motif.svg}</div>" for motif in self._motifs[:10])
