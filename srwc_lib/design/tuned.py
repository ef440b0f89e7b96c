"""What `tune` found, and its account of that in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from srwc_lib.chance.estimates import Estimate
from srwc_lib.design import measures


@dataclass(frozen=True)
class Tuning:
    """The `rule` chosen and its `settings`, or None if no candidate meets the limit.

    `risk` (in the worst scenario) and `fishing` (averaged over scenarios) come from a seed that played no part in the
    choice; without a rule they are those of the safest candidate. `frontier` has every candidate as the search saw it.
    `others` has the worst scenario's value of each metric in `limits`, and of years closed. `edges` names the settings
    at which the choice is the least or the most tried, and `rivals` the experiment's own rules that do as well.
    `too_close` names the candidates that fish more, but lie too near a limit for this many `trials` to decide.

    `risk_metric` is the measure of risk, and `risk_in_words` and `fishing_in_words` say what each measure counts, in
    which years. If the limit was a rule, that is the `reference`, and `risk_limit` is its risk in its worst scenario.
    `excess_risk` is then the risk less the reference's, on the same trials, where that is greatest.
    """

    rule: Any
    settings: dict[str, Any] | None
    risk: Estimate
    fishing: Estimate
    risk_limit: float
    frontier: pd.DataFrame
    limits: Mapping[str, float] = field(default_factory=dict)
    others: Mapping[str, Estimate] = field(default_factory=dict)
    edges: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    scenarios: int = 1
    too_close: tuple[str, ...] = ()
    trials: int = 0
    risk_metric: str = measures.OF_THE_MEMO.risk
    risk_in_words: str = ""
    fishing_in_words: str = ""
    reference: Any = None
    excess_risk: Estimate | None = None

    @property
    def confirmed(self) -> bool:
        within = all(self.others[metric].value <= limit for metric, limit in self.limits.items())
        excess = self.risk.value - self.risk_limit if self.excess_risk is None else self.excess_risk.value
        return self.rule is not None and excess <= 0 and within

    def _as_risk(self, share: str) -> str:
        return f"{share} of {self.risk_in_words}" if self.risk_in_words else f"{share} on {self.risk_metric}"

    def _limits_in_words(self) -> str:
        if self.reference is None:
            on_risk = self._as_risk(f"{self.risk_limit:.1%}")
        else:
            on_risk = f"no more {self.risk_in_words or self.risk_metric} than under rule {self.reference.name}"
        on_others = [f", and of {limit:g} on {metric}" for metric, limit in self.limits.items()]
        return f"the limit of {on_risk}{''.join(on_others)}"

    def __str__(self) -> str:
        several = self.scenarios > 1
        in_the_worst, in_every = (" in its worst scenario", " in every scenario") if several else ("", "")
        up_to = "up to " if several else ""
        found = f"{self._as_risk(self.risk.with_error('.2%'))}{in_the_worst}, and fishing of {self.fishing:.4g}"
        found += f" (the {self.fishing_in_words})" if self.fishing_in_words else ""
        limit = self._limits_in_words()
        if self.rule is None:
            said = [f"No candidate clearly meets {limit}{in_every}. The safest has {found}."]
        else:
            verdict = "meets" if self.confirmed else "does NOT meet"
            said = [f"The best candidate is {self.rule.name}. On a fresh seed it {verdict} {limit}. It has {found}."]
        if self.excess_risk is not None:
            measure = f"share of {self.risk_in_words}" if self.risk_in_words else self.risk_metric
            points = (100 * self.excess_risk).with_error("+.2f")
            where = ", in the scenario where it compares worst" if several else ""
            said.append(
                f"On the same trials, its {measure} differs from that of rule {self.reference.name} "
                f"by {points} percentage points{where}."
            )
        for metric, worst in self.others.items():
            horizon = metric.partition("_within_")[2]
            years = f"the first {horizon} years" if horizon else "years"
            closes = f"It closes the fishery in {up_to}{worst:.1%} of {years}."
            said.append(closes if metric.startswith("share_years_closed") else f"Its {metric} is {up_to}{worst:.4g}.")
        if self.too_close:
            more = " and fish more" if self.rule else ""
            said.append(
                f"These candidates may meet the limits{more}, but are too close to call with {self.trials:,} "
                f"trials: {'; '.join(self.too_close)}. To decide, tune again with more trials, such as "
                f"{10 * self.trials:,}."
            )
        if self.edges:
            said.append(
                f"It lies at the edge of the search in {' and '.join(self.edges)}, so a better one may lie beyond."
            )
        if self.rivals:
            names = " or ".join(self.rivals)
            how = "within the limits, with no less fishing" if self.rule else "within the limits"
            said.append(f"The experiment's own rule {names} would do as well: {how}.")
        return " ".join(said)
