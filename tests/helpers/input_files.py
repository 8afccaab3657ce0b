"""Small input files for the tests of the readers."""

import pytest

import pyomo_poa as poa

# The basis and the mechanism of data/problem.csv, data/problem.json and data/problem.dat.
EXAMPLE_WELFARE = [1, 1.5, 1.75]
EXAMPLE_MECHANISM = [1, 0.75, 0.5]


def write_file(path, content):
    """Write text or bytes with their line ends as they are, and return the path."""
    if isinstance(content, str):
        content = content.encode()
    path.write_bytes(content)
    return path


def assert_refused(path, content, message):
    """Assert that this problem file is refused, with its name and then a match of the message."""
    write_file(path, content)
    with pytest.raises(poa.InputError, match=f"{path.name}: .*{message}"):
        poa.read_problem(path)
