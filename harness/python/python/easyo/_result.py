"""How results are shown: as text in a terminal, and as a page in a notebook."""

import html
import math
import pickle
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native

# The frame keeps the page's styles and the notebook's apart. Where scripts may run, it takes the
# height of its page.
FRAME = (
    '<iframe srcdoc="{page}" style="width: 100%; height: 30rem; border: 0" onload="'
    "const page = this.contentDocument.documentElement; "
    "new this.contentWindow.ResizeObserver(() => "
    "this.style.height = page.offsetHeight + 1 + 'px').observe(page)"
    '"></iframe>'
)


@dataclass(frozen=True)
class Chart:
    """A plot of labelled lines, and perhaps of a labelled level to compare them with."""

    title: str
    x_label: str
    y_label: str
    lines: Sequence[tuple[str, Sequence[tuple[float, float]]]]
    log_x: bool = False
    level: tuple[str, float] | None = None


@dataclass(frozen=True)
class View:
    """What a result shows. `details` are blocks of text, such as failures."""

    title: str
    conclusion: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    details: Sequence[str] = ()


class KeepsException:
    """A result that can be pickled, whatever `exception` a backend has left in it."""

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        try:
            pickle.loads(pickle.dumps(state.get("exception")))
        except Exception:  # noqa: BLE001 (the class is the user's, so it may raise anything)
            state["exception"] = RuntimeError(repr(state["exception"]))
        return state


class Result(KeepsException, ABC):
    """A result that prints as a table, and renders in a notebook."""

    @abstractmethod
    def _view(self) -> View: ...

    def _charts(self) -> list[Chart]:
        return []

    def __repr__(self) -> str:
        view = self._view()
        return "\n\n".join([_native.table(view.header, view.rows), *view.details, view.conclusion])

    def _repr_html_(self) -> str:
        view, charts = self._view(), self._charts()
        page = _native.page(
            view.title, view.conclusion, view.header, view.rows, view.details, charts
        )
        return framed(page)


def framed(page: str) -> str:
    """A whole HTML page as a part of a notebook."""
    # Without a base of its own, a link within the page would load the notebook into the frame.
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    return FRAME.format(page=html.escape(page))


def cell(value: object, digits: str = ".6g") -> str:
    """A value in a table, with a dash for one that does not exist."""
    if isinstance(value, float):
        return "-" if math.isnan(value) else format(value, digits)
    return "-" if value is None else str(value)


def data_frame(rows: Sequence[Mapping[str, Any]]) -> Any:
    """A pandas DataFrame of `rows`. A nested key becomes a column such as `checks.bounds`."""
    import pandas

    return pandas.json_normalize(list(rows))
