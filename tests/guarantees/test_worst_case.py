import pytest

import pyomo_poa as poa
from helpers.seeded_bases import basis


@pytest.mark.parametrize(
    ("evaluate", "problem"),
    [
        ("evaluate", "-w coverage -n 4 -m gairing"),
        ("evaluate", "-w 1,3,2,5 -m optimal"),
        ("tolls evaluate", "--latency polynomial:1 -n 4 --toll optimal"),
    ],
)
def test_the_worst_case_attains_the_epsilon_poa(evaluate, problem, cli, cli_json):
    guarantee = cli_json(f"{evaluate} {problem} --epsilon 0.25")
    assert cli(f"worst-case {problem} --epsilon 0.25 -o w.json").status == 0
    for method in ("enumeration", "mip"):
        check = cli_json(f"game check w.json --epsilon 0.25 --method {method}")
        assert check["ratio"] == pytest.approx(guarantee["poa"], abs=1e-7)
        assert check["concept"] == guarantee["concept"]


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
    game = poa.worst_case(w, mechanism)
    expected = poa.evaluate(w, mechanism).poa
    for method in ("enumeration", "mip"):
        assert poa.check(game, method=method).ratio == pytest.approx(expected, abs=1e-9)


def test_the_worst_case_of_a_repelling_mechanism_has_the_ratio_zero():
    assert poa.check(poa.worst_case([1, 2], [-1, 1])).ratio == 0


@pytest.mark.parametrize("toll", ["none", "marginal-cost", "optimal"])
@pytest.mark.parametrize("latency", ["polynomial:1", "polynomial:3", "bpr:2", "3,1,4,2,9"])
def test_a_tolls_worst_case_attains_its_poa(latency, toll, cli, cli_json):
    expected = poa.evaluate_tolls(latency, toll, n=5)
    assert cli(f"worst-case --latency {latency} -n 5 --toll {toll} -o w.json").status == 0
    for method in ("enumeration", "mip"):
        ratio = cli_json(f"game check w.json --method {method}")["ratio"]
        if expected.unbounded:
            assert ratio is None
        else:
            assert ratio == pytest.approx(expected.poa, abs=1e-7)


def test_the_worst_case_of_several_bases_attains_their_poa():
    bases = [[1, 1, 1], [1, 2, 2]]
    mechanisms = [[1, 0.5, 0.25], [3, 3, 1]]
    game = poa.worst_case(bases, mechanisms)
    assert poa.check(game).ratio == pytest.approx(poa.evaluate(bases, mechanisms).poa)
