"""Performance metrics, with one value (or one numerator and denominator) for each trial."""

import numpy as np

from srwc_lib.chance.arrays import Array
from srwc_lib.chance.draws import Stream
from srwc_lib.chance.estimates import Metric
from srwc_lib.engine.studies import HORIZONS
from srwc_lib.winter_chinook.model import risk
from srwc_lib.winter_chinook.model.fitted_start import NATURAL_RUNS, FittedStart
from srwc_lib.winter_chinook.model.parameters import Parameters
from srwc_lib.winter_chinook.model.simulation import History
from srwc_lib.winter_chinook.model.uncertainty import drawn_rows

FULL_CAP, DE_MINIMIS, RECOVERY, HATCHERY_SHARE = 0.2, 0.1, 20_000, 0.1
TRENDS = {"stable": risk.STABLE, "slow_decline": risk.SLOW_DECLINE, "fast_decline": risk.FAST_DECLINE}


def scored_years(p: Parameters) -> slice:
    """Years 30 to 100 of the memo's runs."""
    return slice(p.first_scored_year - 1, None)


def scored_seasons(p: Parameters) -> slice:
    """Years 30 to 99: the last season affects no escapement that the run sees."""
    return slice(p.first_scored_year - 1, -1)


def conservation_metrics(past: History, p: Parameters) -> dict[str, Metric]:
    """Abundance, the risk criteria at the end of the run, and hatchery influence."""
    escapement, years = past.escapement, scored_years(p)
    final = risk.population_size(escapement[-risk.GENERATION :])[-1]
    size = risk.size_risk(final, p.moderate_risk_population, p.high_risk_population)
    criteria = {
        "size": size,
        "decline": risk.decline_risk(escapement),
        "catastrophe": risk.catastrophe_risk(escapement),
    }
    trend, small = risk.trend(escapement), risk.had_small_run(escapement)
    return {
        "mean_escapement": escapement[years].mean(axis=0),
        "final_population": final,
        **{
            f"p_{criterion}_{name}": found == level
            for criterion, found in criteria.items()
            for level, name in enumerate(risk.CLASSES)
        },
        "p_size_at_risk": size != risk.LOW,
        **{f"p_{name}_over_500": (trend == code) & ~small for name, code in TRENDS.items()},
        **{f"p_{name}_500_or_less": (trend == code) & small for name, code in TRENDS.items()},
        "hatchery_year_share": (past.hatchery_escapement[years] > HATCHERY_SHARE * escapement[years]).mean(axis=0),
        "p_escapement_over_20000": escapement[-1] > RECOVERY,
    }


def fishery_metrics(past: History, p: Parameters) -> dict[str, Metric]:
    """What the rule allows, how often that changes, and what the fishery takes."""
    seasons = scored_seasons(p)
    cap, realised = past.cap[seasons], past.realized_impact[seasons]
    change = np.diff(cap, axis=0)
    years_when = {
        "share_years_full": cap >= FULL_CAP,
        "share_years_reduced": cap < FULL_CAP,
        "share_years_10_to_20": (cap >= DE_MINIMIS) & (cap < FULL_CAP),
        "share_years_at_10": cap == DE_MINIMIS,
        "share_years_below_10": (cap > 0) & (cap < DE_MINIMIS),
        "share_years_closed": cap == 0,
        "share_cap_down": change < 0,
        "share_cap_same": change == 0,
        "share_cap_up": change > 0,
        "share_realized_10_to_40": (realised >= 0.1) & (realised <= 0.4),
    }
    return {
        "mean_cap": cap.mean(axis=0),
        "mean_realized_impact": realised.mean(axis=0),
        "mean_fish_killed": past.fish_killed[seasons].mean(axis=0),
        **{name: happened.mean(axis=0) for name, happened in years_when.items()},
    }


def stability_metrics(past: History, p: Parameters) -> dict[str, Metric]:
    """What a port feels besides the mean: seasons below the de minimis rate, closed ones included, and swings."""
    cap = past.cap[scored_seasons(p)]
    return {
        "share_years_below_de_minimis": (cap < DE_MINIMIS).mean(axis=0),
        "mean_cap_change": np.abs(np.diff(cap, axis=0)).mean(axis=0),
    }


def yearly_size(escapement: Array, p: Parameters) -> Array:
    """Each year's population size. From a fitted start, real runs begin the first two sums; otherwise those are NaN."""
    earlier_runs = p.start.counts[1 - risk.GENERATION :] if p.start else [np.nan] * (risk.GENERATION - 1)
    before = np.outer(earlier_runs, np.ones(escapement.shape[1]))
    return risk.population_size(np.concatenate([before, escapement]))


