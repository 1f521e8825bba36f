"""Long jobs announce themselves here. The command line shows them; the library alone is silent."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def task(title: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Use as `with task("Sweeping", 40) as advance:`, and call `advance()` after each part."""
    display = _display.get()
    return display(title, total) if display else nullcontext(lambda: None)


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
