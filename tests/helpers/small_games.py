"""The small games that several tests of games/ share, and two ways to look into a game."""

from itertools import combinations_with_replacement

import pandas as pd

import pyomo_poa as poa
from helpers.environment import ROOT
from pyomo_poa.games.compiled_game import CompiledGame

BRAESS = poa.read_game(ROOT / "data/braess.json")
ROADS = {"road": 1, "lane": 1}
CARS = {"car": {"count": 3, "actions": [["road"], ["lane"]]}}
TWO_CHOOSERS = {"agent": {"count": 2, "actions": [["a"], ["b"]]}}
BOATS = {
    "welfare": "coverage",
    "resources": {"bay": 1.0, "reef": {"value": 0.4, "welfare": "detection:0.3"}},
    "agents": {"boat": {"count": 4, "actions": {"harbour": ["bay"], "cape": ["bay", "reef"]}}},
}

CLINICS = pd.read_csv(ROOT / "data/clinics.csv")
CLINIC_KM = CLINICS.pivot(index="village", columns="site", values="km")
VILLAGE_PEOPLE = CLINICS.groupby("village")["people"].first()


def best_two_clinics(p):
    """Return the best welfare and its sites by brute force, if a clinic within 10 km serves with chance p."""
    is_near = (CLINIC_KM <= 10).astype(int)
    candidates = []
    for first, second in combinations_with_replacement(CLINIC_KM.columns, 2):
        loads = is_near[first] + is_near[second]
        welfare = VILLAGE_PEOPLE @ (1 - (1 - p) ** loads)
        candidates.append((welfare, [first, second]))
    return max(candidates)


def reread(game, folder):
    """Return the game after it was saved and read again."""
    poa.save(game, folder / "game.json")
    return poa.read_game(folder / "game.json")


def tables_by_resource(game, **overrides):
    """Return each resource's w and f, as the verbs compute with them."""
    compiled_game = CompiledGame.of(game, **overrides)
    rows = compiled_game.basis_of
    problem = compiled_game.problem.select(range(compiled_game.problem.bases))
    return problem.w[rows], problem.f[rows]
