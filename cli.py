"""`python cli.py ...` is `pyomo-poa ...`."""

from pyomo_poa.cli.program import main

if __name__ == "__main__":
    main()
