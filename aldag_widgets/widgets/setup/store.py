"""Data that is put away until the set-up panel needs it again."""

from __future__ import annotations

import pickle
import tempfile
import threading
import weakref
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...data.options import Options
from ...data.raw import from_pandas

_MOST_BYTES_IN_MEMORY = 1 << 20
_MANY_CELLS = 100_000  # A larger pandas frame is stored as codes. It is tuned.


class Stored:
    """A copy of some data. A large one waits in a private temporary file, and takes no memory."""

    def __init__(self, data: object) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)
        pickle.dump(data, self._file, protocol=pickle.HIGHEST_PROTOCOL)

    def load(self) -> Any:
        """Return a fresh copy of the data."""
        with self._lock:
            self._file.seek(0)
            return pickle.load(self._file)


def put_away(data: Any) -> Any:
    """Return a stand-in for the user's frame that does not keep it alive.

    A path or a lazy frame holds no rows, and stands for itself.
    """
    if isinstance(data, pd.DataFrame) and data.size > _MANY_CELLS and not any(data.index.names):
        # A code for each row is far smaller than the frame, and learning would work those out anyway.
        return Stored(from_pandas(data, Options()))
    if not _is_in_memory(data):
        return data
    try:
        return Stored(data)
    except (pickle.PicklingError, TypeError, AttributeError):  # Its cells hold objects that cannot be copied.
        return data


def _is_in_memory(data: Any) -> bool:
    if isinstance(data, pd.DataFrame | pd.Series | Mapping):
        return True
    return hasattr(data, "estimated_size") or hasattr(data, "nbytes")  # Polars has the one, Arrow the other.
