"""The report as a dispatcher uses it: clicking, searching and zooming."""

import json
from dataclasses import replace

import pytest

import cpsched
from cpsched import Resource, Route, Schedule, Task
from cpsched.exports import write_view
from cpsched.exports.drawing import CHANGE
from cpsched.exports.view import plan_view
from tests.cpsched.conftest import SAMPLES
from tests.cpsched.exports.browser import chromium, figure, labels, layer, opened, search, settle
from tests.cpsched.rich_days import DOCK_DAY, DOCK_PLAN

HOSTILE = {  # by the name that it replaces
    "a": "</script><img src=x onerror=alert(1)>",
    "reefer": "<a href='//x'>y</a>",
    "D2": "<b>&amp;%{x}<br>",
    "east": "<!--<script>$x$",
    "trunk in": "__proto__",
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return cpsched.export(tmp_path_factory.mktemp("report") / "day.html", DOCK_DAY, DOCK_PLAN)[0]


def chart(page, name):
    return page.locator(f"[data-chart={name}]")


def transfers(page):
    return len(layer(page, "lanes", "transfers"))


def chosen(page):
    settle(page)
    return page.locator("#chosen h2 span").all_text_contents()


def lit(page, where):
    return [text.split("\t") for text in page.locator(f"{where} tr.lit").all_inner_texts()]


def point_at(page, name, x, y):
    """In the chart's own units, by where Bokeh paints them."""
    chart(page, name).locator(".plot").scroll_into_view_if_needed()
    scaled = f"[view.el.getBoundingClientRect(), view.frame.x_scale.compute({x}), view.frame.y_scale.compute({y})]"
    box, across, down = figure(page, name, f"(view => {scaled})(Bokeh.index.get_one(figure))")
    page.mouse.move(box["x"] + across, box["y"] + down)


def click(page, name, x, y):
    point_at(page, name, x, y)
    page.mouse.down()
    page.mouse.up()


def label_at(page, name, text):
    return next((label["x"], label["y"]) for label in layer(page, name, "labels") if label["text"] == text)


def drag(page, across, down):
    box = page.locator(".plot:hover").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=4)
    page.mouse.up()


def test_a_choice_shows_everywhere_and_only_then_do_its_transfers(browser, report):
    with opened(browser, report) as page:
        assert (page.locator("figure:visible").count(), transfers(page)) == (0, 0)
        assert {"reefer", "van 1", "trunk in"} <= set(labels(page, "lanes"))
        assert {"a", "c", "d"} <= set(labels(page, "vehicles"))

        chart(page, "vehicles").get_by_role("button", name="van 1").click()
        assert (chosen(page), transfers(page)) == (["van 1", "vehicle"], 2)
        assert labels(page, "map") == ["2, 4: dock", "1: south", "3: north"]
        northwards = [arrow["ys"][1] > arrow["ys"][0] for arrow in layer(page, "map", "arrows")]
        assert northwards == [False, True, True, False]
        assert [row[0] for row in lit(page, "#totals")] == ["van 1"]
        assert "a" not in labels(page, "vehicles")

        chart(page, "lanes").get_by_role("button", name="door North").click()
        assert chosen(page) == ["door North", "door"]
        assert page.locator("details.lit > summary").last.text_content() == "North"

        page.keyboard.press("Escape")
        assert (chosen(page), transfers(page), page.locator(".lit").count()) == ([], 0, 0)


def test_an_order_is_found_and_followed(browser, report):
    with opened(browser, report) as page:
        search(page, "order D")
        assert (chosen(page), transfers(page), set(labels(page, "map"))) == (
            ["d", "order"],
            1,
            {"south", "dock", "east"},
        )
        rows = page.locator(".sheet").first.locator("tr.lit:visible td:nth-child(-n+2)").all_text_contents()
        assert rows == ["reload", "d", "deliver", "d", "pickup", "d", "unload", "d"]
        assert "6 pallets, 2500 kg" in page.locator("#chosen").text_content()
        search(page, "e")
        assert "Left out" in page.locator("#chosen").text_content()
        search(page, "no such thing")
        assert page.locator("#found").text_content() == "Nothing has this name."


def test_shapes_are_clicked_charts_zoomed_and_totals_sorted(browser, report):
    def view(name):
        first, last = figure(page, name, "[figure.x_range.start, figure.x_range.end]")
        return first, last - first

    with opened(browser, report) as page:
        click(page, "lanes", *label_at(page, "lanes", "trunk in"))
        assert chosen(page) == ["trunk in", "appointment"]
        page.keyboard.press("Escape")
        click(page, "map", 70, 0)
        assert chosen(page) == ["reefer", "vehicle"]
        click(page, "map", 0, -20.6)
        assert chosen(page) == ["d", "order"]
        page.keyboard.press("Escape")
        for name, inside in (("map", (60, 5)), ("vehicles", (600, 0))):
            whole = view(name)
            point_at(page, name, *inside)
            drag(page, 0.7, 0.7)
            assert (zoomed := view(name))[1] < whole[1] / 2
            page.keyboard.down("Shift")
            drag(page, 0.3, 0.7)
            page.keyboard.up("Shift")
            assert (view(name)[0] > zoomed[0], view(name)[1]) == (True, pytest.approx(zoomed[1]))
            chart(page, name).get_by_role("button", name="Zoom out").click()
            assert view(name)[1] == pytest.approx(2 * zoomed[1])
            chart(page, name).get_by_role("button", name="Show all").click()
            assert view(name) == pytest.approx(whole)
        for expected in (["reefer", "van 1", "All 2"], ["van 1", "reefer", "All 2"]):
            page.get_by_role("button", name="Distance (map units)").click()
            assert page.locator("#totals td:first-child").all_text_contents() == expected


