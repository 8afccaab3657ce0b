import random
from fractions import Fraction

from pyomo_poa.checkers.upper_hull import UpperHull


def test_the_greatest_value_is_that_of_brute_force():
    rng = random.Random(0)
    for curvature in (0, 1, 5):
        heights = []
        hull = UpperHull()
        for i in range(40):
            heights.append(rng.randint(-9, 9) + curvature * i * (30 - i))
            hull.add(heights[-1])
            for _ in range(3):
                slope = Fraction(rng.randint(-100, 100) * (1 + 3 * curvature), 7)
                assert hull.greatest(slope) == max(y - slope * at for at, y in enumerate(heights))
