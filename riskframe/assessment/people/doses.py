"""The dose that somebody takes, stay by stay, and when it overcomes or kills them."""

import math

from riskframe.assessment.people import records as r
from riskframe.assessment.people.compiling import compiled
from riskframe.assessment.people.records import Household, Person, World
from riskframe.probability.distribution import Floats

# Assumed: how long the smoke that is in a room when its door is shut takes to thin by e.
_LINGERS_S = 600.0
_MATTERS = 0.2  # of somebody's tolerance: a smaller dose behind a moved door is only estimated


@compiled
def position(ticks_s: Floats, time_s: float) -> float:
    """A time as a tick and a fraction. Nothing changes past the last."""
    low, high = 0, ticks_s.size - 1
    if time_s >= ticks_s[high]:
        return high - 1e-12
    while high - low > 1:
        middle = (low + high) >> 1
        if ticks_s[middle] <= time_s:
            low = middle
        else:
            high = middle
    return float(low + max(time_s - ticks_s[low], 0.0) / (ticks_s[high] - ticks_s[low]))


@compiled
def air(w: World, person: Person, quantity: int, place: int) -> float:
    """In any place, at the start of the person's stay."""
    tick, run = int(person.since), person.run
    before, after = w.air[run, quantity, place, tick], w.air[run, quantity, place, tick + 1]
    return float(before + (person.since - tick) * (after - before))


@compiled
def _total(w: World, run: int, row: int, at: float, hazard: int) -> float:
    tick = int(at)
    before = w.doses[run, row, tick, hazard]
    return float(before + (at - tick) * (w.doses[run, row, tick + 1, hazard] - before))


@compiled
def _dose(w: World, person: Person, time_s: float, at: float, hazard: int) -> float:
    """By a time within the present stay. Between two places it is the worse one's."""
    run, since = person.run, person.since
    more = _total(w, run, person.row, at, hazard) - _total(w, run, person.row, since, hazard)
    if person.fades_s:
        faded = 1 - math.exp((person.since_s - time_s) / person.fades_s)
        more += w.held[person.number, hazard] * person.fades_s * faded
    other = person.other_row
    if other >= 0:
        beyond = _total(w, run, other, at, hazard) - _total(w, run, other, since, hazard)
        more = max(more, w.conducts[person.conduct].doorway_dose * beyond)
    return float(w.taken[person.number, hazard] + person.exposure * max(more, 0.0))


@compiled
def _harm(w: World, person: Person, time_s: float) -> float:
    """The worst dose, to set against their tolerance: of being overcome, and then of dying."""
    at, worst = position(w.ticks_s, time_s - person.shift_s), 0.0
    for hazard in range(w.lethal_multiples.size):
        dose = _dose(w, person, time_s, at, hazard)
        worst = max(worst, dose if person.conscious else dose / w.lethal_multiples[hazard])
    return worst


@compiled
def _falls_s(w: World, person: Person, until_s: float) -> float:
    early_s = person.since_s
    late_s = max(min(until_s, w.setup[0].horizon_s + person.shift_s), early_s)
    late = _harm(w, person, late_s)
    if late < person.tolerance or late <= 0:
        return math.inf
    early = _harm(w, person, early_s)
    if early >= person.tolerance:
        return early_s
    low, high = int(person.since), int(position(w.ticks_s, late_s - person.shift_s)) + 1
    while high - low > 1:
        middle = (low + high) >> 1
        time_s = w.ticks_s[middle] + person.shift_s
        harm = _harm(w, person, time_s)
        if harm < person.tolerance:
            low, early_s, early = middle, time_s, harm
        else:
            high, late_s, late = middle, time_s, harm
    return early_s + (late_s - early_s) * (person.tolerance - early) / (late - early)


@compiled
def settle(w: World, home: Household, person: Person, now_s: float) -> None:
    """Add the present stay to their dose."""
    if now_s <= person.since_s:
        return
    at = position(w.ticks_s, now_s - person.shift_s)
    for hazard in range(w.lethal_multiples.size):
        w.taken[person.number, hazard] = _dose(w, person, now_s, at, hazard)
        if person.fades_s:
            w.held[person.number, hazard] *= math.exp((person.since_s - now_s) / person.fades_s)
        if person.open_row >= 0 and not home.behind_moved:
            most = _total(w, person.run, person.open_row, at, hazard)
            most -= _total(w, person.run, person.open_row, person.since, hazard)
            home.behind_moved = most > _MATTERS * person.tolerance
    person.since_s, person.since = now_s, at
    if air(w, person, r.LOST, person.air_row) >= 0.5:
        w.fates[home.first_fate + person.number].exposed = True


@compiled
def stands_open(w: World, home: Household, number: int) -> bool:
    door = w.doors[number]
    return door.stands_open if door.moved_in == home.number else bool(w.opened[home.run, number])


@compiled
def _row_with(w: World, run: int, place: int, is_open: bool) -> int:
    as_run = w.opened[run, w.places[place].shelter_door] == is_open
    return place if as_run else w.places[place].moved_row


@compiled
def row_of(w: World, home: Household, run: int, place: int) -> int:
    """Of a run's tables: for a place, with its door as it now stands."""
    door = w.places[place].shelter_door
    return place if door < 0 else _row_with(w, run, place, stands_open(w, home, door))


