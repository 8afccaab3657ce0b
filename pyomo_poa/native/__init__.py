"""The native solver: the linear programs by their structure, with a certificate and no Pyomo.

docs/method.md gives the mathematics. From the top down, the modules are:

    basis_generation                evaluates more bases than fit in memory
    methods                         tries floats, and then fractions
    design, constant_tolls,
    evaluation, one_round           one program each, from a Problem to a Solution
    recurrence, epsilon_design,
    stable_mechanism                the design of one basis
    cutting_planes                  the search over one multiplier
    envelope, row_search,
    prefix_hulls                    the tightest row of each load, without listing the rows
    arithmetic                      runs a kernel on fractions, on floats or compiled
"""
