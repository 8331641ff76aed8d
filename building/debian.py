"""Downloads Debian packages and unpacks them into a folder, without root or installing them."""

import platform
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def release() -> str | None:
    """Return the name of this system's release, if it is Debian 12 or 13."""
    try:
        system = platform.freedesktop_os_release()
    except OSError:
        return None
    name = system.get("VERSION_CODENAME")
    return name if system["ID"] == "debian" and name in ("bookworm", "trixie") else None


def unpack(suite: str, packages: list[str], folder: Path) -> None:
    """Unpack packages of the Debian release `suite` into `folder`.

    They come from the system's own mirror, and are verified with Debian's keys. apt keeps its state
    in a temporary folder, so the system's package lists are not touched.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as name:
        state = Path(name)
        (state / "lists" / "partial").mkdir(parents=True)
        (state / "sources.list").write_text(f"deb [signed-by={_KEYRING}] {_mirror()} {suite} main")
        options = [
            f"-oDir::Etc::sourcelist={state}/sources.list",
            "-oDir::Etc::sourceparts=-",
            f"-oDir::State::lists={state}/lists",
            f"-oDir::Cache={state}",
            "-oAcquire::Languages=none",
            "-oAcquire::Retries=3",
            "-oAPT::Sandbox::User=root",
        ]
        for action in ["update"], ["download", *packages]:
            if subprocess.run(["apt-get", "-qq", *options, *action], cwd=state).returncode:
                raise SystemExit(f"apt could not fetch {', '.join(packages)} of Debian {suite}.")
        for package in state.glob("*.deb"):
            subprocess.run(["dpkg", "--extract", package, folder], check=True)


def _mirror() -> str:
    """Return the URL from which this system gets Debian's main archive."""
    # --no-release-info also answers on a machine that has never run `apt-get update`.
    fields = "$(RELEASE) $(COMPONENT) $(REPO_URI)"
    command = ["apt-get", "indextargets", "--no-release-info", "--format", fields]
    for line in subprocess.check_output(command, text=True).splitlines():
        suite, *_, address = line.split()
        if " main " in line and suite in (release(), "stable", "oldstable", "oldoldstable"):
            return address
    raise SystemExit(f"apt's sources name no mirror of Debian {release()} main. Add one.")
