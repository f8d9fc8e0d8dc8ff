"""Drawing designs with matplotlib."""

import difflib
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ndlu._tables import Column, Table, errors_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

Layers = dict[str, Table]
"""The designs to draw by their legend's label, from back to front."""

ARCHIVE, FRONT, INFEASIBLE, CHOICE = "archive", "front", "least violating", "best compromise"
_COLOURS = {ARCHIVE: "0.75", FRONT: "C0", INFEASIBLE: "C3", CHOICE: "C1"}
_BARS = "± 1 s.e."
# Beyond this many, lines hide one another and are slow to draw.
_MOST_LINES = 2000
# More on one axis would overlap.
_MOST_LABELS = 15


def chosen_columns(table: Table, names: Sequence[str] | None) -> list[Column]:
    if names is None:
        return [column for column, _ in table if column.is_objective]
    known = {column.name: column for column, _ in table if column.kind != "permutation"}
    for name in [] if isinstance(names, str) else names:
        if name not in known:
            near = difflib.get_close_matches(str(name), known, 1)
            hint = f"did you mean {near[0]!r}?" if near else f"they are {', '.join(known)}"
            raise ValueError(f"{name!r} is not among the columns that can be drawn; {hint}")
    if isinstance(names, str) or len(names) < 2:
        raise ValueError(f"columns must be a list of two or more names, not {names!r}")
    return [known[name] for name in names]


def draw(ax: "Axes", layers: Layers, columns: list[Column]) -> None:
    """A scatter of two columns, with a third as colour; or parallel coordinates."""
    values = {label: _matrix(table, columns) for label, table in layers.items()}
    if len(columns) > 3:
        errors = errors_in(layers[CHOICE if CHOICE in layers else INFEASIBLE])
        _parallel(ax, values, columns, [errors.get(it.name, [0])[0] for it in columns])
    else:
        for label in (FRONT, INFEASIBLE):
            if label in layers:
                _error_bars(ax, values[label], layers[label], columns, _COLOURS[label])
        _scatter(ax, values, columns)


def draw_best_so_far(ax: "Axes", history: Table, estimated: Table | None, label: str) -> None:
    """For one objective: each feasible evaluation, and the best until then.

    Under noise that would be the luckiest, and with tolerances an unreliable one. So the
    `estimated` best design takes its place.
    """
    column, values = next(it for it in history if it[0].is_objective)
    for other, violations in history:
        if other.name == "violation":
            values = np.where(violations == 0, values, np.nan)
    best = (np.fmax if column.kind == "maximize" else np.fmin).accumulate(values)
    counts = np.arange(1, len(values) + 1)
    _set_scale(ax.set_yscale, column, values)
    ax.scatter(counts, values, s=8, color=_COLOURS[ARCHIVE], label=label)
    if estimated is None:
        ax.step(counts, best, where="post", color=_COLOURS[FRONT], label="best so far")
    else:
        mean = _matrix(estimated, [column])[0, 0]
        error = errors_in(estimated).get(column.name, [0])[0]
        best_label = "best design's estimate ± standard error" if error else "best design"
        ax.axhline(mean, color=_COLOURS[FRONT], label=best_label)
        ax.axhspan(mean - error, mean + error, color=_COLOURS[FRONT], alpha=0.25, linewidth=0)
    ax.set(xlabel="evaluations", ylabel=_title(column))
    ax.legend(loc="lower right" if column.kind == "maximize" else "upper right")


def _matrix(table: Table, columns: list[Column]) -> NDArray[Any]:
    by_name = {column.name: values for column, values in table}
    return np.column_stack([by_name[column.name] for column in columns])


def _least_positive(column: Column, values: NDArray[Any]) -> float | None:
    """Where a log scale starts; None if the column has no such scale, or no value to put on it."""
    return float(values[values > 0].min()) if column.is_log and (values > 0).any() else None


def _set_scale(setter: Callable[..., None], column: Column, values: NDArray[Any]) -> None:
    """A plain log scale would hide an objective's values of 0 or less, which may be the best."""
    if (least := _least_positive(column, values)) is None:
        return
    if (values <= 0).any():
        setter("symlog", linthresh=least)
    else:
        setter("log")


def _norm(column: Column, values: NDArray[Any]) -> "Normalize | None":
    """As `_set_scale`, for colours."""
    from matplotlib.colors import LogNorm, SymLogNorm

    if (least := _least_positive(column, values)) is None:
        return None
    return SymLogNorm(least) if (values <= 0).any() else LogNorm()


def _error_bars(
    ax: "Axes", values: NDArray[Any], table: Table, columns: list[Column], colour: str
) -> None:
    across, up = (errors_in(table).get(it.name) for it in columns[:2])
    if across is not None or up is not None:
        colour = "0.5" if len(columns) == 3 else colour
        style: dict[str, Any] = {"ecolor": colour, "elinewidth": 0.9, "alpha": 0.5, "zorder": 0.9}
        ax.errorbar(values[:, 0], values[:, 1], up, across, "none", label=_BARS, **style)


