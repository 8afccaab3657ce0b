"""Rechecks a guarantee after one round in exact arithmetic. It shares no code with the solver.

A row is a resource's type: a letter for each agent, which takes it (A), has it at the optimum (O), does
both (B) or neither (N). With s(i) takers before agent i, s takers in all and l holders at the optimum,
the row is

    w(l) - mu w(s) + the sum over agents of lambda(i) ([i is A] - [i is O]) f(s(i) + 1) <= 0.
"""

from fractions import Fraction

from pyomo_poa.checkers.saved import PaddedRows, Saved, Sides, over_one_denominator, read_exact, require

_LETTERS = frozenset("AOBN")
_TAKERS = ("A", "B")
_HOLDERS = ("O", "B")


def prove_sides(saved: Saved, sense: int, w: PaddedRows, f: PaddedRows) -> Sides:
    """Return the guarantee that lambda and mu prove, and the ratio of the game that theta describes."""
    certificate = saved["certificate"]
    require(sense == 1, "a guarantee after one round is for welfare")
    require(len(w) == 1, "a guarantee after one round is for one basis")
    require(certificate["claim"] == "mechanism", "a guarantee after one round is for one mechanism")

    lam = read_exact(certificate, "lambda")
    mu = read_exact(certificate, "mu")
    require(len(lam) == saved["n"], "the number of lambdas is not the number of agents")
    require(min(lam) >= 0, "a lambda is negative")

    basis = [Fraction(value) for value in w[0]]
    mechanism = [Fraction(value) for value in f[0]]
    _check_rows(basis, mechanism, lam, mu)
    return Sides(guaranteed=1 / mu, attained=_ratio_of_game(certificate, basis, mechanism, n=len(lam)))


def _check_rows(w: list[Fraction], f: list[Fraction], lam: list[Fraction], mu: Fraction) -> None:
    """Require all 4^n rows to hold, by finding the greatest sum for each number of takers and holders."""
    weights, weight_denominator = over_one_denominator(lam, factor=1)
    utilities, utility_denominator = over_one_denominator(f, factor=1)
    greatest_sums = [[0]]
    for weight in weights:
        greatest_sums = _add_agent(greatest_sums, weight, utilities)

    denominator = weight_denominator * utility_denominator
    for takers, by_holders in enumerate(greatest_sums):
        left_sides = (w[holders] + Fraction(total, denominator) for holders, total in enumerate(by_holders))
        require(max(left_sides) <= mu * w[takers], f"the mechanism violates a row with the load {takers}")


def _add_agent(greatest_sums: list[list[int]], weight: int, utilities: list[int]) -> list[list[int]]:
    """Return the greatest sums, by takers and then by holders, once one more agent has had its turn."""
    if_it_passes = []
    if_it_takes = []
    for takers, by_holders in enumerate(greatest_sums):
        utility = weight * utilities[takers + 1]
        # As N, the agent changes nothing. As O, it adds a holder, and its utility is taken off.
        as_holder = [total - utility for total in by_holders]
        passing = [by_holders[0], *map(max, by_holders[1:], as_holder), as_holder[-1]]
        if_it_passes.append(passing)
        # A and B are N and O with one more taker, and with the utility added.
        if_it_takes.append([total + utility for total in passing])

    either_way = []
    for takers in range(1, len(greatest_sums)):
        either_way.append(list(map(max, if_it_passes[takers], if_it_takes[takers - 1])))
    return [if_it_passes[0], *either_way, if_it_takes[-1]]


def _ratio_of_game(certificate: Saved, w: list[Fraction], f: list[Fraction], n: int) -> Fraction:
    """Return the ratio of the game that theta describes, once each agent is shown to best-respond."""
    advantages = [Fraction()] * n  # of what each agent takes, over its action at the optimum
    welfare_reached = Fraction()
    optimal_welfare = Fraction()
    for weight, (letters,) in zip(read_exact(certificate, "theta"), certificate["rows"], strict=True):
        is_type = len(letters) == n and _LETTERS.issuperset(letters)
        require(is_type and weight >= 0, f"theta has no valid weight on {letters!r}")
        takers = 0
        holders = 0
        for agent, letter in enumerate(letters):
            if letter == "A":
                advantages[agent] += weight * f[takers + 1]
            if letter == "O":
                advantages[agent] -= weight * f[takers + 1]
            if letter in _TAKERS:
                takers += 1
            if letter in _HOLDERS:
                holders += 1
        welfare_reached += weight * w[takers]
        optimal_welfare += weight * w[holders]
    require(min(advantages) >= 0, "theta is not a round of best responses")
    return welfare_reached / optimal_welfare
