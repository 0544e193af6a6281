"""Progress and outcomes. The library reports them, and whoever listens decides what to show."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], None]
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]

Row = tuple[str, str]
"""A line of a summary: a label and a text."""

_told: ContextVar[list[Row] | None] = ContextVar("told", default=None)
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def task(label: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Announce a piece of work. Call the value with each amount done, in the units of `total`."""
    listener = _listener.get()
    return listener(label, total) if listener else nullcontext(lambda _amount: None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the tasks of the work inside to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(*rows: Row, joined: bool = False) -> None:
    """Report what a step did, where its result does not show that.

    A `joined` row goes on the end of an earlier one with its label.
    """
    if (told := _told.get()) is None:
        return
    for label, text in rows:
        earlier = [at for at, row in enumerate(told) if row[0] == label]
        if earlier and joined:
            told[earlier[0]] = label, f"{told[earlier[0]][1]}, {text}"
        else:
            told.append((label, text))


@contextmanager
def collecting() -> Iterator[list[Row]]:
    """Give a list that gathers what the work inside tells."""
    token = _told.set(rows := list[Row]())
    try:
        yield rows
    finally:
        _told.reset(token)
