"""Finding the way, walking it, and what smoke and doors do on it."""

import math

from riskframe.assessment.people import chance, doses, noticing
from riskframe.assessment.people import records as r
from riskframe.assessment.people.compiling import compiled
from riskframe.assessment.people.records import Household, Link, Person, Place, World

NO_ROUTE = -9
MOST_BLOCKED = 4
# What is done to doors within this time of the first counts as one change to the fire.
SETTLES_S = 60.0
_CRAWLS_UNDER_PER_M = 0.5  # assumed
_FLIGHT_FACTOR = 2.0  # assumed: on the time to carry somebody along a flight


@compiled
def is_target(place: Place, number: int, target: int) -> bool:
    if target == r.REFUGE:
        return place.refuge
    return place.retreat if target == r.RETREAT else number == target


@compiled
def _bars(w: World, seen: int, link: Link) -> bool:
    """Having turned back from a place, nobody enters it, or any other level of its stair."""
    same_space = w.places[seen].space == w.places[link.end].space
    return link.end == seen or (same_space and link.door >= 0)


@compiled
def _find_routes(w: World, person: Person, target: int, stairs: bool) -> None:
    """Fill the person's row of `routes`, by Bellman and Ford's relaxation."""
    distances_m, row = w.distances_m, person.number
    for number in range(len(w.places)):
        w.routes[row, number] = -1
        there = is_target(w.places[number], number, target)
        distances_m[number] = 0.0 if there else math.inf
    changed = True
    while changed:
        changed = False
        for number in range(len(w.links)):
            link = w.links[number]
            onward_m = 0.0 if target == r.EXIT or target == r.REFUGE else math.inf
            if link.end >= 0:
                onward_m = distances_m[link.end]
                for at in range(person.blocked):
                    if _bars(w, w.blocked[row, at], link):
                        onward_m = math.inf
            onward_m += link.passing_m + link.flight_m
            if onward_m < distances_m[link.start] and (stairs or link.flight_m == 0):
                distances_m[link.start], w.routes[row, link.start], changed = onward_m, number, True


@compiled
def next_link(w: World, person: Person, place: int, target: int) -> int:
    """On the shortest way that avoids what they have turned back from; -1 if there is none."""
    stairs = w.conducts[person.conduct].uses_stairs
    if person.blocked:
        if person.routed_to != target:
            _find_routes(w, person, target, stairs)
            person.routed_to = target
        return int(w.routes[person.number, place])
    mode, row = int(stairs), target + r.OTHER_TARGETS
    if w.toward[mode, row, place] < -1:
        _find_routes(w, person, target, stairs)
        for number in range(len(w.places)):
            w.toward[mode, row, number] = w.routes[person.number, number]
    return int(w.toward[mode, row, place])


@compiled
def _crawls(w: World, home: Household, person: Person, row: int) -> bool:
    return (
        not person.laden
        and doses.air(w, person, r.DENSITY, row) > _CRAWLS_UNDER_PER_M
        and chance.draw(w, home, person.party_key, chance.CRAWL) < w.conducts[person.conduct].crawls
    )


@compiled
def _walking_s(w: World, home: Household, person: Person, link: Link, now_s: float) -> float:
    """In clear air. On their own way out it is the evacuation method's time, queues and all."""
    level_m, group = link.passing_m if person.passing else link.first_m, w.groups[person.group]
    leg = w.legs[person.group, w.places[link.start].space]
    time_s = level_m * group.level_s_m + link.flight_m * group.flight_s_m
    if leg >= 0 and person.goal == r.TO_LEAVE:
        start_s = w.fates[home.first_fate + person.number].start_s
        at = doses.position(w.starts_s, max(start_s - w.histories[home.history].alarm_s, 0.0))
        before, after = w.leg_s_m[leg, int(at)], w.leg_s_m[leg, int(at) + 1]
        time_s = (level_m + link.flight_m) * (before + (at - int(at)) * (after - before))
    time_s *= person.pace
    time_s = max(time_s, (level_m + _FLIGHT_FACTOR * link.flight_m) * person.load_s_m)
    if link.flight_m > 0 and now_s > home.arrival_s:
        time_s *= w.setup[0].counterflow
    return time_s


