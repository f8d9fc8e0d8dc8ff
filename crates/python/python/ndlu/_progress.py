"""The line that `progress=True` shows."""

import contextlib
import shutil
import sys
import time
from typing import TextIO

_BAR_WIDTH = 20
_REDRAW_SECONDS = 0.2
# A file cannot be redrawn, so it gets a line now and then.
_LINE_SECONDS = 30.0


class Progress:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._is_terminal = stream.isatty()
        self._redraws = self._is_terminal or "ipykernel" in sys.modules
        self._started = self._drawn_at = time.monotonic()
        self._figures: tuple[int, int | None, int] | None = None
        # The time and count at the first sight of the run, which may have been resumed.
        self._first = (self._started, 0)
        self._width = 0

    def update(self, done: int, budget: int | None, failed: int) -> None:
        now = time.monotonic()
        if self._figures is None:
            self._first = (now, done)
        self._figures = (done, budget, failed)
        if now - self._drawn_at >= (_REDRAW_SECONDS if self._redraws else _LINE_SECONDS):
            self._draw(is_last=False)

    def close(self) -> None:
        self._draw(is_last=True)

    def _draw(self, is_last: bool) -> None:
        if self._figures is None:
            return
        done, budget, failed = self._figures
        self._drawn_at = now = time.monotonic()
        line = f"{done:,} evaluations" if budget is None else f"{done:,}/{budget:,} evaluations"
        line += f" in {_duration(now - self._started)}"
        since, before = self._first
        if budget is not None and before < done < budget and not is_last:
            line += f", {_duration((now - since) * (budget - done) / (done - before))} left"
        if failed:
            line += f", {failed:,} failed"
        if self._redraws:
            if budget is not None:
                filled = _BAR_WIDTH * min(done, budget) // budget
                line = f"[{'#' * filled:-<{_BAR_WIDTH}}] {line}"
            line, self._width = line.ljust(self._width), len(line)
            if self._is_terminal:
                line = line[: shutil.get_terminal_size().columns - 1]
            line = "\r" + line
        # A closed pipe is no reason to stop a run.
        with contextlib.suppress(OSError, ValueError):
            self._stream.write(line + "\n" if is_last or not self._redraws else line)
            self._stream.flush()


def _duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
