"""The account of an allocation."""

import pytest

import pyomo_poa as poa
from helpers.environment import ROOT
from helpers.marks import seed_blocks
from helpers.reference_accounts import agent_rows, random_case, resource_rows
from helpers.seeded_games import near_tie_game

BOATS = {"boat": {"count": 2, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 10, "reef": 4}, BOATS, welfare="coverage")
APART = {"boat 1": "north", "boat 2": "south"}


def close_to(exact):
    """The terms are multiples of 0.01 / j, so a sum that is not 0 is far above this absolute tolerance."""
    return pytest.approx(float(exact), rel=1e-12, abs=1e-12)


def assert_rows_agree(rows, exact_rows):
    for row, exact_row in zip(rows, exact_rows, strict=True):
        assert list(row) == list(exact_row)
        for column, exact in exact_row.items():
            if exact is None or isinstance(exact, str | list):
                assert row[column] == exact
            else:
                assert row[column] == close_to(exact)


@seed_blocks(500, 50)
def test_every_figure_equals_brute_force(seeds):
    for seed in seeds:
        case = random_case(seed)
        result = poa.score(poa.Game(**case.game_arguments), case.allocation)
        resources = resource_rows(case)
        agents = agent_rows(case)

        assert_rows_agree(result.to_dict()["resources"], resources)
        assert_rows_agree(result.to_dict()["agents"], agents)
        assert (result.agents.gain == 0).tolist() == [row["gain"] == 0 for row in agents]
        assert result.is_equilibrium is all(row["gain"] == 0 for row in agents)
        if case.is_congestion:
            tolls_paid = [row["load"] * row["toll"] for row in resources if row["load"] > 0]
            assert result.cost == close_to(sum(row["cost"] for row in resources))
            assert result.revenue == close_to(sum(tolls_paid))
        else:
            assert result.welfare == close_to(sum(row["welfare"] for row in resources))
            assert result.revenue is None


@pytest.mark.long
def test_the_compiled_loop_gives_the_same_score(monkeypatch):
    cases = [random_case(seed) for seed in range(60)]
    plain = [poa.score(poa.Game(**case.game_arguments), case.allocation) for case in cases]
    monkeypatch.setattr("pyomo_poa.games.payoffs.MIN_STEPS_TO_COMPILE", 0)
    assert [poa.score(poa.Game(**case.game_arguments), case.allocation) for case in cases] == plain


@seed_blocks(200, 20)
def test_an_equilibrium_is_where_the_dynamics_stay_even_among_near_ties(seeds):
    for seed in seeds:
        game = near_tie_game(seed)
        for allocation in (poa.equilibrium(game), poa.equilibrium(game, "es", seed=seed)):
            result = poa.score(game, allocation)
            assert result.is_equilibrium is (poa.equilibrium(game, start=allocation).rounds == 1)
            assert result.is_equilibrium is not result.agents.gain.any().item()


def test_a_gain_within_a_tie_is_zero():
    game = poa.Game({"a": 0.1, "b": 0.2, "c": 0.3}, {"x": {"actions": [["c"], ["a", "b"]]}}, [1], [1])
    assert poa.score(game, {"x": ["c"]}).agents.gain.tolist() == [0]


def test_a_large_resource_that_is_kept_does_not_swallow_a_small_gain():
    game = poa.Game({"Z": 1e20, "a": 1, "b": 3}, {"x": {"choose": 2, "from": ["Z", "a", "b"]}}, [1], [1])
    assert poa.score(game, {"x": ["Z", "a"]}).agents.gain.tolist() == [2]


def test_utilities_are_on_the_scale_of_the_stated_mechanism():
    agents = poa.score(GAME, APART, [70, 35]).agents
    assert agents.utility.tolist() == [700, 280]
    assert agents.gain.tolist() == [0, 70]


def test_the_optimal_mechanism_has_the_scale_of_its_design():
    by_name = poa.score(GAME, APART, "optimal", welfare=[5, 8])
    by_design = poa.score(GAME, APART, poa.design([5, 8]), welfare=[5, 8])
    assert by_name.agents.utility.tolist() == [10, 4]
    assert by_name.agents.gain.tolist() == pytest.approx(by_design.agents.gain.tolist())


def test_the_agents_pay_the_cost_and_the_revenue():
    braess = poa.read_game(ROOT / "data/braess.json")
    result = poa.score(braess, dict.fromkeys(braess.agents, "bridge"), toll="optimal")
    assert result.revenue > 0
    assert result.agents.cost.sum() == pytest.approx(result.cost + result.revenue)


def test_utilities_that_would_overflow_are_refused():
    with pytest.raises(poa.InputError, match="scale the mechanism"):
        poa.score(GAME, APART, [1e308, 1e308])


def test_with_no_mechanism_only_the_agents_figures_are_missing():
    result = poa.score(GAME, APART)
    assert result.welfare == 14
    assert result.is_equilibrium is None
    assert result.to_dict()["agents"][0] == {
        "agent": "boat 1",
        "action": "north",
        "utility": None,
        "gain": None,
    }
    assert result.agents.gain.isna().all()


def test_a_mechanism_that_comes_with_the_basis_counts():
    assert poa.score(GAME, APART, welfare=poa.evaluate([1, 1], [1, 0.5])).is_equilibrium is False


def test_a_mechanism_on_only_some_resources_is_refused():
    game = poa.Game({"bay": {"mechanism": "es"}, "reef": 4}, BOATS, welfare="coverage")
    with pytest.raises(poa.InputError, match="some resources have no mechanism"):
        poa.score(game, APART)


def test_the_bound_is_that_of_an_equilibrium():
    equilibrium = poa.equilibrium(GAME, "es", bound=True)
    result = poa.score(GAME, equilibrium, bound=True)
    assert result.prices == equilibrium.prices
    assert result.bound == 14
    assert result.share == 10 / 14


def test_a_partial_allocation_is_completed_with_a_warning_and_a_note():
    with pytest.warns(poa.InputWarning, match="leaves out the agent 'boat 2'"):
        result = poa.score(GAME, {"boat 1": "north"}, "mc")
    assert result.actions == APART
    assert "completed by best responses" in result.notes[0]


def test_a_partial_allocation_with_no_mechanism_is_refused():
    with pytest.raises(poa.InputError, match="leaves out the agent 'boat 2': give each agent an action"):
        poa.score(GAME, {"boat 1": "north"})


def test_the_command_scores_a_saved_result(cli, cli_json):
    cli("game optimum data/braess.json -o best.json")
    saved = cli_json("game score data/braess.json best.json --toll none --bound")
    assert saved["cost"] == 498
    assert saved["share"] == 1
    assert [row["gain"] for row in saved["agents"]] == [2] * 6  # 83 on either side, and 81 over the bridge


@pytest.mark.parametrize(("flag", "warning_count"), [("", 0), ("--json", 1)])
def test_the_command_warns_of_a_completion_only_beside_json(cli, folder, flag, warning_count):
    poa.save(GAME, "boats.json")
    (folder / "start.csv").write_text("agent,action\nboat 1,north\n")
    printed = cli(f"game score boats.json start.csv --mechanism mc {flag}")
    assert printed.out.count("leaves out") == 1
    assert printed.err.count("leaves out") == warning_count
