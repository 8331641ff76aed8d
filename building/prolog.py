"""Chooses the SWI-Prolog to build against, and bundles one where it can.

On Debian 12 and 13, a trimmed copy of Debian 13's SWI-Prolog is put inside the package. On other
systems, or if $SWIPL is set, the user's own `swipl` is used.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from building import BUNDLED, debian

# The linker option for a library search path, which is appended to it. It sets the older RPATH and
# not RUNPATH, because LD_LIBRARY_PATH does not override RPATH.
RUN_PATH = "-Wl,--disable-new-dtags,-rpath,"

_MIN_VERSION = 90119  # 9.1.19, because janus-swi calls PL_get_delay_list
_ADVICE = """chrg-py needs SWI-Prolog 9.1.19 or later, as `swipl` on PATH or named by $SWIPL.
Install it, and then install chrg-py again:
  Ubuntu   sudo add-apt-repository ppa:swi-prolog/stable && sudo apt-get install swi-prolog-nox
  Fedora   sudo dnf install pl
  Arch     sudo pacman -S swi-prolog
  macOS    brew install swi-prolog
  others   https://www.swi-prolog.org/download/stable
On Linux, chrg-py's manylinux wheel has SWI-Prolog inside, and needs none of this."""

# What is bundled. The other packages need more shared libraries, are under the GPL, or are large.
_PROLOG_PACKAGES = ("chr", "clib", "plunit")
_FOREIGN_LIBRARIES = (
    "files hashstream md54pl memfile process prolog_stream readutil rlimit sched sha4pl socket "
    "streaminfo syslog time uid unix uri"
)
# Patterns for the files and folders of Prolog's library that are not copied.
_LEFT_OUT = "iso http semweb protobufs cgi.pl crypt.pl mallocinfo.pl uuid.pl *.qlf"

# The source of the bundled `swipl` executable. Debian's own links to a memory allocator that few
# machines have. This one also sets Prolog's home folder, because Prolog's own search for it fails
# if the path is not ASCII.
_SWIPL_SOURCE = """#include <SWI-Prolog.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/auxv.h>
int main(int argc, char **argv) {
    setenv("SWI_HOME_DIR", dirname(dirname(realpath((char *)getauxval(AT_EXECFN), NULL))), 1);
    PL_halt(PL_initialise(argc, argv) && PL_toplevel() ? 0 : 1);
}
"""


def chosen_swipl() -> str | None:
    """Return the user's `swipl`, or None if Debian's is to be bundled."""
    name = os.environ.get("SWIPL")
    if not name and debian.release():
        return None
    swipl = shutil.which(name or "swipl")
    if swipl is None:
        raise SystemExit(f"`{name or 'swipl'}` was not found.\n{_ADVICE}")
    if int(runtime_variables(swipl).get("PLVERSION", 0)) < _MIN_VERSION:
        raise SystemExit(f"{swipl} is too old, or does not run.\n{_ADVICE}")
    return swipl


def runtime_variables(swipl: str) -> dict[str, str]:
    """Ask `swipl` for its version and its folders."""
    answer = subprocess.run([swipl, "--dump-runtime-variables"], stdout=subprocess.PIPE).stdout
    return dict(re.findall(r'^(\w+)="(.*)";', os.fsdecode(answer), re.MULTILINE))


def bundle_swipl(compiler: list[str]) -> str:
    """Install a relocatable SWI-Prolog in the package, and return the path of its `swipl`."""
    home = BUNDLED / "swipl"
    os.environ["LC_ALL"] = "C.UTF-8"  # in the C locale, Prolog can name only ASCII paths
    with TemporaryDirectory() as folder:
        # Debian 12's SWI-Prolog is too old, but Debian 13's runs on Debian 12's C library.
        debian.unpack("trixie", ["swi-prolog-core", "swi-prolog-core-packages"], Path(folder))
        library = _copy_home(Path(folder, "usr"), home)
    swipl = home / "bin" / "swipl"
    swipl.parent.mkdir()
    linking = [str(library), f"{RUN_PATH}$ORIGIN/../lib/{library.parent.name}", "-s"]
    command = [*compiler, f"-I{home}/include", "-o", str(swipl), "-xc", "-", "-xnone", *linking]
    subprocess.run(command, input=_SWIPL_SOURCE, text=True, check=True)
    # Debian's packages make this index when they are installed. Without it nothing autoloads.
    (home / "library" / "INDEX.pl").unlink(missing_ok=True)
    goal = "make_library_index(swi(library))"
    subprocess.run([swipl, "-f", "none", "-g", goal, "-t", "halt"], check=True)
    return str(swipl)


def _copy_home(usr: Path, home: Path) -> Path:
    """Copy what is needed of the unpacked packages, and return the copy of libswipl."""
    source = usr / "lib" / "swi-prolog"
    left_out = shutil.ignore_patterns("ext", *_LEFT_OUT.split())
    for folder in "library", *(f"library/ext/{name}" for name in _PROLOG_PACKAGES), "include":
        shutil.copytree(source / folder, home / folder, ignore=left_out)
    shutil.copy(source / "boot.prc", home)
    shutil.copy(usr / "share/doc/swi-prolog-core/copyright", BUNDLED / "licenses/swi-prolog.txt")
    (plugins,) = source.glob("lib/*-linux*")
    libraries = home / "lib" / plugins.name
    libraries.mkdir(parents=True)
    for name in _FOREIGN_LIBRARIES.split():
        shutil.copy(plugins / f"{name}.so", libraries)
    (library,) = usr.glob("lib/*/libswipl.so.9")
    return Path(shutil.copy(library, libraries))
