"""The exceptions. Each is an `Error`, and most are also the built-in class that their kind of failure usually has."""

from ._native import Rows
from .table import Table


class Error(Exception):
    """Any failure of bustree."""


class FileError(Error, OSError):
    """The system refused to read or write a file."""


class NotFoundError(FileError, FileNotFoundError):
    """There is no such file or dataset."""


class AccessError(FileError, PermissionError):
    """A file may not be read or written."""


class ExistsError(FileError, FileExistsError):
    """A file or a name is taken, and `force` was not given."""


class DamagedError(FileError):
    """An index or the catalog is damaged or cut short."""


class InputError(Error, ValueError):
    """A file is malformed, or of the wrong kind."""


class OptionError(Error, ValueError):
    """A pattern, a name or an option cannot be used, or some options do not go together."""


class TooLargeError(Error, MemoryError):
    """The work needs more memory, disk or time than there is."""


class IncompleteError(Error, RuntimeError):
    """Some members of a collection failed, and the others were done."""

    _rows: Rows | None = None

    @property
    def table(self) -> Table | None:
        """The rows of the members that did not fail, if the call that raised this had made them all."""
        return Table(self._rows) if self._rows else None

    def __reduce__(self) -> tuple[type["IncompleteError"], tuple[object, ...]]:
        return type(self), self.args


class InternalError(Error, RuntimeError):
    """bustree has a bug, or could not start a thread."""
