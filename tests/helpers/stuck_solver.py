"""A child's work on a MIP whose solver never replies. A child can import this module, but no test."""

import time

from pyomo_poa.allocations.timed_mips import _solve_mip_as_child
from pyomo_poa.solving.interfaces.highs import Highs


def solve_mip_and_hang(*, signal_file, **arguments):
    """Do a child's work, but hang once HiGHS has run on the MIP, and make the file then."""

    def hang(self):
        signal_file.touch()
        time.sleep(1000)

    Highs.reply = hang  # the relaxation has a reply of its own
    return _solve_mip_as_child(**arguments)
