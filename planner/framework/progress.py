"""What a user sees on standard error while a study runs."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache


def tell(text: str) -> None:
    over_the_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(over_the_bar + text, file=sys.stderr)


@cache  # once in a process
def announce_compiling(*, is_kept: bool) -> None:
    if is_kept:
        tell("Compiling the solvers that this study needs. Later runs skip this.")
    else:
        tell("Compiling the solvers. No folder is writable to keep them in; name one in NUMBA_CACHE_DIR.")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float | None], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    # Pyomo redirects standard error while a solver runs, so the bar draws on its own copy of it.
    with os.fdopen(os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding, errors="replace") as stream:
        bar = Progress(
            BarColumn(24),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
            console=Console(file=stream),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        with bar:
            task = bar.add_task("", total=1, visible=False)

            def display(text: str, fraction: float | None) -> None:
                bar.update(task, description=text, completed=fraction or 0, visible=True, refresh=True)

            yield display
