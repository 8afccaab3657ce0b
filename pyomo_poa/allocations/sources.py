"""Where a figure of a check comes from, in the words that a saved result has for it."""

# Of a bound on the optimum or on the worst equilibrium.
ENUMERATION = "enumeration"
LINEAR_PROGRAM = "lp"  # that for the worst coarse correlated equilibrium
PRICES = "prices"  # proved
RELAXATION = "relaxation"  # proved from the duals of the MIP's LP relaxation
MIP = "mip"  # reported by a solver, and widened by its tolerance
TRIVIAL = "trivial"  # every resource at its peak, or unused

# An end of the ratio's interval has the source of the worst equilibrium's bound, or one of these.
EXACT = "exact"  # the check finished, so both ends are the ratio
FOUND = "found"  # the worst equilibrium found, over the best allocation found
GUARANTEE = "guarantee"  # the PoA
