from helpers.seeded_games import map_game
from pyomo_poa.games.compiled_game import CompiledGame
from pyomo_poa.games.search import polishing
from pyomo_poa.games.search.local_search import deviating_agents, never


def test_cold_learning_ends_where_no_agent_can_raise_the_welfare(monkeypatch):
    monkeypatch.setattr(polishing, "STEPS_PER_CALL", 0)
    monkeypatch.setattr(polishing, "_LEAST_SPEED_UP", 0)
    monkeypatch.setattr(polishing, "local_search", None)  # so that any use of it fails
    game, _, _ = map_game(0, points=1000, sites=200, agents=20, radius=0.05)
    compiled_game = CompiledGame.of(game, with_payoffs=False)
    choice = polishing.Polisher(compiled_game, should_stop=never).polish(None)
    assert deviating_agents(compiled_game, choice) == []
