"""Monte-Carlo simulation."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import FilePath, Keys, Row, thread_count
from ._code import source_of
from ._tasks import Bar, finish

if TYPE_CHECKING:
    from ._code import CodeLike


@dataclass(frozen=True)
class Place:
    """Where to simulate, and the path of the files without an extension."""

    backend: str
    threads: int | None
    out: Path | None

    @property
    def folder(self) -> Path | None:
        return self.out.parent if self.out else None


def stem_of(out: FilePath | None, ending: str = "") -> Path | None:
    if out is None:
        return None
    path = Path(out).absolute()
    if path.is_dir():
        raise ValueError(f"{out} is a folder; name the result in it, as in {path / 'curves'}")
    return path.with_name(path.name.removesuffix(".csv") + ending)


def simulate(
    code: CodeLike,
    channel: Keys,
    decoder: Keys | None = None,
    stop: Keys | None = None,
    *,
    out: FilePath | None = None,
    callback: Callable[[list[Row]], bool | None] | None = None,
    progress: bool = True,
    threads: int | None = None,
    backend: str = "cpu",
    shard: str | None = None,
    **keys: Any,
) -> list[Row]:
    """Simulates every curve at every point, and returns the rows of the CSV as dicts.

    Args:
        code: Whatever `Code` takes. In a dict, lists make one curve for each value.
        channel: The keys of `[channel]`, such as {"ebn0_db": [1, 2]}.
        decoder: The keys of `[decoder]`.
        stop: The keys of `[stop]`; by default 100 frame errors or a million frames.
        out: With "results/name", the state, the CSV and the plot are saved as `scldpc run` saves
            them, also on Ctrl-C, and the next call goes on from there.
        callback: Gets the rows so far about ten times a second. True ends the run with those.
        progress: Whether a long run shows a bar.
        threads: All cores by default. They change no count.
        backend: "cpu", "gpu", "auto" or "reference".
        shard: Such as "0/4", for that part of each point's frames.
        keys: Those at the top of a config, such as `seed`.
    """
    place = Place(backend, thread_count(threads), stem_of(out))
    tables = {**keys, "channel": channel, "decoder": decoder, "stop": stop}

    def on_rows(text: str, bar: Bar) -> None:
        total, rows = json.loads(text)
        running = [row for row in rows if row["stop_reason"] == "interrupted"]
        bar.show(_status(running[0]) if running else "", len(rows) - len(running), total)
        if callback and callback(rows):
            task.cancel()

    with source_of(code, {}).config("simulate", tables, place.folder) as (config, rename):
        task = _native.simulate(config, place, shard)
        return list(json.loads(finish(task, progress, on_rows, rename)))


def _status(row: Row) -> str:
    point = row["probability"] if row["ebn0_db"] is None else row["ebn0_db"]
    return f"{row['curve']} at {point:.4g}: {row['frame_errors']} errors in {row['frames']} frames"


def required_snr(
    code: CodeLike,
    channel: Keys | None = None,
    decoder: Keys | None = None,
    *,
    bler: float | None = None,
    ber: float | None = None,
    position_error_rate: float | None = None,
    frame_errors: int = 100,
    out: FilePath | None = None,
    progress: bool = True,
    threads: int | None = None,
    backend: str = "cpu",
    **keys: Any,
) -> list[Row]:
    """For each curve, the Eb/N0 at which it reaches the one rate that is given, with an interval.

    The points next to the answer get `frame_errors` each. The rest is as for `simulate`.
    """
    rates = {"bler": bler, "ber": ber, "position_error_rate": position_error_rate}
    targets = [(rate, value) for rate, value in rates.items() if value is not None]
    if len(targets) != 1:
        raise TypeError("give one of `bler`, `ber` and `position_error_rate`")
    place = Place(backend, thread_count(threads), stem_of(out, ".search"))
    tables = {
        **keys,
        "channel": channel,
        "decoder": decoder,
        "stop": {"frame_errors": frame_errors},
    }
    with source_of(code, {}).config("required_snr", tables, place.folder) as (config, rename):
        task = _native.required_snr(config, place, *targets[0])
        return list(json.loads(finish(task, progress, rename=rename)))
