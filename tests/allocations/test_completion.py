"""A start that leaves agents out."""

import random
import warnings

import pytest

import pyomo_poa as poa
from helpers.marks import seed_blocks
from helpers.reference_accounts import actions_of, best_utility_of, random_case, utility_of

BOATS = {"boat": {"count": 3, "actions": {"north": ["bay"], "south": ["reef"]}}}
GAME = poa.Game({"bay": 10, "reef": 6}, BOATS, welfare="coverage", mechanism="es")


@seed_blocks(300, 30)
def test_each_agent_that_is_left_out_best_responds_to_those_there_so_far(seeds):
    for seed in seeds:
        case = random_case(seed)
        rng = random.Random(seed)
        so_far = {name: action for name, action in case.allocation.items() if rng.random() < 0.5}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the allocation leaves out")
            completed = poa.score(poa.Game(**case.game_arguments), so_far).allocation

        for name, agent in case.agents.items():
            if name in so_far:
                assert completed[name] == so_far[name]
                continue
            so_far[name] = completed[name]
            best = best_utility_of(case, so_far, name)
            assert utility_of(case, so_far, name) == best
            if "actions" in agent:
                utilities = [utility_of(case, so_far | {name: action}, name) for action in actions_of(agent)]
                assert completed[name] == actions_of(agent)[utilities.index(best)]


def test_a_completed_start_has_a_note():
    result = poa.equilibrium(GAME, start={"boat 2": "north"})
    assert result.actions == {"boat 1": "south", "boat 2": "north", "boat 3": "north"}
    assert result.notes == (
        "the start leaves out the agent 'boat 1' and 1 more, "
        "so it was completed by best responses, in the game's order.",
    )


def test_a_whole_start_has_no_note():
    assert poa.equilibrium(GAME, start=dict.fromkeys(GAME.agents, "north")).notes == ()


def test_an_unknown_agent_stays_an_error():
    with pytest.raises(poa.InputError, match="unknown agent 'boat 4'"):
        poa.equilibrium(GAME, start={"boat 4": "north"})


def test_the_command_completes_a_start(cli_json, folder):
    poa.save(GAME, "boats.json")
    (folder / "start.csv").write_text("agent,action\nboat 1,south\nboat 2,\nboat 3,north\n")
    saved = cli_json("game equilibrium boats.json --start start.csv")
    assert "leaves out the agent 'boat 2'," in saved["notes"][0]
