import pytest
from support import (
    basis,
)

import pyomo_poa as poa


@pytest.mark.parametrize(
    "given",
    ["-w coverage -n 4 -m gairing", "-w 1,3,2,5 -m optimal", "--latency polynomial:1 -n 4 --toll optimal"],
)
def test_the_worst_case_attains_the_epsilon_poa(given, cli, cli_json):
    expected = cli_json(f"{'tolls ' * ('latency' in given)}evaluate {given} --epsilon 0.25")
    assert cli(f"worst-case {given} --epsilon 0.25 -o w.json").status == 0
    for method in ("enumeration", "mip"):
        found = cli_json(f"game check w.json --epsilon 0.25 --method {method}")
        assert (found["ratio"], found["concept"]) == (
            pytest.approx(expected["poa"], abs=1e-7),
            expected["concept"],
        )


@pytest.mark.parametrize("mechanism", ["es", "mc", "optimal"])
@pytest.mark.parametrize(
    "w",
    [
        poa.power(0.5, 6),
        poa.coverage(5),
        poa.power(2, 5),
        [1, 3, 2, 5],
        [1],
        *(basis("uneven", s) for s in range(4)),
    ],
)
def test_the_worst_case_attains_the_poa(w, mechanism):
    game, expected = poa.worst_case(w, mechanism), poa.evaluate(w, mechanism).poa
    for method in ("enumeration", "mip"):
        assert poa.check(game, method=method).ratio == pytest.approx(expected, abs=1e-9)


def test_the_worst_case_of_a_repelling_mechanism():
    assert poa.check(poa.worst_case([1, 2], [-1, 1])).ratio == 0


@pytest.mark.parametrize("toll", ["none", "marginal-cost", "optimal"])
@pytest.mark.parametrize("latency", ["polynomial:1", "polynomial:3", "bpr:2", "3,1,4,2,9"])
def test_a_tolls_worst_case_attains_its_poa(latency, toll, cli, cli_json):
    expected = poa.evaluate_tolls(latency, toll, n=5)
    assert cli(f"worst-case --latency {latency} -n 5 --toll {toll} -o w.json").status == 0
    for method in ("enumeration", "mip"):
        ratio = cli_json(f"game check w.json --method {method}")["ratio"]
        assert ratio is None if expected.unbounded else ratio == pytest.approx(expected.poa, abs=1e-7)


def test_the_worst_case_of_several_bases():
    bases, mechanisms = [[1, 1, 1], [1, 2, 2]], [[1, 0.5, 0.25], [3, 3, 1]]
    assert poa.check(poa.worst_case(bases, mechanisms)).ratio == pytest.approx(
        poa.evaluate(bases, mechanisms).poa
    )
