"""Runs before a frozen program's own script, and turns the process into a worker if it is one.

A frozen program has no Python to start, so chrg_py/parallel/processes.py starts the program itself
with this argument. It first looks for the attribute, to be sure that the argument is understood.
"""

import sys

vars(sys)["_chrg_py_can_serve"] = True

if sys.argv[1:] == ["--chrg-py-worker"]:
    from chrg_py.parallel.processes import serve

    serve()
