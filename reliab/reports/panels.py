"""A grid of small plots with one legend.

A report has hundreds of panels, and Matplotlib takes a tenth of a second to build and draw one pair
of its own axes. So a panel here is only lines and text on the figure.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from reliab.reports.drawing import GRID_COLOUR, WIDTH
from reliab.spec import Array

NARROW = 5.5
"""The width of a figure with one panel across, which suits a paper's column."""
_LEGEND, _TITLE, _LABEL, _X_TICKS, _Y_TICKS, _GAP, _TICK = 0.35, 0.3, 0.25, 0.25, 0.5, 0.3, 0.05
"""The room for each, in inches. To measure the text would take as long as to draw it."""


@dataclass
class Scale:
    """An axis. Panels share one by holding the same object."""

    low: float | None = None
    high: float | None = None
    """An end that is not given follows the data."""
    steps: tuple[float, ...] = ()
    """Of a logarithmic axis, the ticks in each decade."""
    seen: list[Array] = field(default_factory=list)

    def _straight(self, values: ArrayLike) -> Array:
        values = np.asarray(values, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.steps else values

    def settle(self) -> None:
        data = self._straight(np.concatenate([[], *self.seen]))
        data = data[np.isfinite(data)]
        low, high = (data.min(), data.max()) if data.size else (0.0, 1.0)
        margin = 0.05 * (high - low if high - low > 1e-9 else abs(high) or 1)
        ends = np.array([low - margin, high + margin])
        low, high = 10**ends if self.steps else ends
        self.low = low if self.low is None else self.low
        self.high = high if self.high is None else self.high

    def share(self, values: ArrayLike) -> Array:
        """How far along the axis they lie."""
        low, high = self._straight(np.array([self.low, self.high]))
        return (self._straight(values) - low) / (high - low or 1)

    def ticks(self, most: int) -> Array:
        assert self.low is not None
        assert self.high is not None
        if self.steps:
            decades = np.arange(np.floor(np.log10(self.low)), np.log10(self.high) + 1)
            values = np.outer(10**decades, self.steps).ravel()
        else:
            locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10])
            values = np.round(locator.tick_values(self.low, self.high), 12) + 0.0
        return values[np.abs(self.share(values) - 0.5) < 0.5 + 1e-9]


@dataclass
class Panel:
    x: Scale
    y: Scale
    title: str = ""
    label: str = ""
    """Of its own x axis."""
    instead: str | None = None
    """Words in place of a plot."""
    numbers_below: bool = True
    marks: list[tuple[Array | None, Array, dict[str, Any]]] = field(default_factory=list)

    def plot(self, x: ArrayLike | None, y: ArrayLike, **look: Any) -> None:
        """With no x, a level line. `look` is that of a Matplotlib line, or of a patch to `fill`."""
        across, up = None if x is None else np.array(x, float, ndmin=1), np.array(y, float, ndmin=1)
        self.marks.append((across, up, look))
        self.y.seen.append(up)
        self.x.seen += [] if across is None else [across]

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, **look: Any) -> None:
        points = np.array([x, low, high], float)
        x, low, high = points[:, np.isfinite(points).all(axis=0)]
        if x.size:
            self.plot(np.append(x, x[::-1]), np.append(low, high[::-1]), fill=True, lw=0, **look)


