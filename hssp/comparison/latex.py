"""The summary as a LaTeX table."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import pandas as pd

from hssp.comparison.summary import BETTER, SIGNIFICANCE_LEVEL, TIED, WORSE

# LaTeX makes \@nodocument equal to \relax at \begin{document}. So the file brings its own preamble
# only where it is compiled by itself.
_OPENING = rf"""% Made by hssp compare.
% \input this file in a document that loads booktabs, or compile it alone.
% Ratio and seconds are the mean and standard deviation over instances. A dagger marks estimates.
% Rank is the mean rank by ratio. W/T/L counts wins, ties and losses against the other methods,
% by Wilcoxon's signed-rank test with Holm's correction at the level {SIGNIFICANCE_LEVEL}.
% A ratio is marked as significantly better (+) or worse (-) than the first method's, or neither.
\def\hsspend{{}}%
\expandafter\ifx\csname @nodocument\endcsname\relax\else
\documentclass{{article}}\usepackage{{booktabs}}\def\hsspend{{\end{{document}}}}\begin{{document}}\noindent
\fi
"""
_HEADINGS = ("Answers", "Ratio", "", "Seconds", "Rank", "W/T/L")
_MARKS = {BETTER: "$+$", WORSE: "$-$", TIED: r"$\approx$", "": ""}

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega mu"
)
_MATH = dict(zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΦΨΩµ", _GREEK.split(), strict=True))
_MATH |= {"±": "pm", "×": "times", "≤": "leq", "≥": "geq", "∞": "infty", "→": "to"}
_SYMBOLS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # In braces these neither join into ligatures nor pass for an argument of the \\ before them.
    **{character: "{" + character + "}" for character in "[]*`"},
    **{character: f"$\\{name}$" for character, name in _MATH.items()},
    **{letter: f"{{\\{name}}}" for letter, name in zip("øØłŁ", "oOlL", strict=True)},
    **{"ß": r"{\ss}", "æ": r"{\ae}", "Æ": r"{\AE}", "–": "--", "—": "---", "’": "'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def as_latex(summary: pd.DataFrame, keys: list[str]) -> str:
    """Return a booktabs table, with a rule between the groups that the columns `keys` make."""
    return _OPENING + "\n".join(_lines(summary, keys)) + "%\n\\hsspend\n"


def escaped(name: object) -> str:
    """Return a name as ASCII that any LaTeX prints. A letter that it lacks becomes U+code."""
    text = re.sub(r"\s", " ", unicodedata.normalize("NFC", str(name)))
    return "".join(
        "-{}" if text[place : place + 2] == "--" else _character(character)
        for place, character in enumerate(text)
    )


def _character(character: str) -> str:
    if character in _SYMBOLS or " " <= character <= "~":
        return _SYMBOLS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[U+{ord(character):04X}]}}"


def _lines(summary: pd.DataFrame, keys: list[str]) -> Iterator[str]:
    yield r"\begin{tabular}{" + "l" * len(keys) + "lrl@{~}llrc}"
    yield r"\toprule"
    names = [f"${key}$" if key in ("n", "d", "k") else escaped(key.capitalize()) for key in keys]
    yield _line([*names, "Method", *_HEADINGS])
    groups = summary.groupby(keys, sort=False, dropna=False) if keys else [((), summary)]
    for values, group in groups:
        yield r"\midrule"
        labels = list(map(escaped, values))
        for row in group.itertuples():
            yield _line([*labels, *_cells(row, row.mean_rank == group["mean_rank"].min())])
            labels = [""] * len(keys)
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _cells(row: Any, is_best: bool) -> list[str]:
    rank = "--" if math.isnan(row.mean_rank) else f"{row.mean_rank:.2f}"
    return [
        escaped(row.method),
        f"{row.answered}/{row.runs}",
        _with_spread(row.mean_ratio, row.std_ratio, 5) + r"$^\dagger$" * bool(row.estimated_ratios),
        _MARKS[row.mark],
        _with_spread(row.mean_seconds, row.std_seconds, _decimals(row.mean_seconds)),
        rf"\textbf{{{rank}}}" if is_best else rank,
        f"{row.wins}/{row.ties}/{row.losses}",
    ]


def _with_spread(mean: float, deviation: float, decimals: int) -> str:
    if math.isnan(mean):
        return "--"
    spread = "" if math.isnan(deviation) else rf" \pm {deviation:.{decimals}f}"
    return f"${mean:.{decimals}f}{spread}$"


def _decimals(seconds: float) -> int:
    """Return how many decimals show two digits."""
    return max(0, 1 - math.floor(math.log10(seconds))) if seconds > 0 else 0


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
