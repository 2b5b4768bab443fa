# SPDX-License-Identifier: BSD-3-Clause

"""The released version, taken from git history and built, to hold the present one to."""

import fcntl
import shutil
import subprocess
from pathlib import Path

from .namespace import Unavailable
from .router import TOP

COMMIT = "47e341bacdcfbb287646e699f912e1c7c8fc024b"

# Always under build/, so that the sanitized run uses the same copy.
FOLDER = TOP / "build" / f"release-{COMMIT[:7]}"

# The tests send little, so the quickest build will do. A later compiler may warn of more than
# the release's did, and nobody can mend the release.
OPTIONS = ["-Dtests=false", "-Doptimization=0", "-Ddebug=false", "-Dwerror=false"]


class Release:
    """`tree` holds its files, and `programs` its odmrpd and odmrpctl.

    Making one builds them unless that has been done, and several processes may do so at once.
    It raises Unavailable where there is no history, and ChildProcessError if the build fails.
    """

    def __init__(self) -> None:
        self.tree = FOLDER / "tree"
        self.programs = FOLDER / "build/app"
        # Written last, so that an interrupted build is begun anew.
        complete = FOLDER / "complete"
        if complete.exists():
            return
        _require_history()
        FOLDER.parent.mkdir(exist_ok=True)
        with FOLDER.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not complete.exists():
                self._build()
                complete.touch()

    def _build(self) -> None:
        archive, build = FOLDER / "tree.tar", self.programs.parent
        shutil.rmtree(FOLDER, ignore_errors=True)
        self.tree.mkdir(parents=True)
        _run("git", "-C", TOP, "archive", "--output", archive, COMMIT)
        _run("tar", "--extract", "--no-same-owner", "--file", archive, "--directory", self.tree)
        archive.unlink()
        _run("meson", "setup", build, self.tree, *OPTIONS)
        _run("ninja", "-C", build, "app/odmrpd", "app/odmrpctl")


def _require_history() -> None:
    need = f"needs the released commit {COMMIT[:7]} from git history"
    if not (TOP / ".git").exists():
        raise Unavailable(f"{need}, and this tree is not a clone")
    try:
        _run("git", "-C", TOP, "cat-file", "-e", f"{COMMIT}^{{commit}}")
    except (ChildProcessError, FileNotFoundError) as error:
        raise Unavailable(f"{need}; a shallow clone gets it with `git fetch --unshallow` "
                          f"({str(error).splitlines()[-1]})") from error


def _run(*argv: str | Path) -> None:
    result = subprocess.run(argv, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    if result.returncode != 0:
        raise ChildProcessError(f"{' '.join(map(str, argv))} failed:\n{result.stdout[-6000:]}")