@dataclass(frozen=True)
class Panels:
    """Panels in rows of so many columns, each `height` inches high."""

    panels: list[Panel]
    columns: int
    height: float
    title_size: float = 9.5

    def figure(self, x: str, y: str) -> Figure:
        """With the names of the axes."""
        panels, rows = self.panels, -(-len(self.panels) // self.columns)
        shown = [panel for panel in panels if panel.instead is None]
        below = _X_TICKS + _LABEL * any(panel.label for panel in shown)
        between = _TITLE + below * any(p.numbers_below for p in panels[: -self.columns])
        one_y = len({id(panel.y) for panel in shown}) <= 1
        beside = _GAP + (0 if one_y else _Y_TICKS)
        across, legend = (NARROW, 2 * _LEGEND) if self.columns == 1 else (WIDTH, _LEGEND)
        left, top = _GAP + _Y_TICKS, legend + _TITLE
        width = (across - left - _GAP - (self.columns - 1) * beside) / self.columns
        whole = top + rows * self.height + (rows - 1) * between + below + _LABEL
        for scale in {id(s): s for panel in shown for s in (panel.x, panel.y)}.values():
            scale.settle()

        canvas, numbered = _Canvas(Figure(figsize=(across, whole))), set()
        for place, panel in enumerate(panels):
            row, column = divmod(place, self.columns)
            bottom = whole - top - self.height - row * (self.height + between)
            box = Bbox.from_bounds(left + column * (width + beside), bottom, width, self.height)
            canvas.text(box.x0 + width / 2, box.y1 + 0.08, panel.title, "baseline", self.title_size)
            if panel.instead is not None:
                canvas.text(box.x0 + width / 2, box.y0 + self.height / 2, panel.instead, "center")
                continue
            canvas.axes(panel, box, numbers_beside=not one_y or row not in numbered)
            canvas.marks(panel, box)
            numbered.add(row)
        return canvas.finished(x, y)


class _Canvas:
    """Places are in inches from the lower left corner."""

    def __init__(self, figure: Figure) -> None:
        self.figure, self.handles = figure, dict[str, Artist]()
        self.grid: list[list[float]] = []
        self.frame: list[list[float]] = []

    def _at(self, x: Any, y: Any) -> tuple[Any, Any]:
        return x / self.figure.get_figwidth(), y / self.figure.get_figheight()

    def text(
        self, x: float, y: float, text: str, va: str, size: float = 9, ha: str = "center"
    ) -> None:
        if text:
            self.figure.text(*self._at(x, y), text, ha=ha, va=va, size=size, zorder=1)

    def axes(self, panel: Panel, box: Bbox, numbers_beside: bool) -> None:
        self.frame += [[box.x0, box.y0, box.x1, box.y0], [box.x0, box.y0, box.x0, box.y1]]
        ticks = panel.x.ticks(max(int(box.width * 2.2), 3))
        for value, x in zip(ticks, box.x0 + box.width * panel.x.share(ticks), strict=True):
            self.grid.append([x, box.y0, x, box.y1])
            self.frame.append([x, box.y0, x, box.y0 - _TICK])
            self.text(x, box.y0 - 2 * _TICK, _number(value) * panel.numbers_below, "top")
        ticks = panel.y.ticks(max(int(box.height * 4), 4))
        for value, y in zip(ticks, box.y0 + box.height * panel.y.share(ticks), strict=True):
            self.grid.append([box.x0, y, box.x1, y])
            self.frame.append([box.x0, y, box.x0 - _TICK, y])
            number = _number(value) * numbers_beside
            self.text(box.x0 - 2 * _TICK, y, number, "center_baseline", ha="right")
        self.text(box.x0 + box.width / 2, box.y0 - _X_TICKS, panel.label, "top")

    def marks(self, panel: Panel, box: Bbox) -> None:
        corners = np.transpose(self._at(*box.get_points().T))
        clip = TransformedBbox(Bbox(corners), self.figure.transFigure)
        for across, up, look in panel.marks:
            x = np.array([0.0, 1.0]) if across is None else panel.x.share(across)
            y = np.broadcast_to(panel.y.share(up), x.shape)
            points = self._at(box.x0 + box.width * x, box.y0 + box.height * y)
            # Clouds that follow each other in the order of drawing become one picture.
            look = look | {"zorder": 2 if look.get("rasterized") else 3, "clip_box": clip}
            mark = (
                Polygon(np.transpose(points), **look) if "fill" in look else Line2D(*points, **look)
            )
            self.figure.add_artist(mark, clip=False)
            if "label" in look:
                self.handles[look["label"]] = mark

    def finished(self, x: str, y: str) -> Figure:
        figure = self.figure
        for segments, colour in ((self.grid, GRID_COLOUR), (self.frame, "black")):
            ends = np.pad(np.reshape(segments, (-1, 4)), ((0, 0), (0, 2)), constant_values=np.nan)
            points = self._at(*ends.reshape(-1, 2).T)
            figure.add_artist(Line2D(*points, color=colour, linewidth=0.8, zorder=0))
        columns = 3 if figure.get_figwidth() == NARROW else 7
        handles = list(self.handles.values())
        legend = figure.legend(handles, list(self.handles), loc="upper center", ncols=columns)
        for (
            handle
        ) in legend.get_lines():  # a cloud's markers are too small to tell apart one by one
            handle.set(markersize=5, markeredgewidth=1, rasterized=False)
        figure.supxlabel(x, fontsize=10, y=0.06 / figure.get_figheight())
        figure.supylabel(y, fontsize=10, x=0.06 / figure.get_figwidth())
        return figure


def _number(value: float) -> str:
    return f"{value:g}".replace("-", "−")
