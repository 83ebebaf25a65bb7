"""Draws result rows on a matplotlib axis."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._arguments import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RATES = {
    "bler": "Block error rate",
    "ber": "Bit error rate",
    "ser": "Symbol error rate",
    "position_error_rate": "Position error rate",
}
AXES = {"ebn0_db": "$E_b/N_0$ (dB)", "esn0_db": "$E_s/N_0$ (dB)", "probability": "Probability"}
MARKERS = "osD^p"


def plot(
    rows: Iterable[Row] | Any,
    ax: Axes | None = None,
    *,
    rate: str = "bler",
    x: str | None = None,
    **style: Any,
) -> Axes:
    """Draws each curve with its 95% intervals, and returns the axis.

    `rows` come from `simulate` or `floor`, as they are or in a DataFrame. A point without errors
    breaks its line, and on the BLER shows its upper bound. `style` goes to `Axes.errorbar`.
    """
    rows = list(rows.to_dict("records") if hasattr(rows, "to_dict") else rows)
    if rate not in RATES or not all(_has(row, rate) for row in rows):
        raise ValueError(f"the rows have no rate {rate!r}; use one of {', '.join(RATES)}")
    axes = [own for own in AXES if x in (None, own) and all(_has(row, own) for row in rows)]
    if not axes:
        raise ValueError(
            f"the rows share no such axis; use one of {', '.join(AXES)}, or split them"
        )
    ax, x = ax or _new_axis(), axes[0]
    curves = dict.fromkeys(row["curve"] for row in rows)
    for curve, marker in zip(curves, itertools.cycle(MARKERS)):
        own = sorted((row for row in rows if row["curve"] == curve), key=lambda row: row[x])
        rates = [row[rate] or math.nan for row in own]
        lengths = [
            [abs(row[f"{rate}_{end}"] - value) for row, value in zip(own, rates)]
            for end in ("low", "high")
        ]
        usual = {
            "label": str(curve).replace("$", r"\$"),
            "marker": marker,
            "capsize": 2,
            "linestyle": "--" if "biased_frames" in own[0] else "-",
        }
        line = ax.errorbar([row[x] for row in own], rates, lengths, **{**usual, **style}).lines[0]
        if rate == "bler":
            for row in (row for row in own if row[rate] == 0):
                bound = row["bler_high"]
                ax.errorbar(
                    row[x], bound, bound / 3, uplims=True, marker="_", color=line.get_color()
                )
    ax.set(yscale="log", xlabel=AXES[x], ylabel=RATES[rate])
    ax.grid(True, which="both", alpha=0.3)
    if curves:
        ax.legend()
    return ax


def _has(row: Row, column: str) -> bool:
    return row.get(column) is not None and not math.isnan(row[column])


def _new_axis() -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need matplotlib; run `pip install matplotlib`") from error
    return pyplot.subplots()[1]
