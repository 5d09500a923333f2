"""A plan in the terms of all the objectives, whichever it was chosen by."""

from dataclasses import asdict

from networks.arrays import Floats
from planner.studies.place.checker import base_figures
from planner.studies.place.problem.objectives import COLUMNS, WEIGHED
from planner.studies.place.request import Study
from planner.studies.place.verdict import Verdict
from reports.document import Block, Facts, Heading, Paragraph


def objective_values(study: Study, figures: Floats) -> dict[str, float]:
    goals = study.goals
    values = {COLUMNS[name]: float(goals[name].of(figures)) for name in WEIGHED}
    return values | {"stability_margin": 1 - values["stability_index"]}


def payback_years(study: Study, figures: Floats) -> float | None:
    (loss_kw, size_kw, _), profile = figures.tolist(), study.problem.profile
    output_kw = size_kw * (float(profile.periods.shares @ profile.periods.output) if profile else 1.0)
    return study.prices.payback_years(size_kw, output_kw + float(base_figures(study.problem)[0]) - loss_kw)


def money_facts(study: Study, verdict: Verdict) -> Facts:
    assert verdict.checked is not None and verdict.checked.figures is not None
    figures, problem = verdict.checked.figures, study.problem
    before, after = (objective_values(study, own) for own in (base_figures(problem), figures))
    facts: dict[str, object] = {name: (before[name], after[name]) for name in before if name != "stability_index"}
    if verdict.checked.plan.sites:
        years = payback_years(study, figures)
        facts["payback_years"] = (None, "never" if years is None else years)
    return Facts(facts, ("Before", "After"))


def price_blocks(study: Study) -> list[Block]:
    note = "Those that neither the case nor an option gives are from Xie 2018. Purchases include the energy lost."
    blocks: list[Block] = [Heading("Prices"), Paragraph(note), Facts(asdict(study.prices))]
    if study.scales is None:
        return blocks
    scales = zip(WEIGHED, study.scales.best.tolist(), study.scales.worst.tolist(), strict=True)
    ranges = Facts({COLUMNS[name]: (best, worst) for name, best, worst in scales}, ("Best", "Worst"))
    basis = f"The mix scales each by its {study.request.normalise}, over the plans that are best for one alone."
    return [*blocks, Heading("Weights and scales"), Paragraph(basis), ranges]
