"""Where the interval of `check` starts under a time limit, beside the relaxation over the optimum.

The relaxation and the optimum are computed here, by HiGHS alone on the exported models.
"""

import tempfile
from pathlib import Path

import highspy
from instances import patrols
from measure import report, timed

import pyomo_poa as poa

TIME_LIMIT = 10
MECHANISM = "equal-share"
SHAPES = ((20, 5, 3), (100, 10, 1))  # agents, actions, and targets in an action
SEEDS = (0, 1, 2)
RELAXATION_OPTIONS = {"solve_relaxation": True, "solver": "ipm", "run_crossover": "off"}


def solve_exported(program: str, game: poa.Game, options: dict[str, object]) -> float:
    """Return the objective that HiGHS finds for the exported model."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.lp"
        poa.export(poa.build_model(program, game), path)
        highs.readModel(str(path))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS did not solve the model {program}")
    return highs.getInfo().objective_function_value


def report_interval(shape: tuple[int, int, int], seed: int) -> None:
    game = patrols(*shape, seed=seed)
    game.mechanism = MECHANISM
    relaxation, seconds = timed(lambda: solve_exported("worst-equilibrium", game, RELAXATION_OPTIONS))
    share = relaxation / solve_exported("optimum", game, {"mip_rel_gap": 0})
    checked, check_seconds = timed(lambda: poa.check(game, time_limit=TIME_LIMIT))

    report(
        f"patrols{shape}, seed {seed}: the interval's start",
        checked.ratio_lower,
        unit="",
        at_least=round(share - 0.01, 4),
        note=f"from {checked.ratio_lower_source}; end {checked.ratio_upper:.3f}; PoA {checked.guarantee:.3f}",
    )
    report("  the relaxation over the optimum", share, unit="", note=f"{seconds:.2g} s by interior point")
    report(
        "  time over the limit, which holds for each of two MIPs",
        check_seconds / TIME_LIMIT,
        "x",
        at_most=2.2,
    )


def main() -> None:
    for shape in SHAPES:
        for seed in SEEDS:
            report_interval(shape, seed)


if __name__ == "__main__":
    main()