@compiled
def move(w: World, home: Household, person: Person, now_s: float, posture: int, other: int) -> None:
    """Begin a stay that ends at their `next_s`, for them and for whoever they carry."""
    doses.stay(w, home, person, now_s, posture, other, person.next_s)
    if person.load_s_m > 0:
        for number in range(home.people):
            load = w.people[number]
            if load.state == r.CARRIED and load.helper == person.number:
                load.place = person.place
                doses.stay(w, home, load, now_s, r.UPRIGHT, other, person.next_s)


@compiled
def walk(w: World, home: Household, person: Person, now_s: float, link: int, other: int) -> None:
    """Across their place, up to the link's end."""
    doses.settle(w, home, person, now_s)
    row = doses.row_of(w, home, person.run, person.place)
    crawls, slowing = _crawls(w, home, person, row), doses.air(w, person, r.SLOWING, row)
    if crawls:
        slowing = max(slowing, w.conducts[person.conduct].crawling_factor)
    person.state, person.link, person.at_window = r.WALKING, link, False
    person.next_s = now_s + slowing * _walking_s(w, home, person, w.links[link], now_s)
    move(w, home, person, now_s, r.CRAWLING if crawls else r.UPRIGHT, other)


@compiled
def _length_within_m(w: World, person: Person, place: int) -> float:
    """How far their way leads through the space of a place, and common ways that it opens on."""
    at, length_m = place, 0.0
    while at >= 0:
        number = next_link(w, person, at, person.target)
        if number < 0:  # it ends here
            length_m += w.links[w.places[at].first_link].first_m
            break
        link = w.links[number]
        length_m += link.passing_m + link.flight_m
        if link.door >= 0 and (w.doors[link.door].has_leaf or not w.places[place].common):
            break
        at = link.end
    return length_m


@compiled
def is_safer_inside(w: World, home: Household, person: Person, now_s: float) -> bool:
    """Whether a common way on their route is lost, while their own place is not."""
    at, time_s = person.place, now_s - home.shift_s
    while at >= 0:
        if w.places[at].common and w.signs[home.run, at].lost_s <= time_s:
            return w.signs[home.run, doses.row_of(w, home, home.run, person.place)].lost_s > time_s
        link = next_link(w, person, at, r.EXIT)
        at = w.links[link].end if link >= 0 else -1
    return False


@compiled
def alight_s(w: World, home: Household, place: int) -> float:
    """When the fire spreads to a place."""
    if place == w.setup[0].origin:
        return math.inf
    return w.signs[home.run, place].flames_asleep_s + home.shift_s


@compiled
def burnt_out_s(w: World, home: Household, place: int, now_s: float) -> float:
    """When a place is alight, and worse than one next to it."""
    from_s = max(alight_s(w, home, place), now_s) - home.shift_s
    for tick in range(int(doses.position(w.ticks_s, from_s)) + 1, w.ticks_s.size):
        for number in range(w.places[place].first_link, w.places[place].end_link):
            end, rate = w.links[number].end, w.air[home.run, r.DANGER, place, tick]
            if end >= 0 and rate > w.air[home.run, r.DANGER, end, tick]:
                return float(max(w.ticks_s[tick], from_s) + home.shift_s)
    return math.inf


@compiled
def is_too_much(w: World, home: Household, person: Person, place: int) -> bool:
    """Whether a place is lost, and too hot or too smoky for the length of their way through it."""
    row = doses.row_of(w, home, person.run, place)
    if doses.air(w, person, r.LOST, row) < 0.5:
        return False
    conduct, low = w.conducts[person.conduct], int(_crawls(w, home, person, row))
    if doses.air(w, person, r.HEAT + low, row) > conduct.heat_crossed_c:
        return True
    smoke = doses.air(w, person, r.DENSITY + low, row) * _length_within_m(w, person, place)
    # Those who set off together go on together, or turn back together.
    courage = chance.draw(w, home, person.party_key, chance.COURAGE)
    return smoke >= chance.quantile(w, conduct.smoke_crossed, courage)


