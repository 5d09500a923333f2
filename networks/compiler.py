"""numba's compiler, made to do each piece of work once. This halves the time of a first run.

Left to itself, numba turns every function into machine code of its own, with two wrappers, and then optimises it again
inside each of its callers. Here only a function that Python calls gets that treatment. Those that it calls are its
steps: they are translated, linked into it, and optimised with it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numba
from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AbstractTemplate

from networks.garbage import collector_paused

# This module uses numba's internals. A later release gets numba's own compiler, which is slower to start but safe.
NEWEST_TESTED_NUMBA = (0, 68)
IS_NUMBA_TESTED = numba.version_info.short <= NEWEST_TESTED_NUMBA


class Kernel(CPUDispatcher):
    """A compiled function, as `numba.njit` gives. It may not call itself."""

    def __init__(self, py_func: Callable[..., Any], *args: Any, **kwargs: Any) -> None:
        super().__init__(py_func, *args, **kwargs)
        self._steps: dict[tuple[Any, ...], Any] = {}

    def compile(self, sig: Any) -> Any:
        with global_compiler_lock, collector_paused(), _remembering_types_of_operations():
            return super().compile(sig)

    @cached_property
    def _numba_type_(self) -> Any:
        """What compiled code sees in place of this function."""
        kernel = self

        # numba tries a template with plain types first, so a constant argument does not cost another translation.
        class StepCall(AbstractTemplate):
            key = kernel.py_func

            def generic(self, args: Any, kws: Any) -> Any:
                python_signature, argument_types = kernel.fold_argument_types(args, kws)
                return kernel._step_signature(argument_types).replace(pysig=python_signature)

        return types.Function(StepCall)

    def _step_signature(self, argument_types: tuple[Any, ...]) -> Any:
        if argument_types not in self._steps:
            self._steps[argument_types] = self._translate(argument_types)
        return self._steps[argument_types].signature

    def _translate(self, argument_types: tuple[Any, ...]) -> Any:
        flags: Any = compiler.Flags()
        self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
        flags.no_cpython_wrapper = True
        flags.no_compile = True
        target: Any = self.targetctx
        library = _StepLibrary(target.codegen(), self.py_func.__name__)
        step = compiler.compile_extra(
            self.typingctx,
            target,
            self.py_func,
            args=argument_types,
            return_type=None,
            flags=flags,
            locals={},
            library=library,
        )
        target.insert_user_function(self.py_func, step.fndesc, [library])
        return step


class _StepLibrary(JITCodeLibrary):
    """Code that is only ever linked into its callers."""

    def _optimize_final_module(self) -> None:
        """The caller is optimised as a whole."""

    def _finalize_final_module(self) -> None:
        """No machine code is made."""
        self._finalized = True


@contextmanager
def _remembering_types_of_operations() -> Iterator[None]:
    """For each `a + b` or `a[i]` in the source, numba tries dozens of meanings, and does so several times over."""
    operation_class: Any = types.BaseFunction
    work_out = operation_class.get_call_type
    known: dict[tuple[Any, ...], Any] = {}

    def get_call_type(operation: Any, context: Any, args: Any, kws: Any) -> Any:
        if kws:
            return work_out(operation, context, args, kws)
        call = (operation, *args)
        if call in known:
            return known[call]
        signature = work_out(operation, context, args, kws)
        # The code of an operation that gives an array depends on whether its caller counts references.
        if signature is not None and isinstance(signature.return_type, types.Number | types.Boolean | types.NoneType):
            known[call] = signature
        return signature

    operation_class.get_call_type = get_call_type
    try:
        yield
    finally:
        operation_class.get_call_type = work_out
