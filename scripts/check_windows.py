"""Try this checkout on Windows' own CPython, under Wine on x86-64 Linux.

    python scripts/check_windows.py jobs [NAME ...]     # what a new user does first
    python scripts/check_windows.py tests [ARGUMENT ...]    # scripts\\test.cmd
    python scripts/check_windows.py hssp [ARGUMENT ...]     # scripts\\hssp.cmd

It needs Wine 8 or later, and micromamba to fetch Python from conda-forge. Both Python and a copy of
the checkout go to build/windows, or to the folder that HSSP_WINDOWS names, and take about 3 GB.
Wine 8 cannot give Python a file for its output, so keep a log with `| tee` and not with `>`.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = Path(os.environ.get("HSSP_WINDOWS") or ROOT / "build" / "windows").resolve()
PYTHON, CHECKOUT = FOLDER / "python", FOLDER / "checkout"
README_SOLVE = r"solve instances\concave-3d-100.dat -k 10 -r 1.1"
SMALL_FRONT = r"instances\concave-3d-20.dat -k 5 -r 1.1"
#: A job that takes longer than this is taken to hang.
MAX_SECONDS = 300


def wine(*command: str, cache: Path = FOLDER / "kernels", **options) -> subprocess.CompletedProcess:
    environment = os.environ | {
        "LC_ALL": "C.UTF-8",
        "NUMBA_CACHE_DIR": f"Z:{cache}",
        "WINEDEBUG": "-all",
        # Wine 8 has only a part of the C runtime, and of what `platform` asks of wbemprox.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;wbemprox,mscoree,mshtml,winedbg.exe=",
        "WINEPATH": f"Z:{PYTHON};Z:{PYTHON}/Library/bin",
        "WINEPREFIX": str(FOLDER / "prefix"),
    }
    environment.pop("PYTHONPATH", None)
    # Root could otherwise write to a read-only folder.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    return subprocess.run([*as_user, "wine", *command], env=environment, cwd=CHECKOUT, **options)


def prepare() -> None:
    """Fetch Python once, and bring the copy of the checkout up to date."""
    for program in ("wine", "micromamba"):
        if shutil.which(program) is None:
            sys.exit(f"This check needs the program {program}, which is not installed.")
    if not (PYTHON / "python.exe").exists():
        # Later versions copy files through a function that Wine 8 lacks.
        place = ["--root-prefix", FOLDER / "downloads", "--prefix", PYTHON, "--platform", "win-64"]
        packages = ["--override-channels", "-c", "conda-forge", "python=3.11", "ucrt"]
        subprocess.run(["micromamba", "create", "--quiet", "--yes", *place, *packages], check=True)
    for old in CHECKOUT.glob("[!.]*"):
        shutil.rmtree(old) if old.is_dir() else old.unlink()
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (CHECKOUT / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, CHECKOUT / name)
    if not (FOLDER / "prefix").exists():
        wine("winecfg", "-v", "win10", capture_output=True)


def hssp(line: str, cache: Path, status: int = 0) -> subprocess.CompletedProcess:
    """Run the command as it is typed into cmd.exe, and check its exit status."""
    options = {"input": "", "capture_output": True, "encoding": "utf-8", "timeout": MAX_SECONDS}
    done = wine("cmd", "/c", rf"scripts\hssp.cmd {line}", cache=cache, **options)
    assert done.returncode == status, f"hssp {line} ended with {done.returncode}:\n{done.stderr}"
    return done


def solved(line: str, cache: Path) -> dict:
    return json.loads(hssp(f"{line} --format json", cache).stdout)


def readme_solve(cache: Path) -> None:
    result = solved(README_SOLVE, cache)
    assert result["status"] == "optimal" and abs(result["hypervolume"] - 0.583249869759) < 1e-11


def greedy(cache: Path) -> None:
    result = solved(f"{README_SOLVE} --method greedy", cache)
    assert result["hypervolume"] <= 0.58324987 <= result["upper_bound"]


def ilp(cache: Path) -> None:
    optimum = solved(f"solve {SMALL_FRONT}", cache)["hypervolume"]
    for solver in ("pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"):
        options = f"--method ilp --option solver={solver} --time-limit 100"
        result = solved(f"solve {SMALL_FRONT} {options}", cache)
        assert result["status"] == "optimal" and abs(result["hypervolume"] - optimum) < 1e-9


def compare_and_resume(cache: Path) -> None:
    line = f"compare {SMALL_FRONT} --workers 2 --no-plot -o runs --methods greedy,enumerate"
    hssp(line, cache)
    before = (CHECKOUT / "runs" / "rows.jsonl").read_text().splitlines()
    hssp(f"{line},greedy-decremental", cache)
    after = (CHECKOUT / "runs" / "rows.jsonl").read_text().splitlines()
    assert (len(before), len(after)) == (2, 3) and after[:2] == before
    assert {json.loads(row)["status"] for row in after} <= {"optimal", "feasible"}


def read_only_folders(cache: Path) -> None:
    (cache / "hssp").mkdir(mode=0o555)
    solved(f"solve {SMALL_FRONT}", cache)
    assert (
        "cannot write" in hssp(rf"generate linear -n 5 -d 2 -o Z:{cache}\hssp\x", cache, 2).stderr
    )


def redirected_output(cache: Path) -> None:
    (CHECKOUT / "in.csv").write_text("name,Δt,µ\nπ,1,2\nb,4,4\n", encoding="utf-8")
    hssp("solve in.csv -k 1 -r 5 --format csv > out.csv", cache)
    with open(CHECKOUT / "out.csv", encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [["name", "Δt", "µ"], ["π", "1", "2"]]


JOBS = [readme_solve, greedy, ilp, compare_and_resume, read_only_folders, redirected_output]


def run_jobs(names: list[str]) -> int:
    """Run the jobs, each with an empty kernel cache."""
    jobs = {job.__name__: job for job in JOBS}
    if not set(names) <= set(jobs):
        sys.exit(f"The jobs are {', '.join(jobs)}.")
    # The first command installs the package, which is no part of any job.
    wine("cmd", "/c", r"scripts\hssp.cmd --version", check=True)
    for name in names or jobs:
        began = time.perf_counter()
        with tempfile.TemporaryDirectory() as cache:
            jobs[name](Path(cache))
        print(f"{name} passed in {time.perf_counter() - began:.0f} s.", flush=True)
    return 0


def main(action: str = "", *arguments: str) -> int:
    if action not in ("jobs", "tests", "hssp"):
        sys.exit(__doc__)
    prepare()
    try:
        if action == "jobs":
            return run_jobs(list(arguments))
        script = r"scripts\test.cmd" if action == "tests" else r"scripts\hssp.cmd"
        return wine("cmd", "/c", script, *arguments).returncode
    finally:
        wine("wineboot", "--kill")  # This ends whatever hangs, in this check's Wine alone.


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
