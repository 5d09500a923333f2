"""Keeps compiled code on disk, and notices when anything that went into it has changed.

numba watches only a function's own file. But it also builds in the compiled functions that this one calls, the
constants that it reads, and the order of the fields in the named tuples that it takes.
"""

import hashlib
import inspect
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.sigutils import normalize_signature
from numba.extending import is_jitted

TEMPORARY_NAMES_TO_TRY = 20
# Installing another numba discards the cache anyway, and it has its own versions of these libraries' functions.
_LIBRARIES = ("builtins", "cmath", "math", "numba", "numpy")
# The cache names a class that has since been moved or renamed, or its file is damaged.
_UNREADABLE = (ImportError, AttributeError, EOFError, pickle.UnpicklingError)
# Each file as it was when it was imported, since it may be replaced while this process runs.
_file_digests: dict[str, str] = {}


def keep_on_disk(dispatcher: Any) -> None:
    """Give a numba function a cache. If no folder is writable, it is compiled in every run."""
    _note_file(inspect.getfile(dispatcher.py_func))
    # numba tries each folder with a temporary file. Where Windows forbids that, Python tries two billion names.
    usual_tries = tempfile.TMP_MAX
    tempfile.TMP_MAX = TEMPORARY_NAMES_TO_TRY  # type: ignore[misc]
    try:
        with suppress(RuntimeError):
            dispatcher._cache = _Cache(dispatcher)
    finally:
        tempfile.TMP_MAX = usual_tries  # type: ignore[misc]


def is_awaited_on_disk(dispatcher: Any, argument_types: tuple[Any, ...]) -> bool:
    """Whether the function has a cache, which lacks the code for these types. No code is loaded."""
    cache = dispatcher._cache
    return isinstance(cache, _Cache) and not cache.has_overload(argument_types)


class _Cache(FunctionCache):
    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except _UNREADABLE:
            self.flush()
            return None

    def has_overload(self, sig: Any) -> bool:
        try:
            index = self._cache_file._load_index()
        except _UNREADABLE:
            return False
        return self._index_key(sig, self._dispatcher.targetctx.codegen()) in index

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        argument_types, _ = normalize_signature(sig)
        parts = [*ingredients(self._dispatcher), *_field_names(argument_types)]
        return super()._index_key(sig, codegen), hashlib.sha256("\n".join(parts).encode()).hexdigest()


def ingredients(dispatcher: Any) -> list[str]:
    """A line for each function, constant and named tuple that is built into the compiled code."""
    return list(_describe(dispatcher, [], set()))


def _describe(value: Any, names_used: list[str], seen: set[int]) -> Iterator[str]:
    """`names_used` are those in the code that reads `value`. If that is a module, they include its attributes."""
    if isinstance(value, ModuleType):
        if value.__name__.partition(".")[0] not in _LIBRARIES:
            for name in names_used:
                if name in vars(value):
                    other_names = [other for other in names_used if other != name]
                    yield from _describe(vars(value)[name], other_names, seen)
    elif isinstance(value, type):
        yield f"{value.__qualname__} {getattr(value, '_fields', '')}"
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, tuple):
        yield from _describe(type(value), names_used, seen)
        for item in value:
            yield from _describe(item, names_used, seen)
    elif callable(value):
        yield from _describe_function(value, seen)
    else:
        yield repr(value)


def _describe_function(callee: Any, seen: set[int]) -> Iterator[str]:
    function = inspect.unwrap(callee)
    if not inspect.isfunction(function) or function.__module__.partition(".")[0] in _LIBRARIES:
        yield getattr(function, "__name__", "")
        return
    file = inspect.getfile(function)
    if file not in _file_digests:
        _note_file(file)
    yield f"{function.__module__}.{function.__qualname__} {_file_digests[file]}"
    # An intrinsic is a Python function that writes machine code, and is described by its file alone.
    if not is_jitted(callee) or id(callee) in seen:
        return
    seen.add(id(callee))
    yield repr(sorted(callee.targetoptions.items()))
    yield from _describe(function.__defaults__, [], seen)
    names = sorted(set(_names_in(function.__code__)))
    for name in names:
        if name in function.__globals__:
            yield from _describe(function.__globals__[name], names, seen)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _field_names(numba_types: Iterable[Any]) -> Iterator[str]:
    for numba_type in numba_types:
        # Only named tuples have fields, and only tuples hold further types.
        yield repr(getattr(numba_type, "fields", ()))
        yield from _field_names(getattr(numba_type, "types", ()))


def _note_file(file: str) -> None:
    try:
        _file_digests[file] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:  # as in a zipped or frozen application, which numba watches as a whole
        _file_digests[file] = ""
