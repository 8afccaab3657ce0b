"""`check` by enumeration, with and without identical agents.

Pass the path of spopt's table of distances in San Francisco to include it. Its columns are name,
DestinationName, distance and demand.
"""

import sys
from functools import partial

import numpy as np
from instances import patrols
from measure import best_seconds, report
from programs import baseline_seconds

import pyomo_poa as poa

SAN_FRANCISCO_RADIUS = 5_000
SAN_FRANCISCO_ANSWERS = {6: (797_175, 941_462), 8: (824_066, 955_113)}  # worst equilibrium and optimum


def sites_game(agent_count: int, *, shuffled: bool) -> poa.Game:
    """Return a game of 16 sites and 200 points. If `shuffled`, each agent lists the sites in its own way."""
    rng = np.random.default_rng(0)
    points = rng.random((200, 2))
    sites = rng.random((16, 2))
    people = dict(enumerate(rng.integers(1, 10_000, len(points)).tolist()))
    actions = [np.flatnonzero(np.linalg.norm(points - site, axis=1) <= 0.3).tolist() for site in sites]

    agents = {}
    for agent in range(agent_count):
        order = np.arange(len(actions))
        if shuffled:
            rng.shuffle(order)
        agents[agent] = {"actions": [actions[site] for site in order]}
    return poa.Game(people, agents, "coverage")


def report_check(label: str, game: poa.Game, B: float, *, at_most: float | None = None) -> poa.Check:
    check = partial(poa.check, game, "equal-share", method="enumeration")
    result = check()
    seconds = best_seconds(check, warm_up=False)
    report(
        label, seconds / B, "B", at_most=at_most, note=f"{seconds:.3g} s, {result.equilibria:,} equilibria"
    )
    return result


def report_san_francisco(path: str, B: float) -> None:
    for agent_count, expected in SAN_FRANCISCO_ANSWERS.items():
        game = poa.coverage_game(
            path,
            values="demand",
            agents=agent_count,
            site="name",
            point="DestinationName",
            distance="distance",
            radius=SAN_FRANCISCO_RADIUS,
        )
        result = report_check(f"check: San Francisco, {agent_count} agents", game, B, at_most=0.5)
        answer = (result.worst_equilibrium, result.optimum)
        if answer != expected:
            sys.exit(f"the worst equilibrium and the optimum are {answer}, and should be {expected}")


def main() -> None:
    B = baseline_seconds()
    report_check("check: 8 identical agents, 16 sites", sites_game(8, shuffled=False), B, at_most=0.5)
    report_check("  each with its own order of the sites", sites_game(8, shuffled=True), B, at_most=0.5)
    report_check("check: 11 different agents, 4 patrols each", patrols(11, 4, 3), B)
    if len(sys.argv) > 1:
        report_san_francisco(sys.argv[1], B)


if __name__ == "__main__":
    main()
