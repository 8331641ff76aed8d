"""The hooks with which PyInstaller freezes a program that uses chrg-py.

PyInstaller finds this folder through the entry point `pyinstaller40`, and its files by their names.
hook-chrg_py.py runs at the build, and rthooks.dat names the script that runs when the program does.
"""

import os


def hook_dirs() -> list[str]:
    """Return the folders in which PyInstaller should look for hooks."""
    return [os.path.dirname(__file__)]
