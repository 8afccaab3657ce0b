"""What a covering game says, as plain dicts that any layout of its tables can be compared by."""

import pytest

# For a module in which every warning about an input must be expected by its test.
NO_OTHER_WARNINGS = pytest.mark.filterwarnings("error::pyomo_poa.errors.InputWarning")


def values_of(game):
    """Return each point's value, by the text of its name."""
    return dict(zip(map(str, game.resources), game.arrays.values.tolist(), strict=True))


def reach_of(game, agent=0):
    """Return the points that each of an agent's sites covers, all by the text of their names."""
    arrays = game.arrays
    reach = {}
    for option in range(arrays.first[agent], arrays.last[agent]):
        members = arrays.members[arrays.starts[option] : arrays.starts[option + 1]]
        reach[str(game.labels[option])] = {str(game.resources[member]) for member in members}
    return reach


def write(folder, text, name="table.csv"):
    """Return the path of a new file with this text."""
    path = folder / name
    path.write_text(text, "utf-8")
    return path
