"""Compares the survivors of a mutmut run with those that are known to change nothing. See `make mutants`.

mutants.json lists them, under the reason. An entry names the function, the line and the mutated line, and no
file or line number, so it holds when code is moved. An entry that matches no survivor is an error too.
"""

import json
import sys
from collections import Counter
from pathlib import Path

from mutmut.mutation.data import SourceFileMutationData
from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.stats import status_by_exit_code
from mutmut.utils.file_utils import walk_mutatable_files

EQUIVALENT = Path(__file__).with_suffix(".json")


def describe(mutant_name, path):
    """Return a mutant as "function: line => mutated line"."""
    mangled_function = mutant_name.rpartition(".")[2].partition("__mutmut_")[0]
    function = mangled_function.removeprefix("x_").removeprefix("xǁ").replace("ǁ", ".")
    diff = get_diff_for_mutant(mutant_name, path=path).splitlines()[2:]
    before = " ".join(line[1:].strip() for line in diff if line.startswith("-"))
    after = " ".join(line[1:].strip() for line in diff if line.startswith("+"))
    return f"{function}: {before} => {after}"


def main():
    statuses = Counter()
    survivors = Counter()
    for path in walk_mutatable_files():
        results = SourceFileMutationData(path=path)
        results.load()
        for mutant_name, exit_code in results.exit_code_by_key.items():
            status = status_by_exit_code[exit_code]
            statuses[status] += 1
            if status in ("survived", "no tests"):
                survivors[describe(mutant_name, path)] += 1

    equivalent = Counter()
    for mutants in json.loads(EQUIVALENT.read_text(encoding="utf-8")).values():
        equivalent.update(mutants)
    for mutant in (survivors - equivalent).elements():
        print(f"new survivor: {mutant}")
    for mutant in (equivalent - survivors).elements():
        print(f"listed, but no survivor: {mutant}")
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    print(f"{statuses.total()} mutants: {counts}. {equivalent.total()} are listed as changing nothing.")

    is_complete = statuses["killed"] > 0 and statuses.keys() <= {"killed", "timeout", "survived"}
    if survivors != equivalent or not is_complete:
        sys.exit(1)


if __name__ == "__main__":
    main()
