"""A table in Markdown is read as GitHub renders it."""

import itertools

import pytest

import hssp
from tests.io.files import lists

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [[3.1, 40], [2.5, 55]]


def table(value="3.1", label="a"):
    return f"| model | error | ms |\n|---|---|---|\n| {label} | {value} | 40 |\n| b | 2.5 | 55 |\n"


@pytest.mark.parametrize("rule", ["-|-|-", ":--|--:|:-:", " :---: | --- | - "])
def test_each_line_may_have_outer_bars_or_not(read, rule):
    lines = ["model | error | ms", rule.strip(), "a | 3.1 | 40", "b|2.5|55"]
    for bars in itertools.product(["{}", "| {} |", "{} |"], repeat=3):
        text = "\n".join(map(str.format, [*bars, "|{}"], lines))
        for columns in (None, "error,ms", [1, 2]):
            (found,) = read(text, columns)
            assert (found.points.tolist(), found.labels) == (POINTS, ["a", "b"])


@pytest.mark.parametrize(
    "value",
    [
        *("**3.1**", "__3.1__", "*3.1*", "***3.1***", "`3.1`", "<b>3.1</b>", "<u>**3.1**</u>"),
        *("[3.1](https://example.org/a_(b)_c)", "3.1[^2]", "3.1<sup>†</sup>", "3\\.1", "$3.1$"),
        *("3.1 ± 0.2", "**3.1** ± 0.2", "3.1&plusmn;0.2", "3.1 +/- .2", "3.1 (±0.2)", "3.1 (0.2)"),
        *("3.1<sub>±0.2</sub>", "3.1<br>±2e-1", "$\\mathbf{3.1} \\pm 0.2$", "3.1 $\\pm$ 0.2"),
        *("3.1 <!-- 9 -->", "3.1&nbsp;", "3.1 ![ok](badge.svg)"),
    ],
)
def test_a_value_is_what_a_reader_sees(read, value):
    assert lists(read(table(value))) == [POINTS]


@pytest.mark.parametrize("value", ["10<sup>3</sup>", "3<br>1", "(3.1 ± 0.2)e-3", "3.1 / 2.9"])
def test_what_is_no_single_number_is_refused(read, value):
    with pytest.raises(hssp.InputError, match="line 3, column 2"):
        read(table(value), "error,ms")


@pytest.mark.parametrize(
    "label, seen",
    [
        ("[**Net**-2](x.md)", "Net-2"),
        ("a \\| b", "a | b"),
        ("`x_*y*`", "x_*y*"),
        ("res_net_50", "res_net_50"),
        ('5" disk', '5" disk'),
        ("# 1", "# 1"),
        ("![Net](logo.png)", "Net"),
    ],
)
def test_a_label_is_what_a_reader_sees(read, label, seen):
    assert read(table(label=label))[0].labels == [seen, "b"]


@pytest.mark.parametrize(
    "page",
    [
        "# Title\n\nWe ran 3 models, 10 times.\n\n{}\nSee `a | b`.\n",
        "Results:\n{}*Measured in 2024*\n",
        "| option | meaning |\n|-|-|\n| a | b |\n\n{}",
        "```\n| x | y |\n|--|--|\n| 1 | 2 |\n```\n{}",
        "<!--\n| x | y |\n|--|--|\n| 1 | 2 |\n-->\n{}",
        "```markdown\n{}```\n",
    ],
)
def test_the_table_is_found_in_its_page(read, page):
    assert lists(read(page.format(table()))) == [POINTS]


def test_a_table_goes_on_past_blank_lines_and_its_own_header(read):
    assert lists(read(table().replace("| b", "\n| b"))) == [POINTS]
    assert lists(read(table() + "\n" + table())) == lists(read(table() * 2)) == [POINTS * 2]
    assert lists(read("".join(f"> {line}\n" for line in table().splitlines()))) == [POINTS]


def test_of_several_tables_one_is_chosen_by_heading_or_position(read):
    page = f"## Small\n{table('9')}\n## Large\n{table()}"
    with pytest.raises(hssp.InputError, match="2 tables.*'Small', 'Large'"):
        read(page)
    assert lists(read(page, sheet="large")) == lists(read(page, sheet=1)) == [POINTS]


@pytest.mark.parametrize(
    "text, message",
    [
        (table().replace("55 |", "55 | 7 |"), "line 4 has more cells than the header"),
        (table() + "A note.\n| c | 1 | 2 |\n", "line 6 has numbers, but is not in the table"),
        (table("~~3.1~~"), "line 3 has text that is struck out"),
    ],
)
def test_what_may_surprise_is_said_aloud(read, text, message):
    with pytest.warns(UserWarning, match=message):
        assert lists(read(text)) == [POINTS]


def test_a_short_row_lacks_its_last_values(read):
    with pytest.raises(hssp.InputError, match="line 5, column 3.*empty"):
        read(table() + "| c | 1 |\n")


def test_dashes_between_bars_may_be_missing_values(read):
    with pytest.raises(hssp.InputError, match="line 3, column 1.*'-' is not a number"):
        read("f|g\n1|2\n-|-\n3|4\n")


def test_without_a_rule_outer_bars_on_the_header_alone_are_refused(read):
    with pytest.raises(hssp.InputError, match="line 2.*the header has"):
        read("| a | f | g | h | i |\nx | 1 | 4 | 3 | 5\ny | 2 | 2 | 3 | 5\n", "f,g")
