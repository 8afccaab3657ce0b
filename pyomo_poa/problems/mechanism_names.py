"""Which of several labelled mechanisms or tolls were given by name."""

from collections.abc import Mapping

from pyomo_poa.problems.parsed_input import is_file


def names_by_label(payoff_by_label: Mapping[str, object]) -> dict[str, str]:
    """Return the text that each label stands for, such as "optimal" or "es". Files and arrays have none."""
    names = {}
    for label, payoff in payoff_by_label.items():
        if isinstance(payoff, str) and not is_file(payoff):
            names[label] = payoff
    return names
