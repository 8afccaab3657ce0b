"""Seeded inputs, and brute-force references that share nothing with the package."""

import multiprocessing
import os
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from pathlib import Path

import highspy
import numpy as np
import pytest

import pyomo_poa as poa

ROOT = Path(__file__).parent.parent
SOLVERS = os.environ.get("POA_SOLVERS", "highs,glpk,cbc,scip").split(",")
ENVIRONMENT = {
    **os.environ,
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    "MPLBACKEND": "Agg",
}

SHAPES = {
    "concave": lambda rng, j: np.cumsum(np.sort(rng.random(len(j)))[::-1]),
    "convex": lambda rng, j: np.cumsum(np.sort(rng.uniform(0.1, 2, len(j)))),
    "uneven": lambda rng, j: rng.uniform(0.2, 3, len(j)),
}
HARD_SHAPES = {
    **SHAPES,
    "steep": lambda rng, j: j ** float(rng.choice([12, rng.uniform(3, 12)])),
    "doubling": lambda rng, j: float(rng.choice([2, rng.uniform(1.5, 4)])) ** j,
    "halving": lambda rng, j: float(rng.choice([2, rng.uniform(1.5, 4)])) ** -j,
    "nearly flat": lambda rng, j: 1 + 10.0 ** -rng.integers(6, 16) * rng.random(len(j)),
    "nearly linear": lambda rng, j: j * (1 + 10.0 ** -rng.integers(6, 16) * rng.random(len(j))),
    "wide": lambda rng, j: 10 ** rng.uniform(-10, 10, len(j)),
    "wide and sorted": lambda rng, j: np.sort(10 ** rng.uniform(-10, 10, len(j)))[:: rng.choice([1, -1])],
    "ties": lambda rng, j: rng.integers(1, 4, len(j)).astype(float),
}


