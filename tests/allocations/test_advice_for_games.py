"""A refusal at a game's limit names a path that works. Each test triggers one, and then follows it."""

import pytest

import pyomo_poa as poa
from pyomo_poa.studies import caching_game, plan
from pyomo_poa.support import limits

PURE_CHECK = "use `game check` with --concept equilibrium"


def crowd(agents, width=1):
    """Return a game of identical agents who pick one of two actions, each of `width` resources."""
    values = {resource: resource + 1 for resource in range(2 * width)}
    actions = [list(range(width)), list(range(width, 2 * width))]
    return poa.Game(values, {"agent": {"count": agents, "actions": actions}}, "coverage", "equal-share")


def loners(agents):
    """Return a game in which each agent picks one of two resources that are its own."""
    choices = {agent: {"actions": [[2 * agent], [2 * agent + 1]]} for agent in range(agents)}
    return poa.Game(dict.fromkeys(range(2 * agents), 1), choices, "coverage", "equal-share")


@pytest.mark.parametrize(
    ("build", "refused", "advice", "advised"),
    [
        (
            lambda: loners(40),
            "game check g.json --method enumeration",
            "--method mip",
            "game check g.json --method mip",
        ),
        (
            lambda: crowd(20),
            "game check g.json --concept coarse-correlated",
            PURE_CHECK,
            "game check g.json --concept equilibrium",
        ),
        (
            lambda: crowd(20),
            "export coarse-correlated g.json -o m.lp",
            PURE_CHECK,
            "game check g.json --concept equilibrium",
        ),
        (
            lambda: crowd(30),
            "export nfg g.json -o g.nfg",
            PURE_CHECK,
            "game check g.json --concept equilibrium",
        ),
        (
            lambda: crowd(2),
            f"game compare g.json --starts {limits.INSTANCES + 1}",
            "use fewer",
            "game compare g.json --starts 2",
        ),
        (
            lambda: crowd(2),
            f"game equilibrium g.json --dynamics log-linear --learning-rounds {limits.VALUES + 1}",
            "use fewer",
            "game equilibrium g.json --dynamics log-linear --learning-rounds 5",
        ),
        (
            lambda: crowd(26_000, width=100),
            "export optimum g.json -w power:0.5 -o m.lp",
            "use `game optimum` with --solver native",
            "game optimum g.json -w power:0.5 --solver native --time-limit 0.5",
        ),
        (
            lambda: crowd(3000),
            "game check g.json --solver highs",
            "use `game check` with --time-limit and --solver auto",
            "game check g.json --method mip --time-limit 0.5 --solver auto",
        ),
    ],
)
def test_the_advice_of_a_refused_command_works(build, refused, advice, advised, cli):
    poa.save(build(), "g.json")
    done = cli(refused)
    assert done.status == 2
    assert "past the limit" in done.err
    assert advice in done.err
    assert cli(advised).status == 0


def test_too_many_equilibria_to_list_can_still_be_checked():
    with pytest.raises(poa.InputError, match="`check` finds the worst of them"):
        poa.equilibria(loners(20))
    assert poa.check(loners(20)).equilibria == 2**20


def test_a_missing_guarantee_for_one_round_names_where_to_get_one():
    n = limits.ONE_ROUND_IN_A_GAME + 1
    (note,) = poa.equilibrium(crowd(n), dynamics="one-round").notes
    assert "`evaluate` gives it, with the concept one-round" in note
    assert poa.evaluate("coverage", "equal-share", n=n, concept="one-round").poa > 0

    game = crowd(limits.ONE_ROUND_AGENTS + 1)
    (note,) = poa.equilibrium(game, dynamics="one-round").notes
    assert "the dynamics best-response have a guarantee" in note
    assert poa.equilibrium(game, dynamics="best-response").guarantee > 0


@pytest.mark.parametrize("limit", ["VALUES", "GAME_VALUES"])
def test_latencies_that_differ_by_a_factor_fit_once_they_are_shared(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 10_000)
    factors = range(1, 102)
    drivers = {"driver": {"count": 100, "actions": [[factor] for factor in factors]}}
    separate = {factor: {"latency": f"coefficients:{factor},{factor}"} for factor in factors}
    with pytest.raises(poa.InputError, match="can share one, with the factor as their value"):
        poa.equilibrium(poa.Game(separate, drivers))
    shared = poa.Game({factor: factor for factor in factors}, drivers, latency="coefficients:1,1")
    assert poa.equilibrium(shared).cost > 0


@pytest.mark.parametrize(
    ("refused", "advice", "advised"),
    [
        ("vehicle-target --vehicles 31", "use fewer --vehicles or --actions", "vehicle-target --vehicles 5"),
        (
            f"vehicle-target --targets {limits.AGENTS}",
            "use fewer --vehicles, --actions or --targets",
            "vehicle-target --targets 20",
        ),
        (
            "caching --nodes 3 --items 20 --grid 100000000 --radius 50000000",
            "scale --grid and --radius down together",
            "caching --nodes 3 --items 20 --grid 1000 --radius 500",
        ),
        (
            f"caching --nodes 1000 --items {caching_game._MAX_PAIRS // 1000 + 1}",
            "leave out the items that are requested least",
            "caching --nodes 1000 --items 20",
        ),
        (
            f"vehicle-target --instances {limits.INSTANCES + 1}",
            "each with its own --seed",
            "vehicle-target --seed 1",
        ),
    ],
)
def test_the_advice_of_a_refused_study_works(refused, advice, advised, cli):
    done = cli(f"study {refused}")
    assert "past the limit" in done.err
    assert advice in done.err
    assert cli(f"study {advised} --instances 2 --workers 1").status == 0


def test_mechanisms_split_over_studies_with_one_seed_meet_the_same_games():
    too_many = dict.fromkeys(map(str, range(plan.MAX_MECHANISMS + 1)), "equal-share")
    with pytest.raises(poa.InputError, match="split them over several studies with the same `seed`"):
        poa.vehicle_target_study(2, mechanisms=too_many)
    first, second = (poa.vehicle_target_study(2, mechanisms=name, seed=3, workers=1) for name in ("es", "mc"))
    assert first.game(1).to_dict()["resources"] == second.game(1).to_dict()["resources"]


def test_too_many_agents_fit_as_groups():
    def drivers(count):
        return {"driver": {"count": count, "actions": [["a"], ["b"]]}}

    with pytest.raises(poa.InputError, match="let each agent stand for a group"):
        poa.Game({"a": 1, "b": 1}, drivers(2 * limits.AGENTS), latency="coefficients:0,1")
    in_thousands = poa.Game(
        {"a": 1, "b": 1}, drivers(2 * limits.AGENTS // 1000), latency="coefficients:0,1000"
    )
    assert 1000 * poa.equilibrium(in_thousands).cost == 2 * limits.AGENTS**2


def test_a_table_that_is_too_large_is_read_without_its_unused_column(cli, folder, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 40)
    command = "game cover t.csv --site s --point p --distance d --radius 2 --agents 1"
    (folder / "t.csv").write_text(f"s,p,d,remark\nA,x,1,{'long' * 10}\n")
    assert "remove the rows or columns that are not needed" in cli(command).err
    (folder / "t.csv").write_text("s,p,d\nA,x,1\n")
    assert cli(command).status == 0