@compiled
def turns_from(w: World, home: Household, person: Person, place: int) -> bool:
    """Whether they turn back from a place. Sets `impassable`: too much, and worse than behind them.

    A lost place is enough to stop whoever only looks, and too much smoke whoever fetches.
    """
    row = doses.row_of(w, home, person.run, place)
    if doses.air(w, person, r.LOST, row) < 0.5 or person.goal == r.TO_SHELTER:
        return False
    too_much = is_too_much(w, home, person, place)
    behind = doses.danger(w, home, person, person.place)
    if alight_s(w, home, person.haven) > person.since_s:
        behind = max(behind, doses.danger(w, home, person, person.haven))
    person.impassable = too_much and doses.air(w, person, r.DANGER, row) > behind
    if person.goal == r.TO_LEAVE:
        return person.impassable
    return too_much or person.goal == r.TO_LOOK


@compiled
def set_door(
    w: World, home: Household, person: Person, now_s: float, number: int, is_open: bool
) -> None:
    if is_open == doses.stands_open(w, home, number):
        return
    door = w.doors[number]
    doses.move_door(w, home, number, now_s, is_open)
    doses.note(w, person, now_s, r.LEAVES_OPEN if is_open else r.SHUTS, number)
    inside = 0
    for each in range(home.people):
        other = w.people[each]
        inside += other.state < r.OUT and each != person.number
        if w.places[other.place].shelter_door != number or each == person.number:
            continue
        if other.state <= r.REACTING:
            noticing.listen(w, home, other, now_s)
        elif r.STANDING_BY <= other.state < r.CARRIED or other.state == r.OVERCOME:
            doses.begin(w, home, other, now_s, other.state, other.next_s)
    if not (door.bit and home.at_fire):
        return
    home.doors = home.doors | door.bit if is_open else home.doors & ~door.bit
    if w.histories[home.history].settled_s < now_s <= home.moved_s + SETTLES_S:
        home.moved_s = min(home.moved_s, max(now_s, w.setup[0].smoky_s))
        home.moved_doors, home.inside = home.doors, inside + (person.goal != r.TO_LEAVE)
        if home.doors == w.open_bits[home.run]:
            home.moved_s = math.inf


@compiled
def _closer_works(w: World, home: Household, number: int) -> bool:
    """Another home's door may stand for those of many flats, so each household draws its own."""
    door = w.doors[number]
    if home.at_fire or door.bit:
        return door.closes_itself
    key = w.groups[home.first_group].home_key
    return chance.draw(w, home, key, chance.DOOR + len(w.doors) + number) >= door.closer_fails


@compiled
def handle_door(
    w: World, home: Household, person: Person, now_s: float, link: Link, turning: bool
) -> None:
    """How they leave a door that they pass, or turn back from."""
    door, conduct = w.doors[link.door], w.conducts[person.conduct]
    if not door.has_leaf or link.end < 0:
        return
    origin = w.setup[0].origin
    # One draw for the household, or the more of them passed a door the likelier it would stay open.
    share = chance.draw(w, home, w.groups[home.first_group].home_key, chance.DOOR + link.door)
    if not doses.stands_open(w, home, link.door):
        leaves = conduct.leaves_open_turning if turning else conduct.leaves_open
        stays_open = share < leaves and not _closer_works(w, home, link.door)
        set_door(w, home, person, now_s, link.door, stays_open)
        return
    # On the way out, or having seen the fire through it; and never on somebody who is in there.
    away = w.places[link.end].from_fire_m > w.places[link.start].from_fire_m
    shuts = door.bit != 0 and (link.end == origin if turning else away)
    for number in range(home.people):
        other = w.people[number]
        if other.place == origin and other.state < r.OUT and other.state != r.CARRIED:
            shuts = shuts and (number == person.number or conduct.returns)
    if shuts and share >= 1 - conduct.shuts_on_fire:
        set_door(w, home, person, now_s, link.door, False)
