"""The pages of the site that are made from the code."""

import inspect
import math
import re
from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

import hssp
from hssp.hv.catalog import limits
from hssp.hv.catalog.algorithm import Algorithm
from hssp.solver.catalog import METHODS
from hssp.solver.catalog.method import Method

MODULES = (
    hssp,
    hssp.constraints,
    hssp.hv,
    hssp.instances,
    hssp.models,
    hssp.plot,
    hssp.integrations,
)
FIRST = ("hssp.solve", "hssp.hv.hypervolume")
LIMITED_DS = (2, 3, 4, 5, 6, 8, 10, 20)

OPTIONS = """# Every option of the command

::: mkdocs-click
    :module: hssp.cli
    :command: group
    :prog_name: hssp
    :depth: 1
"""

ALGORITHMS = """# Algorithms that measure

These are the values of `algorithm`. [The survey's page](../docs/survey.md) says where they depart
from their papers, and [their growth is measured](../docs/algorithms.md).

## Limits

An algorithm raises `InputError` for a number of objectives that it does not serve, and
`TooLargeError` for a size that would, by extrapolation, take more than a few minutes on a spherical
front. The most points are below; one that is not listed has no fixed limit. Most algorithms for the
hypervolume count only the nondominated points, and `ihso` only the delimiters. `hbda-i` and `ihso*`
also refuse once their bounds or delimiters pass 2^25 coordinates."""


def pages() -> dict[str, str]:
    """Return the text of each page by its path."""
    texts = {module.__name__: api_page(module) for module in MODULES}
    texts |= {"options": OPTIONS, "methods": methods_page(), "hv-algorithms": algorithms_page()}
    return {f"reference/{name}.md": text for name, text in texts.items()}


def public_names(module: ModuleType) -> list[str]:
    """Return the full names of what a module offers, but for what has a page of its own."""
    names = []
    for name in module.__all__:
        # Fetching a name that loads lazily would import its host, such as pymoo.
        item = vars(module).get(name)
        if not inspect.ismodule(item) or item.__name__ != f"{module.__name__}.{name}":
            names.append(f"{module.__name__}.{name}")
        elif item not in MODULES:
            names += public_names(item)
    return sorted(names, key=lambda name: (name not in FIRST, name.rpartition(".")[2][0].isupper()))


def with_names_linked(markdown: str) -> str:
    known = {name for module in MODULES for name in public_names(module)}

    def link(found: re.Match[str]) -> str:
        return f"[{found[0]}][hssp.{found[1]}]" if f"hssp.{found[1]}" in known else found[0]

    return re.sub(r"`([\w.]+)`", link, markdown)


def api_page(module: ModuleType) -> str:
    summary = prose(module).partition("\n\n")[0]
    entries = [f"::: {name}" for name in public_names(module)]
    return "\n\n".join([f"# {module.__name__}", summary, *entries])


def methods_page() -> str:
    opening = (
        "# Methods that select\n\nThese are the values of `method` beside "
        '[`"auto"`](../docs/methods.md). Here n counts the rows that add volume.'
    )
    return "\n\n".join([opening, *map(method_section, METHODS.values())])


def method_section(method: Method) -> str:
    facts = method.describe()
    module, function = method.function.split(":")
    lines = [f"- **{name}:** {facts[name]}" for name in ("dimensions", "guarantee", "complexity")]
    lines += [f"- **source:** {cited(method.source)}"]
    lines += [f"- **`keep`:** {'honoured' if method.keeps else 'refused'}"]
    lines += [f"- **option `{name}`:** {text}" for name, text in facts["options"].items()]
    code = import_module(module)
    # The first line of the function's docstring is for its callers.
    details = prose(getattr(code, function)).partition("\n\n")[2]
    return "\n\n".join([f"## {method.name}", prose(code), "\n".join(lines), details])


def algorithms_page() -> str:
    rows = [row for problem in hssp.hv.algorithms().values() for row in problem.values()]
    header = ["name", *(f"d = {d}" for d in LIMITED_DS)]
    parts = [ALGORITHMS, table(header, filter(None, map(limit_cells, rows)))]
    for function, problem in hssp.hv.algorithms().items():
        parts.append(f"## hv.{function}")
        for row in problem.values():
            facts = f"{row.dimensions}; {row.complexity}; {cited(row.source)}."
            parts += [f"### `{row.name}`", facts, prose(import_module(f"hssp.hv.{row.module}"))]
    return "\n\n".join(parts)


def limit_cells(row: Algorithm) -> list[str]:
    limit = limits.IHSO if row.name == "ihso" else row.max_points
    if limit is None:
        return []
    most = {d: "any" if limit(d) == math.inf else f"{limit(d):,.0f}" for d in LIMITED_DS}
    return [f"`{row.name}`", *(text if row.serves(d) else "" for d, text in most.items())]


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def cited(source: str) -> str:
    return source if source == "this package" else f"[{source}](../docs/bibliography.md)"


def prose(item: object) -> str:
    return inspect.getdoc(item) or ""
