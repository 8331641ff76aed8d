"""Which SWI-Prolog the build takes. `in-chroots`, beside this file, tries the builds themselves."""

import platform
from importlib import import_module

import pytest


@pytest.fixture
def choose(request, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(request.config.rootpath)
    monkeypatch.delenv("SWIPL", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))

    def choose(system, release, version=None):
        described = {"ID": system, "VERSION_CODENAME": release}
        monkeypatch.setattr(platform, "freedesktop_os_release", lambda: described)
        if version:
            (tmp_path / "swipl").write_text(f"#!/bin/sh\necho 'PLVERSION=\"{version}\";'\n")
            (tmp_path / "swipl").chmod(0o755)
        return import_module("building.prolog").chosen_swipl()

    return choose


def test_on_debian_prolog_is_bundled_unless_swipl_is_set(choose, monkeypatch, tmp_path):
    assert choose("debian", "bookworm") is None
    assert choose("debian", "trixie", 100000) is None
    monkeypatch.setenv("SWIPL", "swipl")
    assert choose("debian", "trixie") == str(tmp_path / "swipl")


def test_another_system_uses_the_one_on_path(choose, tmp_path):
    assert choose("ubuntu", "noble", 90119) == str(tmp_path / "swipl")


@pytest.mark.parametrize(("version", "cause"), [(None, "not found"), (90118, "too old")])
def test_without_one_the_build_says_what_to_install(choose, version, cause):
    with pytest.raises(SystemExit, match=f"(?s){cause}.*9.1.19.*brew install"):
        choose("ubuntu", "noble", version)
