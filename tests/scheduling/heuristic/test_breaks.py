"""The placement of breaks and rests, against a driver who is followed minute by minute."""

import math
import random

import pytest

from scheduling.heuristic.breaks import Driver, add_step, new_duty_timer, pause_times, pauses_owed, place_breaks
from scheduling.model.breaks import Break, Rest


def random_duty(seed):
    """Steps as drive, earliest, latest and duration."""
    rng, time = random.Random(seed), 0
    steps = [(0, 0, rng.choice([3, 20]), 0)]
    for _ in range(rng.randint(1, 4)):
        drive, duration = rng.randint(0, 6), rng.randint(0, 3)
        opens = max(0, time + drive + rng.randint(-8, 5))
        steps.append((drive, opens, opens + rng.randint(4, 25), duration))
        time = max(time + drive, opens) + duration
    steps.append((rng.randint(0, 6), 0, 70, 0))
    breaks, opens = [], 0
    for _ in range(rng.choice([0, 1, 1, 2])):
        opens += rng.randint(0, 10)
        breaks.append(Break(rng.randint(1, 4), earliest=opens, latest=(opens := opens + rng.randint(1, 6))))
    return steps, Driver(breaks, Rest(rng.randint(4, 10), rng.randint(2, 4)) if rng.random() < 0.6 else None)


def shortest_duty(steps, driver):
    """Breadth-first over (minute, next step, drive left, driving since a rest, breaks settled)."""
    best, rest = math.inf, driver.rest or Rest(1000, 1)
    for leaves in range(steps[0][2] + 1):
        excused = frozenset(b for b in driver.breaks if leaves >= b.earliest + b.duration)
        seen = [(leaves, 1, steps[1][0], 0, excused)]
        known = set(seen)
        for time, index, left, driven, settled in seen:
            _, earliest, latest, duration = steps[index]
            if time > latest or time - leaves >= best:
                continue
            moves = [(time + 1, index, left, driven, settled), (time + rest.duration, index, left, 0, settled)]
            if left and driven < rest.after:
                moves.append((time + 1, index, left - 1, driven + 1, settled))
            for owed in (b for b in driver.breaks if b not in settled and b.earliest <= time <= b.latest):
                moves.append((time + owed.duration, index, left, driven, settled | {owed}))
                moves.append((time + max(owed.duration, rest.duration), index, left, 0, settled | {owed}))
            if not left and time >= earliest and index + 1 < len(steps):
                moves.append((time + duration, index + 1, steps[index + 1][0], driven, settled))
            elif not left and time >= earliest and all(b in settled or time <= b.latest for b in driver.breaks):
                best = time - leaves
            seen += [move for move in moves if move not in known and not known.add(move)]
    return best


def placed(steps, driver):
    timer = new_duty_timer([driver], len(steps))
    for step in steps:
        add_step(timer, *step)
    return timer, place_breaks(timer, timer.hours[0])


def assert_obeyed(steps, driver, starts, pauses):
    ends, rest, driven = [start + step[3] for start, step in zip(starts, steps, strict=True)], driver.rest, 0
    for index, (left, earliest, latest, _) in enumerate(steps[1:], 1):
        free = ends[index - 1]
        for _, start, end in (pause for pause in pauses if pause[0] == index):
            part = min(left, start - free, rest.after - driven if rest else math.inf)
            assert part >= -1e-6
            left, free, driven = left - part, end, 0 if rest and end - start >= rest.duration - 1e-6 else driven + part
        driven += left
        assert max(free + left, earliest) - 1e-6 <= starts[index] <= latest + 1e-6
        assert not rest or driven <= rest.after + 1e-6
    for b in driver.breaks:
        taken = any(b.earliest - 1e-6 <= s <= b.latest + 1e-6 and e - s >= b.duration - 1e-6 for _, s, e in pauses)
        assert taken or ends[-1] <= b.latest + 1e-6 or starts[0] >= b.earliest + b.duration - 1e-6


@pytest.mark.parametrize("late", [False, True])
def test_any_times_that_fit_the_folded_steps_leave_room_for_the_pauses(late):
    for seed in range(400):
        steps, driver = random_duty(seed)
        timer, duty = placed(steps, driver)
        if duty == math.inf:
            continue
        leaves = math.inf
        for step in timer.steps[::-1]:
            leaves = min(step.latest, leaves - step.duration) - step.gap
        starts, time = [], leaves if late else 0
        for step in timer.steps:
            starts.append(max(time + step.gap, step.earliest))
            time = starts[-1] + step.duration
        assert_obeyed(steps, driver, starts, list(pause_times(timer, starts + timer.steps.duration)))
        assert not late or starts[-1] - starts[0] == pytest.approx(duty)


def test_the_duty_is_nearly_always_the_shortest_and_never_shorter():
    longer = 0
    for seed in range(150):
        steps, driver = random_duty(seed)
        (timer, duty), best = placed(steps, driver), shortest_duty(steps, driver)
        assert duty >= best - 1e-6
        longer += duty > best + 1e-6
        driving, work = sum(step[0] for step in steps), sum(step[3] for step in steps)
        first = timer.steps[0]
        assert (
            driving + work + pauses_owed(timer, timer.hours[0], driving, first.tail_latest, first.tail_finish) <= best
        )
    assert longer <= 2
