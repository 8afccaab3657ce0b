"""`pyomo poa ...`. Every `pyomo` command imports this module, so it stays light."""

from argparse import Namespace

from pyomo.scripting.pyomo_parser import add_subparser


def _run(options: Namespace, unparsed: list[str]) -> int:
    """Hand all arguments to our own program."""
    from pyomo_poa.cli.program import run

    return run(unparsed, "pyomo poa")


add_subparser("poa", func=_run, add_help=False, help="Compute and optimise the price of anarchy (pyomo_poa)")
