"""A new concept needs its record, a program's record and a model file. No verb is touched.

The concept here is the mixed equilibrium. Its PoA is the ordinary one, so its rows and its checker are too.
"""

from dataclasses import replace
from fractions import Fraction

import pytest

import pyomo_poa as poa
from helpers.forging import forge, refusal, stating
from pyomo_poa.checkers import equilibrium_checker
from pyomo_poa.errors import InputError
from pyomo_poa.formulations import program_lookup, program_table
from pyomo_poa.theory import concepts

EQUAL_SHARE_ON_COVERING = Fraction(3, 5)  # n / (2 n - 1), for three agents


def require_at_most_five_agents(problem):
    if problem.n > 5:
        raise InputError("mixed play is for at most five agents")


@pytest.fixture(autouse=True)
def mixed_concept(folder, monkeypatch):
    concept = concepts.Concept(
        name="mixed",
        check_problem=require_at_most_five_agents,
        label="mixed equilibria",
        outcome="mixed equilibrium",
        measure="mixed price of anarchy",
        programs={"evaluate": "mixed-evaluate"},
        checker=equilibrium_checker.prove_sides,
    )
    monkeypatch.setitem(concepts.CONCEPTS, concept.name, concept)

    program = replace(program_table.EVALUATE, name="mixed-evaluate", files={"basis": "mixed_evaluate"})
    monkeypatch.setattr(program_lookup, "PROGRAMS", [*program_table.PROGRAMS, program])

    ordinary_file = (folder / "models/evaluate.py").read_text()
    mixed_file = ordinary_file.replace('check_data("evaluate")', 'check_data("evaluate", concept="mixed")')
    (folder / "models/mixed_evaluate.py").write_text(mixed_file)
    monkeypatch.setattr("pyomo_poa.models.__path__", [str(folder / "models")])


def evaluated(**options):
    return poa.evaluate("coverage", "equal-share", n=3, concept="mixed", **options)


@pytest.mark.parametrize("solver_name", ["native", "highs"])
def test_evaluate_serves_it(solver_name):
    assert evaluated(solver=solver_name, exact=True).poa_exact == EQUAL_SHARE_ON_COVERING


def test_its_result_shows_its_label():
    assert str(evaluated()).startswith("concept  mixed equilibria")


def test_its_checks_refuse_a_problem():
    with pytest.raises(InputError, match="at most five agents"):
        poa.evaluate("coverage", "equal-share", n=6, concept="mixed")


def test_a_verb_for_which_it_has_no_program_says_so():
    with pytest.raises(InputError, match="design does not support the concept mixed"):
        poa.design("coverage", n=3, concept="mixed")


def test_its_saved_result_verifies_under_its_name():
    poa.save(evaluated(), "mixed.json")
    assert poa.verify("mixed.json", report=True)["concept"] == "mixed"


def test_its_checker_refuses_a_false_poa():
    assert refusal(forge(evaluated(), **stating(0.7))) == "the bounds claim more than is proved"


def test_its_model_is_built_and_solved():
    instance = poa.build_model("mixed-evaluate", [1, 1, 1], "equal-share")
    assert poa.solve(instance).concept == "mixed"


def test_its_worst_case_attains_its_poa():
    game = poa.worst_case("coverage", "equal-share", n=3, concept="mixed")
    assert poa.check(game).ratio == pytest.approx(EQUAL_SHARE_ON_COVERING)


def test_its_plot_names_its_measure():
    comparison = poa.compare([1, 1, 1])
    results = dict.fromkeys(comparison.results, evaluated())
    axes = poa.plot_comparison(replace(comparison, results=results))
    assert "mixed price of anarchy" in axes.get_xlabel() + axes.get_ylabel()


def test_the_command_line_serves_it(cli_json):
    printed = cli_json("evaluate --welfare coverage -n 3 --mechanism es --concept mixed")
    assert printed["concept"] == "mixed"
