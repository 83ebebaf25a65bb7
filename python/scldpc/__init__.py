"""A Monte-Carlo simulator for spatially coupled and quasi-cyclic LDPC codes.

Keys, defaults, counts and hashes are those of the `scldpc` command, whose manual has them all.

>>> rows = simulate("tanner-155-64", channel={"ebn0_db": [1, 3]}, progress=False)
>>> [row["frame_errors"] for row in rows]
[100, 100]
"""

from ._analyses import Design, design, distance, floor, threshold, trapping_sets
from ._code import Code
from ._decoder import Decoded, Decoder
from ._native import VERSION
from ._plotting import plot
from ._simulation import required_snr, simulate
from ._tasks import ConfigWarning

__version__ = VERSION

__all__ = [
    "Code",
    "ConfigWarning",
    "Decoded",
    "Decoder",
    "Design",
    "design",
    "distance",
    "floor",
    "plot",
    "required_snr",
    "simulate",
    "threshold",
    "trapping_sets",
]
