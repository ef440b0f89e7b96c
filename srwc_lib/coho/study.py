"""The coho model, as the runner sees it."""

from srwc_lib.coho.model import forecasts, parameters, population, published, simulation, strategies, summaries
from srwc_lib.engine.fingerprints import Model
from srwc_lib.engine.studies import Base, Case, Study
from srwc_lib.equations import equations_of
from srwc_lib.errors import InputError


def check(case: Case) -> None:
    p, goal = case.parameters, case.rule.escapement_goal
    if p.beta and sum(p.beta) < sum(p.critical_spawners):
        raise InputError("beta is below the critical numbers of spawners; expected fish, where Table 2 has thousands")
    if goal and goal < min(p.critical_spawners):
        raise InputError(
            f"rule {case.rule.name}: escapement_goal: got {goal:g}, which is below every "
            "critical number of spawners; expected fish, not thousands"
        )
    if (highest := case.rule.rates(case.parameters).max()) > 1:
        raise InputError(f"rule {case.rule.name}: harvest_matrix gives it a rate of {highest:g}; expected at most 1")


STUDY = Study(
    bases={"rupp2012": Base(parameters.RUPP_2012, tuple(strategies.STRATEGIES), 500, 60)},
    block_size=summaries.SAMPLE,
    simulate=summaries.simulate_block,
    summarise=summaries.summarise,
    model=Model(forecasts, parameters, population, published, simulation, strategies, summaries),
    rule=strategies.as_strategy,
    check=check,
    equations=equations_of(forecasts, population, published, simulation, strategies),
    trace=summaries.trace,
)
