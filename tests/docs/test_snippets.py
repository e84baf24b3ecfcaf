"""Every block of code in the manual runs, and every link between its pages holds.

The blocks of a page run in order, in one namespace and one folder with a copy of instances/. A
`text` block right after one is what it prints, where ... stands for anything, and times may differ.
"""

import contextlib
import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PATTERNS = ("README.md", "docs/**/*.md", "formulations/*.md", "examples/*.md")
PAGES = [page for pattern in PATTERNS for page in sorted(ROOT.glob(pattern))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
INTERPRETERS = {
    "sh": ["bash", "-euo", "pipefail", "-c"],
    "r": ["Rscript", "-e"],
    "matlab": ["octave-cli", "--norc", "--no-history", "--eval"],
}
SECONDS = re.compile(r"[\d.]+ s$", re.MULTILINE)


def name_of(page):
    return str(page.relative_to(ROOT))


def text_of(page):
    return page.read_text(encoding="utf-8")


def snippets(text):
    """Yield the language, first line, code and shown output of each block that must run."""
    for block in BLOCK.finditer(text):
        if block[2] in ("python", *INTERPRETERS):
            after = BLOCK.match(text, block.end() + 2)
            shown = after[3] if after and after[2] == "text" else None
            yield block[2], text.count("\n", 0, block.start(3)), textwrap.dedent(block[3]), shown


def output_of(language, code, namespace, name, line):
    if language == "python":
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile("\n" * line + code, name, "exec"), namespace)
        return printed.getvalue()
    # These make an environment of their own, and one of them would start these tests again.
    code = code.replace("scripts/hssp", "hssp").replace("scripts/test", ":")
    command = [*INTERPRETERS[language], code]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, f"{name}, the block at line {line}:\n{done.stderr}"
    return done.stdout


def run_page(text, name, languages=("python", "sh")):
    namespace = {"__name__": "__main__"}
    for language, line, code, shown in snippets(text):
        if language in languages:
            printed = output_of(language, code, namespace, name, line)
            if shown is not None:
                texts = SECONDS.sub("", shown), SECONDS.sub("", printed)
                is_shown = doctest.OutputChecker().check_output(*texts, doctest.ELLIPSIS)
                assert is_shown, f"{name}, the block at line {line}, prints:\n{printed}"


def pages_with(*languages):
    return [p for p in PAGES if any(block[0] in languages for block in snippets(text_of(p)))]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Work in an empty folder, where `hssp` and `python` are the ones under test."""
    (tmp_path / "bin").mkdir()
    for command, arguments in {"hssp": "-m hssp", "python": ""}.items():
        launcher = tmp_path / "bin" / command
        launcher.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        launcher.chmod(0o755)
    shutil.copytree(ROOT / "instances", tmp_path / "work" / "instances")
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.chdir(tmp_path / "work")


@pytest.mark.parametrize("page", pages_with("python", "sh"), ids=name_of)
def test_the_snippets_run(page, folder):
    if sys.platform == "win32" and page in pages_with("sh"):
        pytest.skip("the page needs a Unix shell")
    run_page(text_of(page), str(page))


@pytest.mark.posix
@pytest.mark.parametrize("language", ["r", "matlab"])
def test_other_languages_can_call_the_command(language, folder):
    if shutil.which(INTERPRETERS[language][0]) is None:
        pytest.skip(f"{INTERPRETERS[language][0]} is not installed")
    (page,) = pages_with(language)
    run_page(text_of(page), str(page), [language])


@pytest.mark.posix
@pytest.mark.parametrize(
    "block",
    ["sh\nhssp solve gone -k 1 | cat\ntrue", "python\nassert 0", "sh\necho 1\n```\n\n```text\n2"],
)
def test_a_broken_snippet_is_noticed(block, folder):
    with pytest.raises(AssertionError):
        run_page(f"```{block}\n```\n", "page")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", text_of(page)))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
