"""Index a genome once, then search it and find its motifs.

>>> import bustree
>>> phage = bustree.open("fixtures/lambda.fa")
>>> phage.count("GAATTC")
5

Each query of the command `bustree` is a method of `Dataset`, and its options are keywords. `bustree COMMAND --help`
explains each option. The command's notes go to the logger called "bustree".
"""

from ._native import VERSION as _VERSION
from .dataset import Dataset, open
from .errors import (
    AccessError,
    DamagedError,
    Error,
    ExistsError,
    FileError,
    IncompleteError,
    InputError,
    InternalError,
    NotFoundError,
    OptionError,
    TooLargeError,
)
from .motif import Motif, Motifs, Site
from .store import gc, import_index, index, list, remove, repair
from .strings import census, compare, periods, rotate
from .table import Table

__version__: str = _VERSION

__all__ = [
    "AccessError",
    "DamagedError",
    "Dataset",
    "Error",
    "ExistsError",
    "FileError",
    "IncompleteError",
    "InputError",
    "InternalError",
    "Motif",
    "Motifs",
    "NotFoundError",
    "OptionError",
    "Site",
    "Table",
    "TooLargeError",
    "census",
    "compare",
    "gc",
    "import_index",
    "index",
    "list",
    "open",
    "periods",
    "remove",
    "repair",
    "rotate",
]
