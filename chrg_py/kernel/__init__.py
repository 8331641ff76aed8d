"""The compiled kernel: it finds and weighs words, and never chooses between them.

Each module is typed Python that Cython compiles. What other modules may use of one at the speed of
C is declared in the .pxd file beside it. Every size is checked where an array enters, and every
number that a file supplies is checked before it serves as an index.
"""

try:
    import chrg_py.kernel.memory  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"The kernel in {__path__[0]} is not compiled. If that is a checkout of chrg-py, "
        "run Python from another folder, or install the checkout with `pip install -e .`"
    ) from error
