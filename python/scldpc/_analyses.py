"""What a code will do, without a plain simulation, and the search for a better one."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import FilePath, Keys, Row, thread_count, to_json, whole
from ._code import Code, source_of
from ._simulation import stem_of
from ._tasks import finish

if TYPE_CHECKING:
    from ._code import CodeLike


def threshold(
    code: CodeLike,
    channel: Keys | None = None,
    decoder: Keys | None = None,
    *,
    progress: bool = True,
    threads: int | None = None,
    **options: Any,
) -> Row:
    """What `scldpc threshold --json` prints: the best decoder's "threshold", and all "decoders".

    A protograph needs no `circulant`. The options are the command's flags: `method` ("pexit" or
    "density-evolution"), `optimise` ("scale" or "offset"), `sliding`, `target`, `budget` and
    `count_channel_pass`.

    >>> threshold({"protograph": [[3, 3]]}, {"model": "bec"})["threshold"]
    0.4294
    """
    tables = {"channel": channel, "decoder": decoder}
    with source_of(code, {}).config("threshold", tables) as (config, rename):
        task = _native.thresholds(config, to_json(options), thread_count(threads))
        return dict(json.loads(finish(task, progress, rename=rename)))


def distance(
    code: CodeLike,
    *,
    effort: float = 1,
    seed: int = 1,
    progress: bool = True,
    threads: int | None = None,
) -> Row:
    """The lightest codeword found: its "weight" and "support", a "lower_bound", and "exact"."""
    if not 0.001 <= effort <= 1e6:
        raise ValueError(f"`effort` cannot be {effort}; use 0.001 to a million")
    built = code if isinstance(code, Code) else Code(code)
    task = _native.distance(built._native, effort, whole(seed, "seed"), thread_count(threads))
    return dict(json.loads(finish(task, progress)))


def trapping_sets(
    code: CodeLike,
    max_size: int,
    max_unsatisfied: int,
    *,
    channel: Keys | None = None,
    decoder: Keys | None = None,
    effort: float = 1,
    search: bool = False,
    progress: bool = True,
    threads: int | None = None,
) -> Row:
    """What `scldpc trapping-sets --json` prints: "counts" by "a,b", the "sets", and "exhaustive".

    The decoder searches if the sets cannot be listed at this `effort`, or if `search` is set.
    """
    bounds = whole(max_size, "max_size", 1, 48), whole(max_unsatisfied, "max_unsatisfied", 0, 65535)
    tables = {"channel": channel, "decoder": decoder}
    with source_of(code, {}).config("trapping_sets", tables) as (config, rename):
        task = _native.trapping_sets(config, *bounds, effort, search, thread_count(threads))
        return dict(json.loads(finish(task, progress, rename=rename)))


def floor(
    code: CodeLike,
    channel: Keys,
    decoder: Keys | None = None,
    floor: Keys | None = None,
    *,
    saved: FilePath | None = None,
    progress: bool = True,
    threads: int | None = None,
    **keys: Any,
) -> list[Row]:
    """Estimates the error floor, and returns the rows that `scldpc floor` would write.

    `floor` has the keys of `[floor]`. `saved` is the `out` of a simulation, whose failures then
    join the search. Do not trust a row that has "warnings".
    """
    tables = {**keys, "channel": channel, "decoder": decoder, "floor": floor}
    with source_of(code, {}).config("floor", tables) as (config, rename):
        task = _native.floor(config, stem_of(saved), thread_count(threads))
        return list(json.loads(finish(task, progress, rename=rename)))


@dataclass(frozen=True)
class Design:
    """The best code that a search has found.

    Attributes:
        keys: Those of its `[code]`, for `Code` and `simulate`.
        size: The memory of a chain, or the circulant of a block code.
        girth: The length of its shortest cycle.
        is_met: Whether it is as small as was asked for.
        findings: The bounds, and what the search has proven.
    """

    keys: dict[str, Any]
    size: int
    girth: int | None
    is_met: bool
    findings: list[str]


def design(
    columns: int,
    girth: int,
    *,
    rows: int = 3,
    block: bool = False,
    size: int | None = None,
    column_weight: int | None = None,
    positions: int | None = None,
    method: str = "auto",
    seed: int = 1,
    seconds: float = 60,
    progress: bool = True,
    threads: int | None = None,
) -> Design:
    """Searches for the chain of least memory at a girth, or the `block` code of least circulant.

    It ends at the memory or the circulant `size`, at a proven least one, or after `seconds`.

    >>> design(columns=5, girth=8).size
    5
    """
    wish = {
        "columns": columns,
        "girth": girth,
        "rows": rows,
        "block": block,
        "size": size,
        "column_weight": column_weight,
        "positions": positions,
        "method": method,
        "seed": seed,
        "seconds": seconds,
    }
    found = json.loads(finish(_native.design(to_json(wish), thread_count(threads)), progress))
    if found["config"] is None:
        raise RuntimeError("no code was found; give the search more `seconds`, or ask for less")
    return Design(json.loads(found.pop("config"))["code"], **found)
