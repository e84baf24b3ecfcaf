"""The text that a reader sees in a cell of a Markdown table."""

import re
from functools import cache
from typing import Any

# A quotation mark is no markup, but like markup it keeps a row from being passed on as it is.
_MARKS = '*`[<\\&~$"'
_EMPHASIS = re.compile(r"_(?:(?![^\W_])|(?<![^\W_]_))")
_BOLD = re.compile(r"\*\*([^\s*`\[<\\&~$_](?:[^*`\[<\\&~$_]*[^\s*`\[<\\&~$_])?)\*\*")
_FOOTNOTE = re.compile(r"\[\^[^\]\s]+\]|<sup>[^\d<]*</sup>")
_MATH = re.compile(r"\$(?![\s$])([^$]+?)(?<!\s)\$(?!\d)")
_MATH_STYLE = re.compile(r"\\(?:math|text)(?:bf|it|rm)?|\\(?:bm|bf|boldsymbol|underline)|[{}]")
# Without a mark in its place, the digits on both sides of such a tag would run together.
_PARTING_TAGS = {"sup": "^", "sub": " ", "br": " ", "small": " "}


def has_markup(text: str) -> bool:
    """Tell whether a text may need rendering. An underscore inside a word is no markup."""
    return any(map(text.__contains__, _MARKS)) or ("_" in text and bool(_EMPHASIS.search(text)))


def rendered(cell: str) -> str:
    """Return a cell without its emphasis, links, code marks, footnotes and HTML tags."""
    if not has_markup(cell):
        return cell
    if bold := _BOLD.fullmatch(cell):
        return bold[1]  # The usual markup spares the import of the parser.
    (inline,) = _parser().parseInline(_MATH.sub(_plain_math, _FOOTNOTE.sub("", cell)))
    text = "".join(map(_visible_text, inline.children or ()))
    # An image shows no text, but its description may be all that names a row.
    images = (token.content for token in inline.children or () if token.type == "image")
    return " ".join(text.split()) or next(images, "")


@cache
def _parser() -> Any:
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark").enable("strikethrough")


def _visible_text(token: Any) -> str:
    if token.type == "html_inline":
        tag = re.match(r"<(\w*)", token.content)
        return _PARTING_TAGS.get(tag[1].lower(), "") if tag else ""
    return token.content if token.type in ("text", "code_inline") else ""


def _plain_math(formula: re.Match[str]) -> str:
    """Return a formula as text if it is a number with a spread, or an arrow. Leave any other."""
    text = _MATH_STYLE.sub("", formula[1]).replace("\\pm", "±").replace("_±", "±")
    text = text.replace("\\%", "%").replace("\\uparrow", "↑").replace("\\downarrow", "↓")
    return text if re.fullmatch(r"[-+\d.,eE ±%↑↓]+", text) else formula[0]
