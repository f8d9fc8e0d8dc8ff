"""What a notebook shows of designs. It needs neither pandas nor matplotlib."""

import base64
import io
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ndlu._tables import Column, Table, cells, errors_in, with_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 10
_MOST_VARIABLES = 8


def display(html: str) -> str:
    """The classes keep a notebook from reading a unit's dollar signs as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def paragraph(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>'


def table_html(table: Table, variables: int) -> str:
    """Rows from end to end, with every result but only the first of the `variables` columns."""
    count = len(table[0][1])
    rows = np.linspace(0, count - 1, min(count, _MOST_ROWS)).round().astype(int)
    first = int(table[0][0].name == "id")
    shown = table[: first + min(variables, _MOST_VARIABLES)] + table[first + variables :]
    shown, errors = [it for it in shown if not it[0].error_of], errors_in(table)

    def texts(column: Column, values: NDArray[Any]) -> list[str]:
        if column.name in errors:
            return list(map(with_error, values[rows], errors[column.name][rows]))
        return list(map(_text, cells(column, values[rows])))

    head = "".join(f"<th>{escape(column.title)}</th>" for column, _ in shown)
    columns = [texts(*it) for it in shown]
    body = "".join(
        f"<tr><th>{row}</th>{''.join(f'<td>{it[at]}</td>' for it in columns)}</tr>"
        for at, row in enumerate(rows)
    )
    parts = [f"{len(rows)} of {count:,} rows"] * (count > len(rows))
    parts += [f"{_MOST_VARIABLES} of {variables:,} variables"] * (variables > _MOST_VARIABLES)
    note = paragraph(f"{' and '.join(parts)}; to_pandas() has them all.") if parts else ""
    return f"<table><thead><tr><th></th>{head}</tr></thead><tbody>{body}</tbody></table>{note}"


def figure_html(draw: Callable[["Axes"], object]) -> str:
    try:
        from matplotlib.figure import Figure
    except ModuleNotFoundError:
        return ""
    # Not through pyplot, which would show it a second time.
    figure, image = Figure(figsize=(6, 4), layout="constrained"), io.BytesIO()
    draw(figure.add_subplot())
    figure.savefig(image, format="png", dpi=150)
    source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
    return f'<img alt="The objectives of the front" width="600" src="{source}">'


def _text(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else escape(str(value))
