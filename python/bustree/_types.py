"""The types that keywords take."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Letters: TypeAlias = str | bytes
Strings: TypeAlias = Letters | Iterable[Letters]
Records: TypeAlias = Mapping[str, Letters]
Alphabet: TypeAlias = Literal["dna", "protein", "text"]
Strand: TypeAlias = Literal["both", "forward"]
Score: TypeAlias = Literal["z", "binomial", "poisson", "ratio"]
Probs: TypeAlias = str | Mapping[str, float]
Columns: TypeAlias = int | str | Iterable[str]