def size_metrics(size: Array, p: Parameters) -> dict[str, Metric]:
    """The risks over some years, from the population size in each of them."""
    classes = risk.size_risk(size, p.moderate_risk_population, p.high_risk_population)
    return {
        "p_at_risk": (classes != risk.LOW).any(axis=0),
        "p_high_risk": (classes == risk.HIGH).any(axis=0),
        "share_years_at_risk": (classes != risk.LOW).mean(axis=0),
        "p_died_out": (size == 0).any(axis=0),
    }


def horizon_metrics(past: History, p: Parameters) -> dict[str, Metric]:
    """What happens at any time in the first 10 and 25 years from a fitted start.

    The stock has died out when three runs in a row have no fish. A cap of 0 then protects nothing, so the shares
    named `with_fish` count only the other seasons.
    """
    found: dict[str, Metric] = {}
    if not p.start:
        return found
    size = yearly_size(past.escapement, p)
    for years in (years for years in HORIZONS if years <= len(past.cap)):
        cap, has_fish = past.cap[:years], size[:years] > 0
        closed, below_de_minimis, seasons_with_fish = cap == 0, cap < DE_MINIMIS, has_fish.sum(axis=0)
        within: dict[str, Metric] = {
            **size_metrics(size[:years], p),
            "lowest_run": past.escapement[:years].min(axis=0),
            "p_closure": closed.any(axis=0),
            "share_years_closed": closed.mean(axis=0),
            "share_years_below_de_minimis": below_de_minimis.mean(axis=0),
            "mean_realized_impact": past.realized_impact[:years].mean(axis=0),
            "mean_cap_change": np.abs(np.diff(cap, axis=0)).mean(axis=0),
            "share_years_died_out": (~has_fish).mean(axis=0),
            "share_years_closed_with_fish": ((closed & has_fish).sum(axis=0), seasons_with_fish),
            "share_years_below_de_minimis_with_fish": ((below_de_minimis & has_fish).sum(axis=0), seasons_with_fish),
        }
        found |= {f"{name}_within_{years}": values for name, values in within.items()}
    return found


def natural_runs(past: History) -> Array:
    """Ours: each year's run without its hatchery-origin fish."""
    return past.escapement - past.hatchery_escapement


def hatchery_share(past: History) -> Array:
    """Ours: the share of each year's run that is of hatchery origin, or 0 if no fish returned."""
    return past.hatchery_escapement / np.maximum(past.escapement, 1)


def natural_runs_before(start: FittedStart, past: History, rng: Stream) -> Array | None:
    """The two natural-origin runs before a fitted start, if it gives them."""
    if start.natural_counts:
        return np.outer(start.natural_counts[1 - risk.GENERATION :], np.ones(past.cap.shape[1]))
    state = dict(start.state)
    if all(name in state for name in NATURAL_RUNS):
        each_row = np.array([state[name] for name in NATURAL_RUNS])
        return each_row[:, drawn_rows(each_row.shape[1], rng.at("parameters"))]
    return None


def origin_metrics(past: History, p: Parameters, rng: Stream) -> dict[str, Metric]:
    """Risk by population size when only natural-origin fish count, and the hatchery's share of the run."""
    natural, scored = natural_runs(past), scored_years(p)
    final_size = risk.population_size(natural[-risk.GENERATION :])[-1]
    final_class = risk.size_risk(final_size, p.moderate_risk_population, p.high_risk_population)
    years_with_a_run = (past.escapement[scored] > 0).sum(axis=0)
    found: dict[str, Metric] = {
        "p_natural_size_at_risk": final_class != risk.LOW,
        "mean_hatchery_share": (hatchery_share(past)[scored].sum(axis=0), years_with_a_run),
    }
    before = natural_runs_before(p.start, past, rng) if p.start else None
    if before is None:
        return found
    size = risk.population_size(np.concatenate([before, natural[: max(HORIZONS)]]))
    at_risk = risk.size_risk(size, p.moderate_risk_population, p.high_risk_population) != risk.LOW
    for years in HORIZONS:
        if years <= len(natural):
            found[f"p_natural_at_risk_within_{years}"] = at_risk[:years].any(axis=0)
    return found


def reduced_runs(past: History, p: Parameters) -> tuple[Array, Array]:
    """The trial and the length of every unbroken run of seasons with a cap below 0.2."""
    reduced = np.pad(past.cap[scored_seasons(p)].T < FULL_CAP, ((0, 0), (1, 1)))
    trial, edge = np.nonzero(reduced[:, 1:] != reduced[:, :-1])
    return trial[::2], edge[1::2] - edge[::2]


def run_metrics(trial: Array, length: Array, trials: int) -> dict[str, Metric]:
    """Averages over runs rather than over trials, hence ratios."""
    runs = np.bincount(trial, minlength=trials)
    counted = {"mean_run_length": length, "share_runs_1_year": length == 1, "share_runs_over_5_years": length > 5}
    return {name: (np.bincount(trial, values, trials), runs) for name, values in counted.items()}
