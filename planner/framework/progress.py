"""What a user sees while a study runs, on standard error or in a notebook."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from html import escape

# Shows a text, and the fraction of the work that is done if that is known.
Display = Callable[[str, float | None], None]


def tell(text: str) -> None:
    over_the_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(over_the_bar + text, file=sys.stderr)


@cache  # once in a process
def announce_compiling(*, is_kept: bool) -> None:
    if is_kept:
        tell("Compiling the solvers that this study needs. Later runs skip this.")
    else:
        tell("Compiling the solvers. No folder is writable to keep them in; name one in NUMBA_CACHE_DIR.")


def can_show_bar() -> bool:
    return _is_in_notebook() or sys.stderr.isatty()


def progress_bar() -> AbstractContextManager[Display]:
    return _notebook_bar() if _is_in_notebook() else _terminal_bar()


def _is_in_notebook() -> bool:
    """A notebook has imported IPython already, and unlike IPython in a terminal it has a kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def _notebook_bar() -> Iterator[Display]:
    """Plain HTML, so that it needs no widgets."""
    nothing = {"text/plain": "", "text/html": ""}
    output = sys.modules["IPython"].display.display(nothing, raw=True, display_id=True)

    def display(text: str, fraction: float | None) -> None:
        value = "" if fraction is None else f' value="{fraction:.3f}"'
        output.update({"text/plain": text, "text/html": f"<progress{value}></progress> {escape(text)}"}, raw=True)

    display("Solving", None)
    try:
        yield display
    finally:
        output.update(nothing, raw=True)


@contextmanager
def _terminal_bar() -> Iterator[Display]:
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
