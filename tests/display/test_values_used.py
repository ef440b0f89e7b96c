"""A list of parameters shows what the trials used."""

import html

import numpy as np
import pytest

from srwc_lib import define, design, run
from srwc_lib.chance.draws import Stream
from srwc_lib.display import show, tables
from srwc_lib.engine.studies import FORECASTER_USES
from srwc_lib.winter_chinook.model.forecast import forecast
from srwc_lib.winter_chinook.model.parameters import OFARRELL_2017

POSTERIOR = {"juvenile_survival_cv": np.linspace(1, 2, 101).tolist(), "recruitment_cv": [0.3] * 101}
DRAWN = "drawn for each trial: median 1.5, 90% interval 1.05 to 1.95"
FORECASTS = "; any forecast assumes 0.79"


def model(rules=(2018,), grid=None, **parameters):
    parameters = {"posterior": POSTERIOR} | parameters
    settings = {"rules": list(rules), "grid": grid, "trials": 5, "years": 32}
    return define("winter_chinook", base="ofarrell2017", parameters=parameters, **settings)


@pytest.fixture
def listed(monkeypatch):
    def values(function, given):
        rows = []
        monkeypatch.setattr(tables, "_emit_parameters", lambda found, *_: rows.extend(found))
        function(given)
        return {name: value for _, _, name, value in rows}

    return values


@pytest.fixture
def provenance(monkeypatch):
    def text(results):
        shown = {}
        monkeypatch.setattr(show, "emit", lambda data, **_: shown.update(data))
        show.provenance(results)
        return html.unescape(shown["text/html"].partition("<pre>")[2].partition("</pre>")[0])

    return text


def test_a_table_describes_the_draws(listed):
    experiment = model(uncertainty={"impact_cv": {"distribution": "uniform", "low": 0.1, "high": 0.2}})
    values = listed(show.parameters_that_ran, experiment)
    assert values == listed(show.parameters, experiment.scenarios[0].parameters)
    assert values["juvenile_survival_cv"] == DRAWN + FORECASTS
    assert values["recruitment_cv"] == "0.3 in every trial"
    assert values["impact_cv"] == "drawn for each trial: uniform from 0.1 to 0.2"
    assert values["juvenile_survival_mean"] == "0.0035"


def test_the_stated_value_is_left_out_where_no_forecast_uses_it(listed):
    for experiment in (model(rules=["SWR"]), model(forecast_method="perfect")):
        assert listed(show.parameters_that_ran, experiment)["juvenile_survival_cv"] == DRAWN


@pytest.mark.parametrize("method", ["median", "literal"])
def test_the_list_of_what_the_forecaster_uses_is_true(method):
    def forecast_with(**changes):
        p = OFARRELL_2017.model_copy(update={"forecast_method": method} | changes)
        return forecast(np.array([[1e6], [2e5]]), None, p, Stream.start(1, 1)).item()

    changed = {name: forecast_with(**{name: 0.9 * getattr(OFARRELL_2017, name)}) for name in OFARRELL_2017.variable}
    assert {name for name, value in changed.items() if value != forecast_with()} == set(FORECASTER_USES)


def test_provenance_shows_how_each_model_differs_from_the_first(provenance):
    models = {
        "base": model(),
        "same": model(),
        "other": model(fry_loss=0.2, posterior=POSTERIOR | {"recruitment_cv": [0.5] * 101}),
        "reversed": model(posterior={name: column[::-1] for name, column in POSTERIOR.items()}),
    }
    text = provenance(design.run_models(models, [2018]))
    assert f"\njuvenile_survival_cv: {DRAWN}{FORECASTS}\n" in text
    assert text[text.index("model base") :].splitlines() == [
        "model base: as above",
        "model same: as above",
        "model other: as above, except for",
        "    recruitment_cv: 0.5 in every trial",
        "    fry_loss: 0.2",
        "model reversed: as above, except for",
        f"    juvenile_survival_cv: {DRAWN}{FORECASTS} (the difference does not show in this summary)",
    ]


def test_a_grid_without_draws_is_listed_by_its_values(provenance):
    text = provenance(run(model(posterior={}, grid={"window": [1, 3]})))
    assert text.endswith('scenario: {"window": 1}\nscenario: {"window": 3}') and "juvenile_survival_cv: 0.79\n" in text
