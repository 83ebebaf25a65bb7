"""Checks what callers pass, and turns it into what the native part takes."""

from __future__ import annotations

import json
import math
import operator
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Keys = Mapping[str, Any]
Row = dict[str, Any]
FilePath = str | os.PathLike[str]


def to_json(keys: Keys) -> str:
    return json.dumps(_plain(keys, "the keys"))


def _plain(value: Any, key: str) -> object:
    """The same value in the types that JSON has."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, str(name)) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, key) for item in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"`{key}` cannot be {value}; use a finite number")
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(
        f"`{key}` cannot be a {type(value).__name__}; use a number, text, a list or a dict"
    )


def whole(value: int, name: str, least: int = 0, most: int = 2**63) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` cannot be {value!r}; use a whole number") from None
    if not least <= number <= most:
        raise ValueError(f"`{name}` cannot be {value}; use {least} to {most}")
    return number


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else whole(threads, "threads", 1, 4096)


def real_array(values: ArrayLike, name: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"`{name}` has the dtype {array.dtype}; use real numbers")
    return array


def frames(values: ArrayLike, name: str, width: int) -> tuple[NDArray[Any], tuple[int, ...]]:
    """An array with a row for each frame, and the shape of the batch that it came in."""
    array = real_array(values, name)
    if array.ndim == 0 or array.shape[-1] != width:
        raise ValueError(f"`{name}` has the shape {array.shape}; use (frames, {width})")
    return array.reshape(-1, width), array.shape[:-1]


def as_bits(array: NDArray[Any], name: str) -> NDArray[np.uint8]:
    is_one = array == 1
    if not (is_one | (array == 0)).all():
        raise ValueError(f"`{name}` has values that are no bits; use 0 and 1")
    return np.asarray(is_one).view(np.uint8)


def batches(count: int, width: int, threads: int = 1) -> list[slice]:
    """Parts that are large enough to fill the vectors, and small enough to stay in the cache."""
    size = threads * max(64, 2**19 // width // 64 * 64)
    return [slice(first, first + size) for first in range(0, count, size)]
