"""Finding a program's record and its file by the names that a user gives. Imports no Pyomo."""

from pyomo_poa.errors import InputError
from pyomo_poa.formulations.layouts import LAYOUTS, find_layout
from pyomo_poa.formulations.origin import ProgramKey
from pyomo_poa.formulations.program_table import PROGRAMS
from pyomo_poa.formulations.program_types import AllocationProgram, GameProgram, LinearProgram, Program
from pyomo_poa.support.messages import unknown_name_error
from pyomo_poa.theory.concepts import EQUILIBRIUM, Concept


def forms_of(name: str, concept: Concept = EQUILIBRIUM) -> dict[str, Program]:
    """Return the forms of a program by their names, or those of the concept's own version of it."""
    public_names = list(dict.fromkeys(program.public_name for program in PROGRAMS))
    if name not in public_names:
        raise unknown_name_error("program", name, public_names)
    name = concept.program_for(name)
    for program in PROGRAMS:
        if program.alias == name:
            return {"full": program}
    return {program.form: program for program in PROGRAMS if program.name == name}


def find_program(name: str, form: str = "full", concept: Concept = EQUILIBRIUM) -> Program:
    """Return one form of a program, or of the concept's own version of it."""
    forms = forms_of(name, concept)
    if form in forms:
        return forms[form]
    noun = f"form of {name}"
    if not concept.is_ordinary:
        noun += f" for the concept {concept.name}"
    raise unknown_name_error(noun, form, forms)


def linear_program(program_key: ProgramKey) -> LinearProgram:
    """Return the program of this key. Raise InputError unless it is one for the PoA."""
    program = _program_of(program_key)
    if not isinstance(program, LinearProgram):
        raise InputError(f"the program {program_key.program} is for a game, not for a basis")
    return program


def game_program(program_key: ProgramKey) -> GameProgram:
    """Return the program of this key. Raise InputError unless it is one for a concrete game."""
    program = _program_of(program_key)
    if not isinstance(program, GameProgram):
        raise InputError(f"the program {program_key.program} is for a basis, not for a game")
    return program


def allocation_program(program_key: ProgramKey) -> AllocationProgram | None:
    """Return the program of this key if its solution is an allocation, and otherwise None."""
    program = _program_of(program_key)
    if isinstance(program, AllocationProgram):
        return program
    return None


def file_of(program_key: ProgramKey) -> str:
    """Return the name of the program's file in models/, without its extension."""
    files = _program_of(program_key).files
    layout = find_layout(program_key.layout)
    if layout.name in files:
        return files[layout.name]

    if program_key.form == "full":
        subject = f"the program {program_key.program}"
    else:
        subject = f"the {program_key.form} form"
    descriptions = [LAYOUTS[name].description for name in files]
    raise InputError(f"{subject} needs {' or '.join(descriptions)}")


def _program_of(program_key: ProgramKey) -> Program:
    return find_program(program_key.program, program_key.form, program_key.concept)
