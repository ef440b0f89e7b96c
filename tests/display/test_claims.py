import pytest

from srwc_lib import Estimate
from srwc_lib.display.claims import Claim, judge, with_their_error


def test_the_papers_own_error_and_the_rounding_of_inputs_widen_the_tolerance():
    claim = Claim("", "", "9%", Estimate.known(0.099, 0.001))
    assert judge(claim)["note"] == "Cause unknown."
    assert judge(with_their_error(claim, 500, 500))["verdict"] == "reproduced"
    assert judge(with_their_error(claim, 500, 20_000))["verdict"] == "differs"
    assert [judge(Claim("", "", "100", 102, slack=slack))["verdict"] for slack in (1, 2)] == ["differs", "reproduced"]


def test_a_comparison_neither_passes_nor_fails():
    row = judge(Claim("", "", "1,520", Estimate.known(1530, 5), kind="comparison"))
    assert (row["verdict"], row["difference"], row["standard_errors"]) == ("compared", 10, pytest.approx(2))


def test_published_holds_the_papers_words_where_it_has_no_number():
    row = judge(Claim("", "", "> 50%", 0.7, words="most"))
    assert (row["published"], row["tested_as"], row["verdict"]) == ("most", "> 50%", "reproduced")
