"""The report: as a page, and its figures alone as one picture."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from textwrap import fill
from typing import NamedTuple

from matplotlib.axes import Axes

from cpsched.exports import calendar, charts, floors, markup, page_tables, scripts, timelines
from cpsched.exports.drawing import Tooltips, as_png, as_svg, clean, flatten_crowds, new_figure, style
from cpsched.exports.markup import Markup, tag
from cpsched.exports.scene import Scene
from cpsched.exports.view import View
from cpsched.terminal.result import sweep_rows
from routing.search.lns.result import Result
from scheduling.model.words import counted

_NOTES = "Assumed or not read"
_SKETCHED = "Where no time was given, the timelines show the earliest, as if no deadline or door counted."


class Panel(NamedTuple):
    title: str
    height: float  # inches
    draw: Callable[[Axes, Tooltips], None]
    chart: str | None = None  # that replaces it where scripts run


def page(path: Path, view: View) -> dict[Path, bytes]:
    verdict, left_out = view.verdict, view.plan.left_out if view.plan else {}
    partly = f" It leaves out {counted(len(left_out), 'order')}." * bool(left_out)
    headline = "Partial plan" if left_out and verdict.status == "feasible" else verdict.status.capitalize()
    headline = "Plan with lateness" if view.accepts_lateness else headline
    sketched = verdict.status != "feasible" and timelines.has_times(view.vehicles) and not view.usage
    status = "unknown" if headline in ("Partial plan", "Plan with lateness") else verdict.status
    scene = Scene(view)
    content = markup.document(
        view.title,
        tag("p", tag("b", f"{headline}. "), verdict.summary, partly, class_=f"status {status}"),
        tag("div", markup.table((), view.facts.items()), class_="facts") if view.facts else None,
        markup.bullets(_NOTES, view.notes),
        markup.bullets("Changes", (f"{task}: {change}" for task, change in view.changes.items())),
        markup.bullets("Left out", [*(f"{order}: {reason}" for order, reason in left_out.items()), *view.skipped]),
        markup.bullets("Broken as given", (finding.message for finding in verdict.violations)),
        markup.bullets("Late", (finding.message for finding in verdict.late)),
        markup.bullets("These cannot all hold", (finding.message for finding in verdict.conflict)),
        markup.bullets("Any one of these makes it work", (repair.message for repair in verdict.repairs)),
        tag("p", _SKETCHED) if sketched else None,
        *figures(list(_panels(view))),
        page_tables.totals(view, scene),
        *(page_tables.sheets(view, scene) if verdict.status == "feasible" else ()),
        scripts.data(scene.as_data()),
        scripts=scripts.code(),
    )
    return {path: content}


def picture(path: Path, view: View) -> dict[Path, bytes]:
    trouble = f": {view.verdict.status}. {view.verdict.summary}" * (view.verdict.status != "feasible")
    trouble = f". {view.verdict.summary}" if view.accepts_lateness else trouble
    return {path: stacked(path, view.title + trouble, list(_panels(view)))}


def sweep_report(path: Path, title: str, results: Mapping[str, Result], what: str, notes: Sequence[str] = ()) -> bytes:
    costs = {doors: result.cost for doors, result in results.items()}
    panels = [Panel(f"Cost by the number of {what}", 4.0, lambda axes, _: charts.draw_sweep(axes, costs, what))]
    if path.suffix.lower() in (".png", ".svg"):
        return stacked(path, title, panels)
    columns, *rows = sweep_rows(results, what)
    return markup.document(title, markup.bullets(_NOTES, notes), *figures(panels), markup.table(columns, rows))


def _panels(view: View) -> Iterator[Panel]:
    if view.usage:
        yield Panel("Vehicles and tools by day", calendar.height_for(view), partial(calendar.draw_usage, view))
    day, shown = calendar.one_day(view) if view.usage else ("", view)
    if charts.points_of(view.network, charts.places_in(shown))[0]:
        yield Panel(f"Routes{day}", 5.6, partial(charts.draw_map, shown), "map")
    if timelines.has_times(view.vehicles) and not view.usage:
        yield Panel("Vehicles", timelines.height_for(view.vehicles), partial(timelines.draw_vehicles, view), "vehicles")
    if any(view.journeys.values()):
        height = timelines.height_for(view.journeys, 1.7)
        yield Panel("Bodies", height, partial(timelines.draw_journeys, view), "bodies")
    if timelines.has_times(view.lanes):
        doors = any(bar.activity.at_door for bars in view.lanes.values() for bar in bars)
        title = "Doors and transfers" if doors else "Transfers and resources" if view.handovers else "Resources"
        yield Panel(title, timelines.height_for(view.lanes) + 0.4, partial(timelines.draw_lanes, view), "lanes")
    if stowed := view.verdict._stowed:
        rows, first = floors.FloorRows(stowed), f": the first {floors.MOST_FLOORS}" * (len(stowed) > floors.MOST_FLOORS)
        yield Panel(f"Load plans{first}", rows.height, rows.draw)
    if view.history:
        yield Panel("Cost during the search", 2.6, lambda axes, _: charts.draw_history(axes, view.history))


def figures(panels: list[Panel]) -> Iterator[Markup]:
    for panel in panels:
        with style(panel.title):
            figure, tips = new_figure(panel.height), Tooltips()
            panel.draw(figure.add_subplot(), tips)
            flatten_crowds(figure)
            svg = as_svg(figure, tips)
        yield markup.figure(panel.title, svg, panel.chart)


def stacked(path: Path, title: str, panels: list[Panel]) -> bytes:
    with style():
        figure, tips = new_figure(0.5 + sum(panel.height + 0.2 for panel in panels)), Tooltips()
        figure.suptitle(fill(clean(title), 110, max_lines=3), x=0.01, ha="left", fontsize=11, fontweight="bold")
        heights = [panel.height for panel in panels]
        parts = figure.subfigures(len(panels), squeeze=False, height_ratios=heights).flat if panels else ()
        for panel, part in zip(panels, parts, strict=True):
            panel.draw(axes := part.add_subplot(), tips)
            axes.set_title(panel.title)
        return as_png(figure) if path.suffix.lower() == ".png" else as_svg(figure, tips).encode()
