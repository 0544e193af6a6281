"""Progress bars, which appear only when work lasts long enough to need them."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from gfatools_sb.cli import display
from gfatools_sb.errors import printable
from gfatools_sb.progress import Advance, Listener

PATIENCE_SECONDS = 0.5
REFRESH_SECONDS = 0.1


@dataclass(eq=False)
class _Task:
    label: str
    total: int | None
    done: int = 0
    started: float = field(default_factory=time.monotonic)

    def advance(self, amount: int) -> None:
        self.done += amount


class Bars:
    """Draws the newest task from a thread of its own, so the bar moves while a kernel runs."""

    def __init__(self) -> None:
        self._tasks: list[_Task] = []
        self._idle = threading.Event()
        self._painter: threading.Thread | None = None

    @contextmanager
    def task(self, label: str, total: int | None) -> Iterator[Advance]:
        """Follow one task."""
        task = _Task(printable(label), total)
        self._tasks = [*self._tasks, task]
        if self._painter is None:
            self._idle.clear()
            painter = threading.Thread(target=self._paint, daemon=True)
            with suppress(RuntimeError):  # no thread can be started, so there is no bar
                painter.start()
                self._painter = painter
        try:
            yield task.advance
        finally:
            self._tasks = [other for other in self._tasks if other is not task]
            if not self._tasks:
                self.close()

    def close(self) -> None:
        """Take the bar off the screen."""
        if self._painter is not None:
            self._idle.set()
            self._painter.join()
            self._painter = None

    def _paint(self) -> None:
        if self._idle.wait(PATIENCE_SECONDS):
            return

        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        live = Live(
            console=display.console(), transient=True, auto_refresh=False, redirect_stdout=False
        )
        with live:
            while not self._idle.wait(REFRESH_SECONDS):
                grid = Table.grid(padding=(0, 2))
                for task in self._tasks[-1:]:
                    bar = ProgressBar(task.total, task.done, width=30)
                    grid.add_row(task.label, bar, f"{time.monotonic() - task.started:.0f} s")
                live.update(grid, refresh=True)


@contextmanager
def progress_bars() -> Iterator[Listener]:
    """Give a listener that draws a bar for each task, once the task has run for a while."""
    bars = Bars()
    try:
        yield bars.task
    finally:
        bars.close()
