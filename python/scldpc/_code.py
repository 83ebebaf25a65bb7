"""A code, with its encoder."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import FilePath, Keys, as_bits, batches, frames
from ._source import Source
from ._tasks import ConfigWarning, finish

Bits = NDArray[np.uint8]


class Code:
    """An LDPC code.

    `code` is H as a numpy or scipy.sparse array, the name of a built-in code, the path of a matrix
    file or a config, or a dict with the keys of `[code]`. Further keys add to it or override it:

    >>> Code("rm-regular-10160", positions=20).n
    5080
    >>> Code(shifts=[[0, 1, 2, 4], [0, 3, 6, 5]], circulant=7).k
    15

    Attributes:
        n: The bits of a codeword, punctured ones too. A symbol of GF(2^p) has p bits.
        k: The data bits.
        transmitted: The bits that are sent.
        rate: The rate in Eb/N0.
        information: The places of the data bits in a codeword.
        sent: The places of the bits that are sent, in their order.
    """

    def __init__(self, code: CodeLike | None = None, /, **keys: Any) -> None:
        self._source: Source = source_of(code, keys)
        with self._source.config("Code", {}) as (config, rename):
            self._native = finish(_native.Code.build(config), progress=True, rename=rename)
        self.n, self.k, self._checks = self._native.sizes()
        self.rate = self._native.rate()
        self.information = self._native.information().astype(np.intp)
        self.sent = self._native.sent().astype(np.intp)
        self.transmitted = len(self.sent)

    @cached_property
    def H(self) -> scipy.sparse.csr_array[np.uint8]:
        """The parity-check matrix. Over GF(q), bit i of an entry is its coefficient of α^i."""
        entries, columns, starts, width = self._native.matrix()
        parts = (entries, columns.astype(np.int64), starts.astype(np.int64))
        matrix = scipy.sparse.csr_array(parts, shape=(len(starts) - 1, width))
        matrix.sort_indices()
        return matrix

    def info(self) -> dict[str, Any]:
        """The facts that `scldpc info --json` prints: rank, girth, degrees and limits."""
        return dict(json.loads(finish(self._native.facts(), progress=True)))

    def encode(self, bits: ArrayLike, *, with_punctured: bool = False) -> Bits:
        """Takes (frames, k) bits to (frames, transmitted), or to (frames, n) `with_punctured`."""
        if with_punctured or np.array_equal(self.sent, np.arange(self.n)):
            return _in_batches(bits, "bits", (self.k, self.n), self._native.encode)
        widths = (self.k, self.transmitted)
        return _in_batches(bits, "bits", widths, lambda own: self._native.encode(own)[:, self.sent])

    def syndrome(self, words: ArrayLike) -> Bits:
        """Takes (frames, n) bits x to H·x, with a bit for each row, or p over GF(2^p)."""
        return _in_batches(words, "words", (self.n, self._checks), self._native.syndrome)

    def __reduce__(self) -> tuple[Any, ...]:
        return quietly, (Code, (self._source,), {})

    def __repr__(self) -> str:
        return f"<Code n={self.n} k={self.k} transmitted={self.transmitted}>"


if TYPE_CHECKING:
    Sparse = scipy.sparse.spmatrix[Any] | scipy.sparse.sparray[Any, Any]
    CodeLike = Code | Source | Keys | FilePath | ArrayLike | Sparse


def source_of(code: CodeLike | None, keys: Keys) -> Source:
    return Source.of(code._source if isinstance(code, Code) else code, keys)


def quietly(kind: Callable[..., Any], arguments: tuple[Any, ...], keys: Keys) -> Any:
    """Builds a copy, whose warnings were given for the original."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConfigWarning)
        return kind(*arguments, **keys)


def _in_batches(
    values: ArrayLike, name: str, widths: tuple[int, int], work: Callable[[Bits], Bits]
) -> Bits:
    rows, shape = frames(values, name, widths[0])
    result = np.empty((len(rows), widths[1]), np.uint8)
    for part in batches(len(rows), max(widths)):
        result[part] = work(as_bits(rows[part], name))
    return result.reshape(*shape, widths[1])
