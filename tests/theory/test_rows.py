import math

import pytest

from helpers.reference_programs import triples
from pyomo_poa.theory.rows import index_set, reduced_set


@pytest.mark.parametrize("n", range(1, 9))
def test_the_index_set_lists_each_triple_of_the_papers_once(n):
    papers_set = {triple for triple in triples(n) if math.prod(triple) == 0 or sum(triple) == n}
    listed = list(index_set(n))
    assert len(listed) == 2 * n * n + 1
    assert set(listed) == papers_set


@pytest.mark.parametrize("n", range(1, 9))
def test_the_reduced_set_takes_one_triple_of_the_index_set_for_each_l_up_to_j(n):
    shared_triples = set(reduced_set(n)) & set(index_set(n))
    assert len(shared_triples) == n * (n + 1) // 2
