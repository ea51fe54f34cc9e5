"""Two small days that use what a classic problem lacks, each with a plan that has no times."""

import csv
from pathlib import Path

import cpsched
from cpsched import Appointment, Break, Dock, Door, Handling, Network, Place, Plan, PlanRoute, Stop, Vehicle, Visit

REMARK = '=HYPERLINK("x"); <b>ring</b>,\ntwice'
NETWORK = Network(
    [
        Place("dock", 0, 0),
        Place("west", -20.3, 0),
        Place("south", 0, -20.6),
        Place("east", 130.2, 0),
        Place("north", 0, 30.4),
    ]
)
LUNCH = [Break(30, earliest=540, latest=560)]
DOCK = Dock(
    "dock",
    doors=[  # whose ids are not their numbers
        Door("D2", skills=["chilled"], changeover=5),
        Door("D1", open=[(330, 480), (500, 900)]),
        Door("North", ops=["reload"]),
    ],
    unload=Handling(5, {"pallets": 2.1}),
    reload=Handling(5, {"pallets": 2.1}),
    appointments=[
        Appointment("trunk in", "unload", 30, earliest=330.4, latest=360, door="D1", requests=["c"]),
        Appointment("trunk out", "reload", 20, earliest=600, latest=660, door="North", requests=["b"]),
    ],
)
WEST = Visit("west", earliest=360, latest=420, setup=10, service=2)
DOCK_DAY = cpsched.CrossDockProblem(
    clock="24h",
    vehicles=[
        Vehicle("reefer", capacity={"pallets": 20, "kg": 9000}, earliest=300, time_cost=0.5, breaks=LUNCH),
        Vehicle("van", count=2, capacity={"pallets": 10}, earliest=300, fixed_cost=40, time_cost=0.3, max_duration=400),
    ],
    dock=DOCK,
    requests=[
        cpsched.Request("a", {"pallets": 3, "kg": 900}, WEST, Visit("east", setup=5, service=3), remarks=REMARK),
        cpsched.Request("b", {"pallets": 4, "kg": 100}, WEST, remarks="fragile"),
        cpsched.Request(
            "c", {"pallets": 5}, None, [Visit("north", latest=200), Visit("north", earliest=520, latest=600, service=4)]
        ),
        cpsched.Request(
            "d",
            {"pallets": 6, "kg": 2500},
            Visit("south", earliest=380, latest=400, service=10),
            Visit("east", setup=5, service=3),
            door_skills=["chilled"],
        ),
        cpsched.Request("e", {"pallets": 1}, Visit("east", latest=100), Visit("north"), penalty=7),
    ],
    network=NETWORK,
)
DOCK_PLAN = Plan(
    routes=[
        PlanRoute("reefer", [Stop("pickup", "a"), Stop("pickup", "b"), Stop("deliver", "a"), Stop("deliver", "d")]),
        PlanRoute("van 1", [Stop("pickup", "d"), Stop("deliver", "c", site=2)]),
    ]
)
APPOINTMENTS_ALONE = cpsched.CrossDockProblem(
    clock="24h",
    dock=Dock(
        "dock",
        doors=DOCK.doors,
        appointments=[Appointment(name, "unload", 45, earliest=400, latest=460) for name in ("Acme", "Bolt", "Core")],
    ),
    network=NETWORK,
)
GENERAL_DAY = cpsched.GeneralProblem(
    clock="24h",
    vehicles=[Vehicle("van", "dock", capacity={"pallets": 10, "kg": 900}, earliest=300, time_cost=0.5, breaks=LUNCH)],
    orders=[
        cpsched.Order("a", {"pallets": 3, "kg": 500}, delivery=cpsched.Site("west", latest=470, setup=8, service=2)),
        cpsched.Order("b", {"pallets": 1, "kg": 50}, delivery=cpsched.Site("east", earliest=620), remarks=REMARK),
    ],
    network=NETWORK,
)
GENERAL_PLAN = Plan(kind="general", routes=[PlanRoute("van", [Stop("deliver", "a"), Stop("deliver", "b")])])


def rows_by_name(path):
    """Such as "pickup a", "break reefer" or "appointment trunk in"."""
    rows = csv.DictReader(Path(path).read_text("utf-8-sig").splitlines())
    return {f"{row['Operation']} {row['Order'] or row['Vehicle']}": row for row in rows}
