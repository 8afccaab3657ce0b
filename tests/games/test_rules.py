import pytest

import pyomo_poa as poa


@pytest.mark.parametrize("method", ["enumeration", "mip"])
@pytest.mark.parametrize(("slow", "worst"), [(1.4, 1.4), (1.6, 1.0)])
def test_an_agent_tolerates_a_cost_of_one_plus_epsilon_times_the_least(slow, worst, method):
    roads = {"fast": {"latency": [1]}, "slow": {"latency": [slow]}}
    game = poa.Game(roads, {"car": {"actions": [["fast"], ["slow"]]}})
    assert poa.check(game, epsilon=0.5, method=method).worst_equilibrium == worst
