import pytest

import pyomo_poa as poa


def test_a_game_in_the_wrong_place_is_quoted_in_one_line():
    game = poa.Game({"bay": 1}, {"boat": {"actions": [["bay"]]}}, "coverage")
    with pytest.raises(poa.InputError, match="not <Game: 1 agents, 1 resources>"):
        poa.design(game)
