"""`tradeoff --vary`."""

from portfolio_support import PORTFOLIO
from support import run


def test_sensitivity():
    result = run("tradeoff", PORTFOLIO, "--vary", "horizon=2,5", "--vary", "nonrenewable=10", "--to", "json").json
    assert [(row["parameter"], row["value"], row["status"]) for row in result["sensitivity"]] == [
        ("horizon", 2, "infeasible"),
        ("horizon", 5, "optimal"),
        ("nonrenewable", 10, "infeasible"),
    ]
    assert result["sensitivity"][1]["choice"]["makespan"] == 4
