"""A game's welfare, mechanism, latency and toll: reading, assigning and editing them."""

import pytest

import pyomo_poa as poa
from helpers.small_games import CARS, ROADS, TWO_CHOOSERS, reread, tables_by_resource

VALUES = {"a": 1.0, "b": 0.4}


def test_an_attribute_reads_as_it_was_given():
    welfare = [1, 2, 2]
    design = poa.design(welfare)
    game = poa.Game(ROADS, CARS, welfare, design)
    welfare[0] = 77
    assert game.welfare == [1, 2, 2]
    assert game.mechanism is design
    assert game.toll is None


def test_an_assigned_attribute_is_used_and_saved(tmp_path):
    game = poa.Game(ROADS, CARS, [1, 2, 2], "es")
    game.welfare = "coverage"
    game.mechanism = lambda j: float(j == 1)
    w, f = tables_by_resource(reread(game, tmp_path))
    assert w[0].tolist() == [1, 1, 1]
    assert f[0].tolist() == [1, 0, 0]


def test_assigning_none_removes_the_mechanism():
    game = poa.Game(ROADS, CARS, "coverage", "es")
    game.mechanism = None
    with pytest.raises(poa.InputError, match="the game has no mechanism"):
        poa.check(game)


def test_the_inputs_are_among_the_variables_of_a_game():
    assert vars(poa.Game(VALUES, TWO_CHOOSERS, "coverage", "es"))["mechanism"] == "es"


def test_a_second_edit_through_the_same_list_is_used():
    game = poa.Game(VALUES, TWO_CHOOSERS, [1, 1])
    welfare = game.welfare
    welfare[1] = 2
    poa.optimum(game)
    welfare[1] = 3
    assert poa.optimum(game).welfare == 3


def test_a_bad_edit_is_refused_each_time_that_the_game_is_used():
    game = poa.Game(VALUES, TWO_CHOOSERS, [1, 1])
    game.welfare[1] = "many"
    for _ in range(2):
        with pytest.raises(poa.InputError, match="many"):
            poa.optimum(game)


def test_a_game_that_was_restored_without_its_interpretation_keeps_its_toll():
    """Release 2 pickled the inputs alone."""
    game = poa.Game(VALUES, TWO_CHOOSERS, latency=[1, 2], toll={"b": [9, 9]})
    restored = poa.Game.__new__(poa.Game)
    vars(restored).update({key: value for key, value in vars(game).items() if not key.startswith("_")})
    assert poa.equilibrium(restored).cost == 4


def test_an_optimum_needs_no_file_of_the_mechanism(tmp_path):
    game = poa.Game(VALUES, TWO_CHOOSERS, "coverage", tmp_path / "later.csv")
    assert poa.optimum(game).welfare == 1.4


@pytest.mark.parametrize("use", [poa.check, poa.Game.to_dict])
def test_a_missing_file_is_named_where_the_mechanism_is_needed(use, tmp_path):
    game = poa.Game(VALUES, TWO_CHOOSERS, "coverage", tmp_path / "later.csv")
    with pytest.raises(poa.InputError, match="mechanism: .*later.csv: cannot read it"):
        use(game)


def test_a_file_of_tolls_may_be_written_after_the_game_is_built(tmp_path):
    game = poa.Game(VALUES, TWO_CHOOSERS, latency=[1, 2], toll=tmp_path / "later.json")
    (tmp_path / "later.json").write_text('{"b": [9, 9]}')
    assert poa.equilibrium(game).cost == 4
