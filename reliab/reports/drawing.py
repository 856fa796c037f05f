"""What all the plots share: their style and their file formats."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullLocator

LOOKS = [("#0072b2", "o", "-"), ("#e08a00", "^", "--"), ("#00402e", "x", "-.")]
"""A colour, a marker and a line for each scheme. The colours also differ in lightness."""
INK, GRID_COLOUR = "#222222", "#e8e8e8"
WIDTH = 10
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": GRID_COLOUR,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "legend.columnspacing": 1.2,
    "pdf.fonttype": 42,
    "svg.hashsalt": "reliab",
    "text.parse_math": False,
}

Drawn = dict[str, bytes]
"""A figure by its format: SVG for the report, and PDF."""
_WITHOUT_DATES: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None},
}


def rendered(plot: Callable[[], Figure], *formats: str) -> Drawn:
    drawn = {}
    with matplotlib.rc_context(_STYLE):
        figure = plot()
        for name in formats:
            buffer = io.BytesIO()
            figure.savefig(buffer, format=name, dpi=150, metadata=_WITHOUT_DATES[name])
            drawn[name] = buffer.getvalue()
    return drawn


def log_axis(axis: Any, *steps: float) -> None:
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FormatStrFormatter("%g"))
    axis.set_minor_locator(NullLocator())
