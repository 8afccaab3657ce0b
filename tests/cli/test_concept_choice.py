"""The concepts that each command offers."""

import pytest


@pytest.mark.parametrize(
    ("command", "choices"),
    [
        ("evaluate", "equilibrium|one-round"),
        ("export design", "equilibrium|one-round"),
        ("game check", "equilibrium|coarse-correlated"),
    ],
)
def test_a_command_offers_the_concepts_that_it_can_serve(command, choices, cli):
    assert f"--concept [{choices}]" in cli(f"{command} --help").out


def test_any_other_concept_is_refused_with_the_choices(cli):
    done = cli("design -w 1,2 --concept coarse-correlated")
    assert done.status == 2
    assert "is not one of 'equilibrium', 'one-round'" in done.err