def _scatter(ax: "Axes", layers: dict[str, NDArray[Any]], columns: list[Column]) -> None:
    everything = np.vstack(list(layers.values()))
    _set_scale(ax.set_xscale, columns[0], everything[:, 0])
    _set_scale(ax.set_yscale, columns[1], everything[:, 1])
    for label, values in layers.items():
        x, y = values[:, 0], values[:, 1]
        if label == CHOICE:
            ax.scatter(x, y, s=160, facecolors="none", edgecolors="C1", linewidths=2, label=label)
        elif label == ARCHIVE:
            ax.scatter(x, y, s=6, color=_COLOURS[label], label=label, rasterized=len(x) > 5000)
        elif len(columns) == 3:
            dots = ax.scatter(x, y, s=22, c=values[:, 2], norm=_norm(columns[2], values[:, 2]))
            dots.set_label(label)
            _name_labels(ax.figure.colorbar(dots, label=_title(columns[2])).ax.yaxis, columns[2])
        else:
            ax.scatter(x, y, s=18, color=_COLOURS[label], label=label)
    ax.set(xlabel=_title(columns[0]), ylabel=_title(columns[1]))
    _name_labels(ax.xaxis, columns[0])
    _name_labels(ax.yaxis, columns[1])
    _legend(ax)


def _parallel(
    ax: "Axes", layers: dict[str, NDArray[Any]], columns: list[Column], errors: list[float]
) -> None:
    """`errors` are those of the design in front, which alone has error bars."""
    from matplotlib.collections import LineCollection

    everything = np.vstack(list(layers.values()))
    low = np.fmin.reduce(everything, initial=np.inf)
    high = np.fmax.reduce(everything, initial=-np.inf)
    starts = [_least_positive(*it) for it in zip(columns, everything.T, strict=True)]
    bottom, top = _scaled(np.array([low, high]), starts)
    places = np.arange(len(columns))

    def shares(rows: NDArray[Any]) -> Any:
        rows = _scaled(rows, starts)
        return np.divide(rows - bottom, top - bottom, out=rows * 0 + 0.5, where=top > bottom)

    for label, values in layers.items():
        drawn = shares(values[:: 1 + len(values) // _MOST_LINES])
        lines = [np.column_stack([places, row]) for row in drawn]
        width, alpha = (2.5, 1.0) if label in (CHOICE, INFEASIBLE) else (0.7, 0.5)
        ax.add_collection(
            LineCollection(lines, color=_COLOURS[label], linewidth=width, alpha=alpha, label=label)
        )
    if any(errors):
        label, values = list(layers.items())[-1]
        ends = shares(values[0] + np.outer([-1, 1], errors)).clip(0, 1)
        ax.vlines(places, ends[0], ends[1], _COLOURS[label], linewidth=7, label=_BARS)
    for place, column in enumerate(columns):
        ax.plot([place, place], [0, 1], color="0.2", linewidth=0.8)
        for value, height, side in [(low[place], -0.02, "top"), (high[place], 1.02, "bottom")]:
            if np.isfinite(value):
                text = _plain(column.labels[int(value)]) if column.labels else f"{value:.4g}"
                ax.text(place, height, text, ha="center", va=side, fontsize="small")
        if column.labels:
            _name_inner_labels(ax, place, column, everything[:, place])
    titles = [_title(it).replace(", ", "\n") + "\nlog scale" * it.is_log for it in columns]
    ax.set_xticks(places, titles, rotation=90 if len(columns) > 7 else 0)
    ax.set(xlim=(-0.3, len(columns) - 0.7), ylim=(-0.08, 1.08), yticks=[])
    ax.spines[:].set_visible(False)
    _legend(ax)


def _scaled(values: NDArray[Any], starts: list[float | None]) -> NDArray[Any]:
    """With the logarithm in each column that has a start. 0 or less is put a decade below that."""
    scaled = values.astype(float)
    for index, start in enumerate(starts):
        if start is not None:
            scaled[:, index] = np.log(np.maximum(scaled[:, index], start / 10))
    return scaled


def _name_inner_labels(ax: "Axes", place: int, column: Column, values: NDArray[Any]) -> None:
    """Names the labels between the two ends of a parallel axis."""
    used = np.unique(values[np.isfinite(values)])
    if len(used) > _MOST_LABELS:
        return
    for value in used[1:-1]:
        height = (value - used[0]) / (used[-1] - used[0])
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
        text = _plain(column.labels[int(value)])
        ax.text(place, height, text, ha="center", va="center", fontsize="small", bbox=box)


def _legend(ax: "Axes") -> None:
    """Above the axes, where it hides no design."""
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, columnspacing=1)


def _name_labels(axis: Any, column: Column) -> None:
    if column.labels:
        axis.set_ticks(range(len(column.labels)), [_plain(it) for it in column.labels])


def _title(column: Column) -> str:
    return _plain(column.title + (f", {column.kind}d" if column.is_objective else ""))


def _plain(text: str) -> str:
    """matplotlib would read what is between two dollar signs as a formula."""
    return text.replace("$", r"\$")
