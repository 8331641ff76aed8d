import io
import sys

import pytest

from chrg_py.files.progress import track


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_only_on_a_terminal(monkeypatch, capsys, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    assert list(track([1, 2, 3], "Reading [a.txt]")) == [1, 2, 3]
    assert ("Reading [a.txt]" in screen.getvalue()) == terminal
    assert capsys.readouterr().out == ""
