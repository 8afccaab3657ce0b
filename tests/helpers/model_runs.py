"""Using the files in models/ as a user does: writing their data, editing a copy, and reading the output."""

import re

from helpers.environment import ROOT


def edited_text(name, edits):
    """Return the text of a model file, with each key of `edits` replaced by its value."""
    text = (ROOT / "models" / f"{name}.py").read_text()
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    return text


def edited_model(name, edits):
    """Return the AbstractModel in an edited copy of a model file."""
    namespace = {}
    exec(edited_text(name, edits), namespace)
    return namespace["model"]


def param_by_load(name, values, *, with_basis_index=False):
    """Return the statement of a .dat file that gives a Param its values at the loads from 1."""
    entries = []
    for j, value in enumerate(values, start=1):
        if with_basis_index:
            entries.append(f"1 {j} {value!r}")
        else:
            entries.append(f"{j} {value!r}")
    return f"param {name} := {' '.join(entries)};"


def equal_share_data(w, *, with_basis_index=False):
    """Return the text of a .dat file with one basis, and equal share as its mechanism."""
    shares = [value / j for j, value in enumerate(w, start=1)]
    basis = param_by_load("w", w, with_basis_index=with_basis_index)
    mechanism = param_by_load("f", shares, with_basis_index=with_basis_index)
    return f"param n := {len(w)}; {basis} {mechanism}"


def printed_figure(output):
    """Return the PoA, the welfare or the objective that `pyomo solve` printed."""
    match = re.search(r"^(?:PoA|guarantee after one round|welfare|objective) +(\S+)", output, re.MULTILINE)
    assert match is not None, output
    return float(match[1])