def pyomo(line):
    """What a `pyomo` command prints. Its process is forked from one that has done the imports already."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", "pyomo.environ", "pyomo_poa.instances.verbs", "highspy"])
    with tempfile.NamedTemporaryFile("r") as output:
        process = context.Process(target=_pyomo, args=(line, output.name))
        process.start()
        process.join()
        printed = output.read()
    assert process.exitcode == 0, printed
    return printed


def _pyomo(line, output):
    from pyomo.scripting.pyomo_main import main_console_script

    os.dup2(os.open(output, os.O_WRONLY), 1)
    sys.argv = line.split()
    sys.exit(main_console_script())


def seed_blocks(total, size, quick=1):
    """Seeds in blocks. All but the first `quick` blocks are left to `make test-long`."""
    blocks = [range(start, min(start + size, total)) for start in range(0, total, size)]
    marked = [
        pytest.param(b, id=str(b.start), marks=[pytest.mark.long] * (i >= quick))
        for i, b in enumerate(blocks)
    ]
    return pytest.mark.parametrize("seeds", marked)


def long_except(quick, values):
    """Parameters, of which all but the `quick` ones are left to `make test-long`."""
    return [pytest.param(value, marks=[pytest.mark.long] * (value not in quick)) for value in values]


every_solver = pytest.mark.parametrize("solver", long_except(["highs"], SOLVERS), indirect=True)


def basis(shape, seed, most=8):
    rng = np.random.default_rng([seed, *shape.encode()])
    return HARD_SHAPES[shape](rng, np.arange(1.0, rng.integers(1, most + 1) + 1))


def triples(n):
    """Every kind of resource, not only those of I_R."""
    return [t for t in product(range(n + 1), repeat=3) if 1 <= sum(t) <= n]


def reference_poa(ws, fs=None, sense=1, epsilon=0):
    """The PoA from one dense program over all triples. With no `fs`, the best for one basis."""
    ws, n = np.pad(np.atleast_2d(ws), [(0, 0), (1, 1)]), np.shape(ws)[-1]
    highs = highspy.Highs()
    highs.silent()
    mu, lam = highs.addVariable(0), highs.addVariable(0)
    free = [0, *(highs.addVariable(0 if epsilon else -highs.inf) for _ in range(n)), 0]
    for k, w in enumerate(ws.tolist()):
        f = free if fs is None else [0, *(value * lam for value in np.atleast_2d(fs)[k].tolist()), 0]
        for a, x, b in triples(n):
            stay = a + epsilon * (a + x) if sense > 0 else (a + x) / (1 + epsilon) - x
            highs.addConstr(sense * (w[b + x] - w[a + x] * mu + stay * f[a + x] - b * f[a + x + 1]) <= 0)
    highs.minimize(sense * mu)
    return 1 / highs.val(mu)


def reference_one_round(w, f):
    """The guarantee after one round, from the program over all 4^n pairs of sets."""
    n, w, highs = len(w), [0, *map(float, w)], highspy.Highs()
    highs.silent()
    mu, lam = highs.addVariable(0), [highs.addVariable(0) for _ in range(n)]
    for takes, has in product(product((0, 1), repeat=n), repeat=2):
        deviation = sum(lam[i] * ((takes[i] - has[i]) * float(f[sum(takes[:i])])) for i in range(n))
        highs.addConstr(w[sum(has)] - w[sum(takes)] * mu + deviation <= 0)
    highs.minimize(mu)
    return 1 / highs.val(mu)


def is_exactly_optimal(result):
    """Weak duality by brute force: the mechanism meets every row, and theta cancels every f(j)."""
    n, proof, sense = result.n, result.certificate, int(result.problem.sense)
    w, f = ([0, *table[0], 0] for table in (result.problem.w, result.problem.f))
    mu, flow = 1 / result.poa_exact, Counter()
    for (_, a, x, b), weight in proof.theta.items():
        flow.update({a + x: a * weight, a + x + 1: -b * weight})
    rows = (
        w[b + x] - mu * w[a + x] + proof.lam * (a * f[a + x] - b * f[a + x + 1]) for a, x, b in triples(n)
    )
    return (
        all(sense * row <= 0 for row in rows)
        and not any(flow.values())
        and sum(v * (w[b + x] - mu * w[a + x]) for (_, a, x, b), v in proof.theta.items()) == 0
        and min(proof.theta.values()) > 0
    )


def random_game(seed):
    """The arguments of a Game. Half of the seeds give round values, and so many ties."""
    rng = np.random.default_rng(seed)
    names, n = [f"r{r}" for r in range(rng.integers(1, 6))], int(rng.integers(1, 5))

    def some(least):
        return rng.permutation(names)[: rng.integers(least, len(names) + 1)].tolist()

    agents = {}
    for i in range(n):
        if i and rng.random() < 0.25:  # a twin, whose lists are in another order
            agents[f"a{i}"] = {
                key: v if key == "choose" else v[::-1] for key, v in agents[f"a{i - 1}"].items()
            }
        elif rng.random() < 0.5:
            agents[f"a{i}"] = {"choose": int(rng.integers(1, 4)), "from": some(1)}
        else:
            agents[f"a{i}"] = {"actions": [some(0) for _ in range(rng.integers(1, 4))]}
    values = rng.integers(0, 5, len(names)) / 10 if seed % 2 else rng.random(len(names))
    w = list(SHAPES.values())[seed % 3](rng, np.arange(1.0, n + 1))
    return dict(zip(names, values.tolist(), strict=True)), agents, np.ceil(4 * w) / 4 if seed % 4 == 1 else w


def mixed_game(seed):
    """A game with a basis for each resource, and the arguments of `brute_force` for it."""
    resources, agents, _ = random_game(seed)
    rng, j = np.random.default_rng([seed, 2]), np.arange(1.0, len(agents) + 1)
    listed = rng.integers(1, 5, len(j)).astype(float)
    known = {"coverage": 0 * j + 1, "detection:0.3": 1 - 0.7**j, "power:2": j**2, tuple(listed): listed}
    stated = {r: list(known)[rng.integers(4)] for r in resources}
    w, name = {r: known[spec] for r, spec in stated.items()}, ("es", "mc", "optimal")[seed % 3]
    f = {r: row / j if name == "es" else np.diff(row, prepend=0) for r, row in w.items()}
    if name == "optimal":  # at lambda = 1, which a design for several bases keeps
        f = {r: poa.design([row, row], solver="native").mechanism[0] for r, row in w.items()}
    own = {r: {"value": value, "welfare": stated[r]} for r, value in resources.items()}
    return poa.Game(own, agents, mechanism=name), (resources, agents, w, f)


def congestion_game(seed):
    """Likewise, with costs as negative welfare."""
    resources, agents, _ = random_game(seed)
    rng, j = np.random.default_rng([seed, 3]), np.arange(1.0, len(agents) + 1)
    shapes = [0 * j + 2, 1 + j, j**2, rng.integers(1, 9, len(j)).astype(float)]
    t, name = (
        {r: shapes[rng.integers(4)] for r in resources},
        ("none", "marginal-cost", "optimal", None)[seed // 2 % 4],
    )
    tolls = {
        "none": lambda row: 0 * row,
        "marginal-cost": lambda row: (j - 1) * np.diff(row, prepend=0),
        "optimal": lambda row: poa.design_tolls(row, solver="native").tolls,
        None: lambda row: rng.integers(0, 3, len(j)),
    }[name]
    toll = {r: tolls(row) for r, row in t.items()}
    own = {r: {"value": v, "latency": t[r], "toll": None if name else toll[r]} for r, v in resources.items()}
    w, f = {r: -j * t[r] for r in t}, {r: -t[r] - toll[r] for r in t}
    return poa.Game(own, agents, toll=name), (resources, agents, w, f)


def near_tie_game(seed):
    """Values that lie up to 1e9 apart, and others that differ in their fifth to tenth digit."""
    resources, agents, w = random_game(seed)
    rng = np.random.default_rng([seed, 1])
    sizes = 10.0 ** rng.choice([0, 0, 3, 6, 7, 9], 2)
    for name in resources:
        near = 1 + rng.choice([0, 0, 1, -1]) * 10.0 ** -rng.integers(5, 11)
        resources[name] = float(rng.choice([1, *sizes, *sizes]) * rng.choice([1, 1, 2, 3]) * near)
    for i in range(rng.integers(3)):
        agents[f"b{i}"] = {"choose": 1, "from": rng.permutation(list(resources))[:3].tolist()}
    n = len(agents)
    w = [poa.power(2, n), poa.coverage(n), poa.power(0.5, n), rng.integers(1, 5, n)][seed % 4]
    return poa.Game(resources, agents, w, ["es", "mc", "optimal", rng.integers(-1, 4, n)][seed // 4 % 4])


@cache
def hard_covering(agents):
    rng, names = np.random.default_rng(0), [f"r{r}" for r in range(400)]
    actions = [rng.choice(names, 12, replace=False).tolist() for _ in range(1500)]
    return poa.Game(
        dict.fromkeys(names, 1), {f"a{i}": {"actions": actions} for i in range(agents)}, "coverage"
    )


def brute_force(resources, agents, w, f):
    """The optimum, and the welfare of each equilibrium by its allocation. w and f may go by resource."""
    w, f = (
        {r: [0, *(table[r] if isinstance(table, dict) else table)] for r in resources} for table in (w, f)
    )

    def actions(agent):
        listed = agent.get("actions") or combinations(agent["from"], min(agent["choose"], len(agent["from"])))
        return set(map(frozenset, listed))

    sets, best, equilibria = [actions(agent) for agent in agents.values()], -np.inf, {}
    for profile in product(*sets):
        load = Counter(r for action in profile for r in action)
        welfare = sum(resources[r] * w[r][count] for r, count in load.items())
        best = max(best, welfare)

        def gains(agent, held, other, load=load):
            """A tie is judged on whole actions, or in a matroid on the resources that are swapped."""
            kept = held & other if "choose" in agent else frozenset()
            terms = [resources[r] * f[r][load[r] + (r not in held)] for r in other - kept]
            terms += [-resources[r] * f[r][load[r]] for r in held - kept]
            return sum(terms) > 1e-12 * sum(map(abs, terms))

        seats = zip(agents.values(), profile, sets, strict=True)
        if not any(gains(agent, held, other) for agent, held, others in seats for other in others):
            equilibria[profile] = welfare
    return best, equilibria


def profile_of(allocation):
    return tuple(map(frozenset, allocation.values()))


def contains(result, exact):
    return Fraction(result.lower) <= exact <= Fraction(result.upper)