@compiled
def _gap(w: World, home: Household, place: int, time_s: float, posture: int, hazard: int) -> float:
    """How much faster a shelter's dose comes with its door open all along than with it shut."""
    tick = int(position(w.ticks_s, time_s - home.shift_s))
    rows, gap = posture * (w.doses.shape[1] // 3), 0.0
    for is_open in range(2):
        row = rows + _row_with(w, home.run, place, is_open == 1)
        gap = w.doses[home.run, row, tick + 1, hazard] - w.doses[home.run, row, tick, hazard] - gap
    return float(max(gap, 0.0) / (w.ticks_s[tick + 1] - w.ticks_s[tick]))


@compiled
def _lag(w: World, home: Household, number: int, now_s: float) -> float:
    """The share of the gap at a door's last move that its shelter has not yet caught up with."""
    door = w.doors[number]
    # A run that has a key door as it stands has its move too.
    if door.moved_in != home.number or (
        door.bit and door.stands_open == w.opened[home.run, number]
    ):
        return 0.0
    fades_s = door.fills_s if door.stands_open else _LINGERS_S
    return (door.filled - door.stands_open) * math.exp((door.moved_s - now_s) / fades_s)


@compiled
def danger(w: World, home: Household, person: Person, place: int) -> float:
    """The worst dose rate in a place, whose air may not yet have followed a move of its door."""
    rate = air(w, person, r.DANGER, row_of(w, home, person.run, place))
    door = w.places[place].shelter_door
    lag = _lag(w, home, door, person.since_s) if door >= 0 else 0.0
    if lag:
        gap = air(w, person, r.DANGER, _row_with(w, person.run, place, True))
        gap -= air(w, person, r.DANGER, _row_with(w, person.run, place, False))
        rate += lag * max(gap, 0.0)
    return rate


@compiled
def move_door(w: World, home: Household, number: int, now_s: float, is_open: bool) -> None:
    door, filled = w.doors[number], 0.0 if is_open else 1.0
    lag = _lag(w, home, number, now_s) if door.shelters >= 0 else 0.0
    if lag:
        then, now = 0.0, 1e-300
        for hazard in range(w.lethal_multiples.size):
            then += _gap(w, home, door.shelters, door.moved_s, r.UPRIGHT, hazard)
            now += _gap(w, home, door.shelters, now_s, r.UPRIGHT, hazard)
        filled = min(max(filled + lag * then / now, 0.0), 1.0)
    door.moved_in, door.stands_open, door.moved_s, door.filled = home.number, is_open, now_s, filled


@compiled
def stay(
    w: World,
    home: Household,
    person: Person,
    now_s: float,
    posture: int,
    other: int,
    until_s: float,
) -> None:
    """Begin a stay in their place, and exposed to an `other` one too, which ends by `until_s`."""
    settle(w, home, person, now_s)
    # Whoever is on their way keeps the fire that they set off in: smoke follows a door's opening.
    if person.state != r.WALKING and (person.run != home.run or person.shift_s != home.shift_s):
        person.run, person.shift_s = home.run, home.shift_s
        person.since = position(w.ticks_s, now_s - person.shift_s)
    door, rows = w.places[person.place].shelter_door, posture * (w.doses.shape[1] // 3)
    person.air_row = row_of(w, home, person.run, person.place)
    person.row, person.open_row, person.fades_s = rows + person.air_row, -1, 0.0
    if person.air_row != person.place:
        person.open_row = rows + _row_with(w, person.run, person.place, True)
    lag = _lag(w, home, door, now_s) if door >= 0 else 0.0
    if lag:
        moved = w.doors[door]
        person.fades_s = moved.fills_s if moved.stands_open else _LINGERS_S
        for hazard in range(w.lethal_multiples.size):
            gap = _gap(w, home, person.place, moved.moved_s, posture, hazard)
            w.held[person.number, hazard] = lag * gap
            home.behind_moved |= lag * gap * person.fades_s > _MATTERS * person.tolerance
    person.other_row = rows + other if other >= 0 else -1
    at_window = person.at_window and person.conscious
    person.exposure = w.conducts[person.conduct].window_dose if at_window else 1.0
    person.falls_s = _falls_s(w, person, until_s)


@compiled
def begin(
    w: World, home: Household, person: Person, now_s: float, state: int, until_s: float
) -> None:
    """Begin anything but walking, or go on with it after a change to the fire or a door."""
    person.state, person.next_s = state, until_s
    sleeper = w.fates[home.first_fate + person.number].asleep
    lying = not person.conscious or (sleeper and state <= r.REACTING)
    if state == r.SHELTERING or state == r.WAITING:
        conduct = w.conducts[person.conduct]
        lying = conduct.shelters_low or not conduct.walks
    stay(w, home, person, now_s, r.RESTING if lying else r.UPRIGHT, -1, until_s)


@compiled
def worst_hazard(w: World, person: Person) -> int:
    worst = 0
    for hazard in range(w.lethal_multiples.size):
        if w.taken[person.number, hazard] > w.taken[person.number, worst]:
            worst = hazard
    return worst


@compiled
def note(w: World, person: Person, now_s: float, what: int, detail: int) -> None:
    """For the story of a history, if one is asked for."""
    setup = w.setup[0]
    if setup.logged < len(w.log):
        entry = w.log[setup.logged]
        entry.time_s, entry.person, entry.what = now_s, person.number, what
        entry.place, entry.detail = person.place, detail
        setup.logged += 1


@compiled
def finish(w: World, home: Household, person: Person, now_s: float, state: int) -> None:
    settle(w, home, person, min(now_s, w.setup[0].horizon_s))
    fate = w.fates[home.first_fate + person.number]
    if state == r.OUT:
        fate.out_s = now_s
        if w.setup[0].mode == r.GHOSTS and fate.overcome_s == math.inf:
            fate.overcome_s = _falls_s(w, person, math.inf)  # had they stayed where they last were
    dose = w.taken[person.number, worst_hazard(w, person)]
    hurt = fate.injured or (dose > 0 and dose >= w.setup[0].injury_share * person.tolerance)
    fate.injured = hurt and state != r.DEAD
    person.state = fate.state = state
    note(w, person, now_s, r.ENDS, state)
