"""The examples of release 1.0, against that release as it stands in git."""

import compileall
import io
import os
import subprocess
import sys
import zipfile
from functools import partial
from pathlib import Path

import xlalloc
from tests.benchmarks.timing import best_time, times

RELEASE = "73d0913"
REPOSITORY = Path(__file__).parents[2]
TURNS = 41


def unpacked(folder):
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE, "xlalloc"], cwd=REPOSITORY)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def seconds(root, folder, *arguments):
    command, environment = [sys.executable, "-m", "xlalloc", *arguments], os.environ | {"PYTHONPATH": str(root)}
    run = partial(subprocess.run, command, cwd=folder, env=environment, check=True, capture_output=True)
    return best_time(run, 1)[0]


def rows(folder):
    """Each runs the example as it writes it. The two are close, so the middle one of many turns is given."""
    roots = {"now": Path(xlalloc.__file__).parents[1], "then": unpacked(folder / "release")}
    compileall.compile_dir(roots["then"], quiet=1)
    for example in sorted(path.stem for path in (roots["then"] / "xlalloc/starters/examples").glob("*.toml")):
        for when, root in roots.items():
            seconds(root, folder, "new", f"{example} {when}.xlsx", "--example", example)
        turns = [
            [seconds(root, folder, "run", f"{example} {when}.xlsx") for when, root in roots.items()]
            for _ in range(TURNS)
        ]
        now, then = sorted(turns, key=lambda turn: turn[0] / turn[1])[TURNS // 2]
        yield times(f"`run` of `{example}`, against release 1.0", now, then, 1)
