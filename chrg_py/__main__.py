"""`python -m chrg_py` is the `chrg` command."""

from chrg_py.cli import main

if __name__ == "__main__":
    main(prog_name="chrg")
