"""How far long work has got."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[float], object] | None
"""True for a line on stderr, False for none, or a function of the share that is done, from 0 to 1.

None is a line in a terminal or a notebook, once the work has taken a second.
"""

_PATIENCE = 1.0
_BAR = 30


@contextmanager
def _shown(progress: Progress, words: str) -> Iterator[Callable[[float, float], object] | None]:
    """Gives what takes the share and an amount, which `words` has a place for."""
    if callable(progress):
        yield lambda share, _: progress(share)
        return
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    due, longest = time.monotonic() + (0.0 if progress else _PATIENCE), 0

    def show(share: float, amount: float) -> None:
        nonlocal due, longest
        if time.monotonic() >= due:
            line = f"[{'#' * round(_BAR * min(share, 1)):<{_BAR}}] {words.format(amount)}"
            due, longest = time.monotonic() + 0.2, max(longest, len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show if progress or (progress is None and is_watched) else None
    finally:
        if longest:
            print(f"\r{' ' * longest}\r", end="", file=sys.stderr, flush=True)
