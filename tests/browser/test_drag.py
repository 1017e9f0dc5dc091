"""What is drawn while a slider is held, also over a slow link."""

import time

import pytest

from tests.browser.curves import shows

pytestmark = pytest.mark.webgl

TOP = "path => path.getBBox().y"
TIME_END = "plot.layout.xaxis.range[1]"


def hold_requests(page):
    """Requests wait in the list that is returned, until `answer` lets them through."""
    waiting = []
    page.route("**/_lane/*", lambda route: waiting.append(route))
    return waiting


def answer(route):
    # A long trip, of which the server took little, lets the page send more than one.
    response = route.fetch()
    route.fulfill(response=response, headers=response.headers | {"server-timing": "app;dur=1"})


def move_slowly(page, waiting, xs, y):
    """Have each move answered late. The page goes by the shortest of the last three trips."""
    for x in xs:
        page.mouse.move(x, y)
        while not waiting:
            page.wait_for_timeout(20)
        page.wait_for_timeout(300)
        answer(waiting.pop())
    page.wait_for_timeout(300)


def move_unanswered(page, waiting, xs, y):
    for x in xs:
        count = len(waiting)
        page.mouse.move(x, y)
        for _ in range(250):
            if len(waiting) == count:
                page.wait_for_timeout(20)
        assert len(waiting) == count + 1


def patches_drawn(dashboard):
    return len(dashboard.traces("sphere")["Patches"]["meta"]["caps"]["theta"])


def test_plots_move_during_a_drag_over_a_slow_link_and_end_on_the_last_value(dashboard):
    page = dashboard.open().page
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 100, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    entries = page.evaluate("history.length")
    x, y = dashboard.grab("r_0")
    heights, ends = set(), {dashboard.plot("rate", TIME_END)}
    for step in range(1, 200):
        page.mouse.move(x + 20 + 6 * (step % 20), y)
        heights.add(dashboard.plot("rate", "Math.max(...plot.data[0].y)"))
        ends.add(dashboard.plot("rate", TIME_END))
        if len(heights) > 4:
            break
        time.sleep(0.02)
    page.mouse.move(x + 100, y)
    page.mouse.up()
    dashboard.settle()
    assert len(heights) > 4 and len(ends) == 1
    assert shows(dashboard, r_0=float(page.input_value("#r_0")))
    assert dashboard.setting("r_0") == page.input_value("#r_0")
    assert dashboard.plot("rate", TIME_END) > max(ends)
    assert page.evaluate("history.length") == entries
    network.detach()


@pytest.mark.webgl(False)
def test_key_figures_stay_apart_during_a_drag(dashboard):
    page = dashboard.page
    page.set_viewport_size({"width": 1280, "height": 720})
    x, y = dashboard.open("N_sigma=10000").grab("N_p")
    page.mouse.move(x + 20, y)
    page.wait_for_selector("[data-dragging]", state="attached")
    ink = """(cell) => {
      const range = new Range();
      range.selectNodeContents(cell);
      return range.getBoundingClientRect().toJSON();
    }"""
    left, right = (page.locator(f"#PTFR-best_{x}").evaluate(ink) for x in ("threshold", "ber"))
    assert "10⁻⁶¹" in page.inner_text("#PTFR-best_ber") and right["left"] - left["right"] > 5


def test_a_drag_moves_the_curves_in_place_to_where_a_redraw_puts_them(dashboard):
    page = dashboard.open().page
    plot, curve = page.locator("#rate .js-plotly-plot"), page.locator("#rate .js-line").nth(2)
    plot.evaluate("plot => { window.redraws = 0; plot.on('plotly_react', () => redraws++); }")
    before = curve.bounding_box()
    x, y = dashboard.grab("k_f")
    page.mouse.move(x - 60, y, steps=3)
    dashboard.settle()
    moved = curve.evaluate(TOP)
    assert curve.bounding_box() != before and page.evaluate("redraws") == 0
    plot.evaluate("plot => Plotly.redraw(plot).then(() => null)")
    assert curve.evaluate(TOP) == pytest.approx(moved, abs=0.02)
    page.mouse.up()
    dashboard.settle()
    assert page.evaluate("redraws") == 1


@pytest.mark.parametrize(("onward", "last"), [((50, 80, 40), 40), ((50, 80), 10)])
def test_overlapping_answers_that_come_out_of_order_end_on_the_last_value(dashboard, onward, last):
    page = dashboard.open().page
    waiting, (x, y) = hold_requests(page), dashboard.grab("N_p")
    move_slowly(page, waiting, (x + 10, x + 20, x + 30), y)
    move_unanswered(page, waiting, [x + step for step in onward], y)
    page.mouse.move(x + last, y)  # it stays, or turns back to a known answer
    answer(waiting.pop(1))
    while waiting:
        answer(waiting.pop(0))
    page.unroute("**/_lane/*")
    page.mouse.up()
    N_p = int(dashboard.settle().page.input_value("#N_p"))
    assert shows(dashboard, N_p=N_p) and page.locator("#sphere .sketch").count() == 0
    assert patches_drawn(dashboard) == N_p


def test_a_hand_that_turns_back_needs_no_server(dashboard):
    page = dashboard.open().page
    x, y = dashboard.grab("N_p")
    for step in (10, 20, 30, 40):
        page.mouse.move(x + step, y)
        dashboard.settle()
    waiting = hold_requests(page)
    for step in (20, 10, 30):
        page.mouse.move(x + step, y)
        page.wait_for_timeout(100)
        assert not waiting
        N_p = int(dashboard.settle().page.input_value("#N_p"))
        assert shows(dashboard, N_p=N_p)
    page.unroute("**/_lane/*")
    page.mouse.up()
    assert patches_drawn(dashboard.settle()) == N_p


def test_an_answer_without_the_picture_is_not_reused_once_that_has_changed(dashboard):
    dashboard.open("N_p=12").grab("k_d")
    for changes, picture in (({"k_d": "2"}, False), ({"N_p": "20"}, True), ({"N_p": "12"}, True)):
        with dashboard.page.expect_response("**/_lane/explore", timeout=10_000) as reply:
            dashboard.call("shared/settings", "changeSettings", changes)
        assert ("sphere" in reply.value.json()["props"]) == picture
        dashboard.settle()


def test_a_known_answer_waits_for_those_in_flight(dashboard):
    page = dashboard.open().page
    waiting, (x, y) = hold_requests(page), dashboard.grab("N_p")
    move_slowly(page, waiting, (x + 10, x + 20, x + 30), y)
    shown = int(page.input_value("#N_p"))
    move_unanswered(page, waiting, (x + 50, x + 80), y)
    page.mouse.move(x + 10, y)
    page.wait_for_timeout(300)
    assert shows(dashboard, N_p=shown) and len(waiting) == 2
    while waiting:
        answer(waiting.pop(0))
    assert shows(dashboard.settle(), N_p=int(page.input_value("#N_p")))