def test_without_scripts_and_on_paper_the_figures_remain(browser, report):
    with opened(browser, report, scripts=False) as page:
        assert (page.locator("figure svg:visible").count(), page.locator("aside").count()) == (3, 0)
    with opened(browser, report) as page:
        page.emulate_media(media="print")
        assert (page.locator("figure svg:visible").count(), page.locator(".chart:visible").count()) == (3, 0)


def test_hostile_names_stay_text(browser, tmp_path):
    def renamed(document):
        cpsched.write(document, path := tmp_path / "file.json")
        text = path.read_text()
        for old, new in HOSTILE.items():
            text = text.replace(json.dumps(old), json.dumps(new))
        path.write_text(text)
        return cpsched.read(path)

    cpsched.export(tmp_path / "odd.html", replace(renamed(DOCK_DAY), name=HOSTILE["a"]), renamed(DOCK_PLAN))
    with opened(browser, tmp_path / "odd.html") as page:
        assert (page.title(), HOSTILE["east"] in labels(page, "map")) == (HOSTILE["a"], True)
        assert {HOSTILE["reefer"], HOSTILE["trunk in"]} <= set(labels(page, "lanes"))
        bar = layer(page, "vehicles", "boxes")[0]
        point_at(page, "vehicles", (bar["left"] + bar["right"]) / 2, bar["top"] + 0.2)
        assert f"{HOSTILE['reefer']}: pickup {HOSTILE['a']}" in page.locator(".tip:visible").text_content()
        for name in HOSTILE.values():
            search(page, name)
            assert chosen(page)[0].removeprefix("door ") == name
            assert page.locator("body :is(img, a, br, b:not(.status b), script:not(#scene))").count() == 0


def test_a_row_out_of_sight_comes_up_with_its_fault(browser, tmp_path):
    tasks = [Task(f"load {number}", 10) for number in range(60)] + [Task(name, 15, latest=5) for name in "AB"]
    routes = [Route("truck", ["load 0", "load 1"], [5]), Route("idle", [])]
    schedule = Schedule(tasks, routes, [Resource("door", 1, ["A", "B"])])
    with opened(browser, cpsched.export(tmp_path / "late.html", schedule)[0]) as page:
        assert ("load 1" in labels(page, "vehicles"), "B" in labels(page, "vehicles")) == (True, False)
        search(page, "B")
        assert (labels(page, "vehicles"), page.locator("#chosen .blamed").count()) == (["B"], 1)
        assert {"at fault", "latest start"} <= set(chart(page, "vehicles").locator(".key").all_text_contents())


@pytest.mark.parametrize("kind", ["equipment", "longhaul", "swapbody"])
def test_days_long_hauls_and_bodies_come_alive(browser, kind, tmp_path):
    problem, plan = (cpsched.read(SAMPLES / f"{what}-1-{kind}.json") for what in ("problem", "plan"))
    with opened(browser, cpsched.export(tmp_path / "plan.html", problem, plan)[0]) as page:
        assert page.locator(".plot .bk-Figure").count() == page.locator("[data-chart]").count() > 0
        page.locator("#totals td button").first.click()
        assert chosen(page) == [plan.routes[0].vehicle, "vehicle"]
        assert any("1" in label.partition(":")[0] for label in labels(page, "map"))


def test_a_replanned_day_shows_the_time_and_the_changes(browser, tmp_path):
    view = plan_view(DOCK_DAY, DOCK_PLAN, cpsched.check(DOCK_DAY, DOCK_PLAN))
    write_view(path := tmp_path / "day.html", replace(view, now=0.0, changes={"deliver d": "was on <b>van 1"}))
    with opened(browser, path) as page:
        assert page.locator("main li").all_text_contents()[0] == "deliver d: was on <b>van 1"
        drawn = chart(page, "vehicles").locator("figure text").all_text_contents()
        assert {"now", "changed"} <= set(drawn)
        for name in ("vehicles", "lanes"):
            assert [line["xs"] for line in layer(page, name, "dashes")] == [[0, 0]]
            assert figure(page, name, "figure.x_range.start") < 0
        [bar] = (bar for bar in layer(page, "vehicles", "boxes") if bar["line_color"] == CHANGE)
        assert bar["left"] == pytest.approx(view.verdict.times["deliver d"], abs=0.001)
        search(page, "d")
        assert "was on <b>van 1" in page.locator("#chosen").text_content()
