"""What a code is built from: the keys of `[code]`, and any matrix that a caller gave."""

from __future__ import annotations

import hashlib
import io
import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from . import _native
from ._arguments import Keys, real_array, to_json


@dataclass(frozen=True)
class Source:
    keys: Keys
    # The paths among the keys start here.
    folder: str = field(default_factory=os.getcwd)
    # The name and the bytes of a file with the caller's matrix.
    matrix: tuple[str, bytes] | None = None

    @staticmethod
    def of(code: object, keys: Keys) -> Source:
        if isinstance(code, Source):
            source = code
        elif code is None:
            source = Source({})
        elif isinstance(code, Mapping):
            source = Source(code)
        elif isinstance(code, str | os.PathLike):
            config = json.loads(_native.Config.keys_for(code))
            own = config.get("code", {})
            is_config = own.get("file") != os.fspath(code)
            folder = os.path.dirname(code) if is_config else ""
            source = Source(own, os.path.abspath(folder))
        else:
            source = Source({}, matrix=_file_of(code, keys))
        return replace(source, keys=json.loads(to_json({**source.keys, **keys})))

    @contextmanager
    def config(
        self, name: str, tables: Keys, keep_in: Path | None = None
    ) -> Iterator[tuple[_native.Config, Callable[[str], str]]]:
        """A config with this code, and what takes the name of its file out of a message.

        The readers of the command line read the matrix, so it means just what it would there. Beside
        saved results it stays, since their `config` cell names it.
        """
        if self.matrix is None:
            yield _native.Config(name, to_json({**tables, "code": self.keys}), self.folder), str
            return
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            path = (keep_in or Path(scratch)).absolute() / self.matrix[0]
            if not path.exists() or path.read_bytes() != self.matrix[1]:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(self.matrix[1])
            keys = to_json({**tables, "code": {**self.keys, "file": path}})
            yield _native.Config(name, keys, self.folder), lambda own: own.replace(str(path), "H")


def _file_of(matrix: Any, keys: Keys) -> tuple[str, bytes]:
    is_sparse = scipy.sparse.issparse(matrix)
    real_array(matrix.tocoo().data if is_sparse else matrix, "H")
    matrix = matrix if is_sparse else np.asarray(matrix)
    if matrix.ndim != 2:
        raise ValueError(f"H has the shape {matrix.shape}; use (checks, length)")
    file = io.BytesIO()
    # In a table of shifts, a zero is an entry.
    if not is_sparse and ("circulant" in keys or (matrix < 0).any()):
        np.save(file, np.ascontiguousarray(matrix, dtype=np.float64))
        parts, ending = [file.getvalue()], "npy"
    else:
        rows = scipy.sparse.csr_array(matrix if is_sparse else _native_order(matrix), copy=True)
        rows = rows.astype(np.float64)
        rows.sum_duplicates()
        rows.eliminate_zeros()
        scipy.sparse.save_npz(file, rows)
        arrays = [rows.shape, rows.indptr, rows.indices, rows.data]
        parts, ending = [np.asarray(own, dtype=np.float64).tobytes() for own in arrays], "npz"
    return f"H-{hashlib.sha256(b''.join(parts)).hexdigest()[:16]}.{ending}", file.getvalue()


def _native_order(matrix: Any) -> Any:
    """SciPy takes neither halves nor swapped bytes."""
    is_usual = matrix.dtype.isnative and matrix.dtype != np.float16
    return matrix if is_usual else matrix.astype(np.float32)
