"""The second process compiles what the study will call, and only for a study that will call it."""

import pytest
from numba import config

import planner
from networks.compiler import IS_NUMBA_TESTED
from networks.second_compiler import Call
from planner.studies.place import first_run
from planner.studies.place.proof.exact import best_first, branching, programme

pytestmark = pytest.mark.skipif(config.DISABLE_JIT or not IS_NUMBA_TESTED, reason="our own compiler is not in use")


def test_the_examples_have_the_types_of_the_real_calls(monkeypatch):
    real = set()

    def noting(kernel):
        def call(*arguments):
            real.add(Call.like(kernel, *arguments))
            return kernel(*arguments)

        return call

    callers = {"enclose": branching, "size_sites": branching, "pass_up_and_down": programme, "count_sets": best_first}
    for name, module in callers.items():
        monkeypatch.setattr(module, name, noting(getattr(module, name)))
    planner.place("ieee33", units=2, method="exact")
    kernels = first_run.kernels_of_branching()
    assert real == {kernels.sizing, *kernels.others}


@pytest.mark.parametrize(
    ("case", "options", "is_started"),
    [
        ("ieee33", {}, True),
        ("ieee33", {"method": "greedy"}, False),
        ("ieee33", {"objective": "stability"}, False),
        ("ieee30", {}, False),
    ],
)
def test_a_second_process_starts_only_for_branch_and_bound(monkeypatch, case, options, is_started):
    class Reached(Exception):
        pass

    def stop(_):
        raise Reached

    started = []
    monkeypatch.setattr(Call, "must_be_compiled", True)
    monkeypatch.setattr(first_run, "compile_side_by_side", lambda apart, meanwhile: started.append(meanwhile()))
    monkeypatch.setattr("planner.studies.place.study.build_study", stop)
    with pytest.raises(Reached):
        planner.place(case, units=1, **options)
    assert bool(started) == is_started
