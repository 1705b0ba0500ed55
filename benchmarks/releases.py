"""Earlier releases as baselines.

A job from `against_release` runs the same code twice: with today's package, and with that of the
release. So the module that holds it may import at its top only what the release has too.
"""

import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from benchmarks.job import ROOT, Job, Side

COMMITS = {"0.2.0": "e49cc7f"}


def against_release(name: str, side: Side, version: str = "0.2.0") -> Job:
    """Return the job that compares `side` with itself under an earlier release."""
    return Job(name, side, ((f"release {version}", side._replace(release=version)),))


@cache
def checkout_of(version: str) -> Path | None:
    """Return a folder that holds the compiled release, or None if git lacks its commit.

    A variable such as ENUMERATE_RELEASE_0_2_0 may name the folder. Otherwise it is built once,
    under `build/releases`.
    """
    variable = f"ENUMERATE_RELEASE_{version.replace('.', '_')}"
    if given := os.environ.get(variable):
        if not Path(given, "enumerate", "__init__.py").exists():
            raise SystemExit(f"{variable} is {given}, which is not a checkout of enumerate")
        return Path(given).resolve()
    folder = ROOT / "build" / "releases" / version
    if folder.exists():
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    # The folder gets its name last, so that an interrupted build is never reused.
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        archive, sources = Path(scratch, "sources.zip"), Path(scratch, "sources")
        export = ["git", "archive", "--output", str(archive), COMMITS[version]]
        if subprocess.run(export, cwd=ROOT).returncode:
            return None
        with ZipFile(archive) as files:
            files.extractall(sources)
        print(f"compiling release {version} in {folder}", file=sys.stderr)
        built = Path(scratch, "built")
        install = ["pip", "install", "--quiet", "--no-deps", "--target", str(built), str(sources)]
        subprocess.run([sys.executable, "-m", *install], stdout=sys.stderr, check=True)
        built.rename(folder)
    return folder
