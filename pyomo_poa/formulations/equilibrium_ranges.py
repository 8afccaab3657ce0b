"""Finite ranges for the variables that models/worst_equilibrium.py leaves unbounded.

A bound from duals needs them. They hold the values that `load_choice` gives to any equilibrium, so they
cut none off. All utilities lie on a grid of binary fractions, so the sums here are exact.
"""

from pyomo.common.collections import ComponentMap

from pyomo_poa.formulations.origin import Model


def variable_ranges(m: Model) -> ComponentMap:
    """Return the least and the greatest value of each `worth`, `bar` and `surplus`."""
    ranges = ComponentMap()
    for i, r in m.USES:
        utilities = [m.load_utility[i, r, t] for t in range(1, len(m.USERS[r]) + 1)]
        ranges[m.worth[i, r]] = (min(utilities), max(utilities))

    for i in m.PLAYERS:
        least_offers = {}
        greatest_offers = {}
        for o in range(1, m.player_options[i] + 1):
            worths = [ranges[m.worth[i, r]] for r in m.MEMBERS[i, o]]
            least_offers[o] = sum(least for least, _ in worths)
            greatest_offers[o] = sum(greatest for _, greatest in worths)

        # With k slots, the bar is the k-th best offer.
        least_bar = sorted(least_offers.values())[-m.player_picks[i]]
        greatest_bar = sorted(greatest_offers.values())[-m.player_picks[i]]
        ranges[m.bar[i]] = (least_bar, greatest_bar)
        for o, greatest_offer in greatest_offers.items():
            ranges[m.surplus[i, o]] = (0, max(greatest_offer - least_bar, 0))
    return ranges
