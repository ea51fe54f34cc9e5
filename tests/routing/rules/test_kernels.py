"""Each primitive in each kernel that has it: verification accepts the kernel's own times, doors and cost."""

from dataclasses import dataclass, replace

import pytest

import cpsched
from cpsched import Doors, InputError
from cpsched.generators import crossdock, general
from cpsched.rules import AtDoor, DoorLag, Gap, Hold, Resource, RouteSum, Rule, SameOrder, Select, Tariff, Wait
from tests.conftest import INSTANCES, solve


@dataclass
class Stated(Rule):
    """A function of the operations as a rule."""

    function: object
    name: str = "mine"

    def constraints(self, operations):
        return self.function(operations)


def drops(operations):
    return operations.select(op="deliver")[::2]


def work(operations):
    return operations.select(op=["unload", "reload"])


def rides(operations):
    return operations.pairs(Select("pickup"), Select("deliver"))[:4]


ANYWHERE = {
    "extra": lambda o: Resource(None, 1, drops(o), extra=[(300, 600, 1), (500, 700, 1)], changeover=3),
    "excess": lambda o: Resource(None, 0, drops(o), extra=[(400, 600, 1)], changeover=60, price=2),
    "tariff": lambda o: Tariff(drops(o), [(0, 560), (600, 800)], 0.1),
    "gap": lambda o: Gap(drops(o)[:3], drops(o)[2:6], min=15, back=4),
    "same order": lambda o: SameOrder(rides(o)),
    "hold": lambda o: Hold(*zip(*rides(o), strict=True), 2),
    "sum": lambda o: RouteSum(dict.fromkeys(drops(o), 1), max=2),
    "priced sum": lambda o: RouteSum(dict.fromkeys(drops(o), 1), max=1, price=3),
}
AT_DOORS = {
    "at door": lambda o: AtDoor(work(o)[:6], o.doors[:1]),
    "gap at a door": lambda o: Gap(work(o)[:12], min=9, same_door=True),
    "door lag": lambda o: DoorLag(o.pairs(Select("unload"), Select("reload")), {o.doors[0]: dict.fromkeys(o.doors, 7)}),
}
ON_EVENTS = {
    "wait": lambda o: Wait(drops(o), max=5, price=0.05),
    "driving": lambda o: RouteSum(dict.fromkeys(drops(o), 0), travel=1, max=200, price=0.1),
    "leaving": lambda o: Resource(None, 1, o.select(op="leave"), changeover=10),
}
PROBLEMS = {
    "classic": lambda: crossdock.generate(12, 2, doors=Doors(inbound=2, outbound=1)),
    "rich": lambda: crossdock.generate(12, 2, rich=True),
    "general": lambda: general.generate(14, 2),
    "swap bodies": lambda: cpsched.read(INSTANCES / "river-week.json"),
}


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *(("classic", name) for name in (*ANYWHERE, *AT_DOORS, *ON_EVENTS)),
        *(("rich", name) for name in (*ANYWHERE, *AT_DOORS)),
        *(("general", name) for name in ANYWHERE),
        *(("swap bodies", name) for name in ("excess", "tariff", "gap", "same order")),
    ],
)
def test_the_kernel_obeys_it(kind, name, recwarn):
    problem, rules = PROBLEMS[kind](), [Stated((ANYWHERE | AT_DOORS | ON_EVENTS)[name])]
    result = solve(problem, 2000, rules=rules)
    assert cpsched.check(problem, result.plan, rules=rules).cost == pytest.approx(result.cost)
    assert not recwarn.list


@pytest.mark.parametrize("name", ON_EVENTS)
def test_a_rich_day_obeys_rules_on_events_slowly_and_says_so(name):
    problem, rules = crossdock.generate(6, 2, rich=True), [Stated(ON_EVENTS[name])]
    with pytest.warns(RuntimeWarning, match="rule 'mine' is tested only on finished plans"):
        result = solve(problem, 100, rules=rules)
    assert cpsched.check(problem, result.plan, rules=rules).cost == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("function", "doors", "message"),
    [
        (AT_DOORS["gap at a door"], Doors(), "the dock needs named doors, or a count"),
        (lambda o: AtDoor(work(o), ["4"]), Doors(3), "there is no door '4'"),
        (lambda o: AtDoor(drops(o), ["1"]), Doors(3), "which is at none"),
        (lambda o: Resource(None, 1, work(o), open=[(0, 9)], resumable=True), Doors(), "only the tasks of a schedule"),
    ],
)
def test_what_cannot_be_honoured_is_refused(function, doors, message):
    problem = PROBLEMS["classic"]()
    with pytest.raises(InputError, match=f"rule 'mine': .*{message}"):
        solve(replace(problem, dock=replace(problem.dock, doors=doors)), rules=[Stated(function)])
