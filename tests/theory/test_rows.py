import math

import pytest
from support import triples

from pyomo_poa.theory.rows import index_set, reduced_set


@pytest.mark.parametrize("n", range(1, 9))
def test_the_index_set_is_the_papers(n):
    listed = list(index_set(n))
    assert len(listed) == 2 * n * n + 1
    assert set(listed) == {t for t in triples(n) if math.prod(t) == 0 or sum(t) == n}
    assert len(set(reduced_set(n)) & set(listed)) == n * (n + 1) // 2
