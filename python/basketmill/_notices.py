"""What the user sees of a call while it runs."""

import html
import inspect
import sys
import warnings
from typing import Any

from ._node import BasketmillWarning


def warn(text: str) -> None:
    """It points at the user's own call."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__package__")).partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, BasketmillWarning, stacklevel=level)


class ProgressBar:
    """Only a notebook shows it."""

    def __init__(self) -> None:
        self._display: Any = None

    def draw(self, progress: dict[str, Any]) -> None:
        ipython = sys.modules.get("IPython")
        if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
            return
        done, total, stage = progress["done"], progress["total"], html.escape(progress["stage"])
        shown = {"text/html": f'<progress value="{done}" max="{total}"></progress> {done}/{total} tasks, {stage}'}
        if self._display is None:
            self._display = ipython.display.display(shown, raw=True, display_id=True)
        else:
            self._display.update(shown, raw=True)

    def clear(self) -> None:
        if self._display:
            self._display.update({"text/plain": ""}, raw=True)
