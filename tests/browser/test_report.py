"""The report in a headless Chromium, from a file and with the network off."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import hssp
from hssp.shortlist.report.page import Part, write_report
from scripts.browser import LAPTOP, PHONE, blank_page, chromium, show
from tests.oracles import front

pytestmark = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")

MARKUP = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror='window.ran=1'>",
    '<a href="#x">a</a><br>&amp;',
    "<!-- {{ 1 }} %{x} $\\alpha$ 设计",
]
# Where the plot has drawn a row, in the window's pixels.
PLACE_OF = """([selector, place]) => {
    const plot = document.querySelector(selector), frame = plot.getBoundingClientRect();
    const hovered = plot.data.filter((trace) => trace.hoverinfo === "text");
    const trace = hovered.findLast((one) => one.customdata?.includes(place));
    const pixel = (side) => {
        const axis = plot._fullLayout[(trace[side + "axis"] ?? side).replace(side, side + "axis")];
        const at = trace.customdata.indexOf(place) + (trace.mode === "lines");
        return axis._offset + axis.d2p(trace[side][at]);
    };
    return [frame.left + pixel("x"), frame.top + pixel("y")];
}"""
MARKED = """(selector) => document.querySelector(selector).data.at(-1).x.length > 0"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def opened(browser, tmp_path):
    """Open the report of some explanations, and fail on any error or any request of the page."""

    @contextmanager
    def opening(*parts, viewport=LAPTOP, title=None):
        write_report(path := tmp_path / "report.html", parts, title)
        faults = []
        with blank_page(browser, viewport) as page:
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            page.on("request", lambda one: one.url == path.as_uri() or faults.append(one.url))
            show(page, path)
            yield page
        assert faults == []

    return opening


def explained(n, d, k, **more):
    points = front(n, d)
    more = {"labels": [f"design {row}" for row in range(n)], "time_limit": 0.5} | more
    return hssp.explain(points, hssp.solve(points, k, 1.1, method="greedy"), **more)


def point_at(page, selector, place):
    page.locator(selector).scroll_into_view_if_needed()
    page.mouse.move(*page.evaluate(PLACE_OF, [selector, place]), steps=2)


@pytest.mark.parametrize("d", [2, 3, 5])
def test_the_table_and_the_plots_highlight_each_other(opened, d):
    why = explained(12, d, 3)
    ordered = why.table.sort_values("order")
    with opened(Part(why)) as page:
        expect(page.locator("h1")).to_contain_text(f"cover {100 * why.share:.1f}%")
        assert not page.evaluate(MARKED, ".front")
        page.locator(".chosen tbody tr").nth(1).hover()
        for selector in (".front", ".shares"):
            page.wait_for_function(MARKED, arg=selector)
        expect(page.locator(".members")).to_contain_text(f"{ordered.index[1]} stands for itself")
        for selector, place in ((".front", 2), (".shares", 0)):
            point_at(page, selector, place)
            expect(page.locator(f"{selector} .hovertext")).to_contain_text(ordered.index[place])
            expect(page.locator("tr.active bdi")).to_have_text(ordered.index[place])
        other = min(set(range(12)) - set(ordered["row"]))
        point_at(page, ".front", 3)
        expect(page.locator(".front .hovertext")).to_contain_text(f"design {other}represented")
        expect(page.locator("tr.active bdi")).to_have_text(f"design {why.representative[other]}")


@pytest.mark.parametrize("d", [2, 4])
def test_labels_stay_text(opened, d):
    why = explained(4, d, 4, labels=MARKUP, columns=MARKUP[:d])
    with opened(Part(why, [(MARKUP[3], MARKUP)]), title=MARKUP[0]) as page:
        assert page.title() == MARKUP[0]
        ordered = why.table.sort_values("order").index.tolist()
        assert page.locator(".chosen tbody bdi").all_text_contents() == ordered
        for place, label in enumerate(ordered):
            point_at(page, ".front", place)
            expect(page.locator(".front .hovertext")).to_contain_text(label)
            expect(page.locator(".members")).to_contain_text(label)
        assert page.locator("main img, main a").count() == 0
        assert page.evaluate("window.ran") is None


@pytest.mark.parametrize("d", [1, 3, 15])
def test_a_phone_needs_no_scrolling_sideways_and_a_tap_holds_a_row(opened, d):
    with opened(Part(explained(30, d, 3, labels=["x" * 90] * 30)), viewport=PHONE) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        page.locator(".chosen tbody th").first.tap()
        page.wait_for_function(MARKED, arg=".front")


def test_many_rows_are_thinned_and_the_page_says_so(opened):
    with opened(Part(explained(30_000, 4, 5))) as page:
        expect(page.locator("main")).to_contain_text("sample of 10,000 of the 29,995 others")
        assert page.evaluate("shortlists[0].data.rows.length") == 10_005


def test_every_part_and_view_can_be_opened(opened):
    parts = Part(explained(9, 4, 2), name="four"), Part(explained(9, 3, 3), name="three")
    with opened(*parts) as page:
        page.get_by_role("button", name="Two at a time").click()
        page.get_by_label("across").select_option("objective 4")
        expect(page.locator(".front .xtitle")).to_have_text("objective 4 (lower is better)")
        page.get_by_role("button", name="three").click()
        page.wait_for_selector("body[data-drawn='1']")
        expect(page.locator("h1:visible")).to_contain_text("These 3 rows")
        page.get_by_role("button", name="In space").click()
        expect(page.locator(".front:visible #scene canvas")).to_be_visible(timeout=60_000)
