"""What somebody does next: look for the cause, fight the fire, fetch somebody, leave, or shelter.

Each function begins an activity and returns False, or returns True if they must think again.
"""

import math

from riskframe.assessment.people import chance, doses, noticing, ways
from riskframe.assessment.people import records as r
from riskframe.assessment.people.compiling import compiled
from riskframe.assessment.people.records import Household, Person, World

_DIALLING_S = 20.0  # assumed: the least time from knowing of a fire to the end of the call
_ATTEMPTS_EACH = 3
_ROUSING_S = 5.0  # assumed


@compiled
def _size_kw(w: World, person: Person) -> float:
    tick, run = int(person.since), person.run
    before, after = w.hrr_kw[run, tick], w.hrr_kw[run, tick + 1]
    return float(before + (person.since - tick) * (after - before))


@compiled
def _can_fight_until_s(w: World, person: Person) -> float:
    """When the fire outgrows them, or the air in its room is too hot."""
    conduct, run, origin = w.conducts[person.conduct], person.run, w.setup[0].origin
    early_s, early = person.since_s, -math.inf
    for tick in range(int(person.since), w.ticks_s.size):
        size_kw, heat_c = w.hrr_kw[run, tick], w.air[run, r.HEAT, origin, tick]
        time_s = w.ticks_s[tick] + person.shift_s
        if tick == int(person.since):
            size_kw, heat_c, time_s = (
                _size_kw(w, person),
                doses.air(w, person, r.HEAT, origin),
                early_s,
            )
        excess = max(size_kw - conduct.fights_below_kw, heat_c - conduct.heat_crossed_c)
        if excess >= 0:
            return float(time_s - (time_s - early_s) * excess / (excess - early))
        early_s, early = time_s, excess
    return math.inf


@compiled
def _raise_alarm(w: World, home: Household, person: Person, now_s: float) -> None:
    noticing.mean_to_shout(w, home, person, now_s)
    if w.conducts[person.conduct].calls and not person.called:
        fate = w.fates[home.first_fate + person.number]
        call_s = home.call_asleep_s if fate.asleep else home.call_awake_s
        person.called, person.calls_s = True, max(fate.alerted_s + call_s, now_s + _DIALLING_S)


@compiled
def _is_helpless(w: World, person: Person) -> bool:
    waits = person.state == r.WAITING or person.state == r.OVERCOME
    return waits or (person.state <= r.REACTING and not w.conducts[person.conduct].walks)


@compiled
def _next_to_help(w: World, home: Household, person: Person, now_s: float) -> int:
    """Who needs them first, or -1. Sets `next_s` to when somebody else will, if anybody."""
    conduct, best, nearest_m = w.conducts[person.conduct], -1, math.inf
    share, person.next_s = chance.draw(w, home, person.key, chance.HELP), math.inf
    for number in range(home.people):
        other = w.people[number]
        if number == person.number or other.state >= r.OUT or other.helper >= 0:
            continue
        willing = conduct.carries if _is_helpless(w, other) else 0.0
        if other.state == r.UNAWARE and not willing:
            willing = conduct.fetches * w.conducts[other.conduct].walks
        if w.conducts[other.conduct].in_arms:
            willing = math.ceil(max(conduct.carries, conduct.fetches))
        if share >= willing or other.refused == person.number:
            continue
        threatened_s = w.signs[home.run, other.place].threatened_s
        if conduct.returns and threatened_s > now_s:
            person.next_s = min(person.next_s, threatened_s)
        elif w.places[other.place].from_fire_m < nearest_m:
            best, nearest_m = number, w.places[other.place].from_fire_m
    return best


@compiled
def release(w: World, home: Household, person: Person, now_s: float, state: int) -> None:
    """Let go of whoever they carry or were going for: outside, or else where they now are."""
    for number in range(home.people):
        other = w.people[number]
        if other.helper == person.number:
            other.helper = -1
            if other.state == r.CARRIED and state == r.OUT:
                doses.finish(w, home, other, now_s, r.OUT if other.conscious else r.RESCUED)
            elif other.state == r.CARRIED:
                laid = state if other.conscious else r.OVERCOME
                other.place, other.haven = person.place, person.place
                if not w.conducts[person.conduct].returns:
                    other.refused = person.number
                wait_s = _lift_wait_s(w, home, other) if state == r.AT_LIFT else math.inf
                doses.begin(w, home, other, now_s, laid, now_s + wait_s)
    person.helping, person.load_s_m, person.laden = -1, 0.0, False


@compiled
def _lift_wait_s(w: World, home: Household, person: Person) -> float:
    place = w.places[person.place]
    if place.lift_wait < 0 or w.histories[home.history].lift_share >= place.lift_works:
        return math.inf
    return chance.drawn(w, home, person, chance.LIFT_WAIT, place.lift_wait)


@compiled
def shelter(w: World, home: Household, person: Person, now_s: float, state: int) -> bool:
    """Shut the door, and climb out or wait, at the window if there is one."""
    conduct, place = w.conducts[person.conduct], w.places[person.place]
    doses.settle(w, home, person, now_s)
    person.haven = person.place
    doses.note(w, person, now_s, r.SHELTERS, state)
    if conduct.walks:
        shuts = chance.chooses(w, home, person, chance.SHUT, conduct.shuts_to_shelter)
        if place.shelter_door >= 0 and shuts:
            ways.set_door(w, home, person, now_s, place.shelter_door, False)
        climbs = chance.chooses(w, home, person, chance.CLIMB, conduct.climbs_out)
        if person.desperate:
            climbs = chance.chooses(w, home, person, chance.LAST_CLIMB, conduct.climbs_at_last)
        if place.low_window and climbs and not person.laden:
            doses.note(w, person, now_s, r.CLIMBS, 0)
            climb_s = chance.drawn(w, home, person, chance.CLIMB_TIME, conduct.climb_s)
            person.state, person.next_s = r.CLIMBING, now_s + climb_s
            ways.move(w, home, person, now_s, r.UPRIGHT, -1)
            return False
        opens = chance.chooses(w, home, person, chance.WINDOW, conduct.opens_window)
        if place.window and opens and not person.at_window:
            person.at_window = True
            doses.note(w, person, now_s, r.AT_WINDOW, 0)
    for number in range(home.people):
        load = w.people[number]
        if load.state == r.CARRIED and load.helper == person.number:
            load.at_window, load.refused = person.at_window, person.number
    release(w, home, person, now_s, r.WAITING)
    doses.begin(w, home, person, now_s, state, math.inf)
    if place.low_window and conduct.climbs_at_last > 0 and not person.desperate:
        lost_s = w.signs[home.run, person.air_row].lost_s
        person.next_s = max(lost_s + home.shift_s, now_s)
    person.burnt_out_s = math.inf
    if state == r.SHELTERING and not person.driven_out:
        person.burnt_out_s = ways.burnt_out_s(w, home, person.place, now_s)
        person.next_s = min(person.next_s, person.burnt_out_s)
    return False


@compiled
def shelter_fails(w: World, home: Household, person: Person, now_s: float) -> bool:
    """It is lost, or on fire. Whoever is burnt out, and does not climb, tries the way again."""
    state, person.desperate = person.state, True
    burnt_out = now_s >= person.burnt_out_s
    person.driven_out |= burnt_out
    shelter(w, home, person, now_s, state)
    if not burnt_out or person.state != state:
        return False
    person.blocked, person.routed_to = 0, ways.NO_ROUTE
    return True


@compiled
def _way_out(w: World, home: Household, person: Person) -> int:
    """The target of somebody who leaves."""
    conduct = w.conducts[person.conduct]
    if conduct.uses_stairs and not person.laden:
        return r.EXIT
    here = w.places[person.place]
    # A refuge is for those who cannot walk out, and only until the smoke reaches it.
    target = r.EXIT if here.refuge and person.laden else r.REFUGE
    if (here.refuge and not person.laden) or ways.next_link(w, person, person.place, target) >= 0:
        return target
    return r.RETREAT if home.at_fire else target


@compiled
def _set_off(w: World, person: Person, now_s: float, goal: int, target: int) -> None:
    person.goal, person.target = goal, target
    doses.note(w, person, now_s, r.SETS_OFF, goal)


@compiled
def decide(w: World, home: Household, person: Person, now_s: float) -> bool:
    conduct, origin = w.conducts[person.conduct], w.setup[0].origin
    person.state = r.STANDING_BY  # they take up the fire as it now is
    doses.stay(w, home, person, now_s, r.UPRIGHT, -1, now_s)
    if person.place != origin and noticing.means_to_look(w, home, person):
        person.looked = True
        _set_off(w, person, now_s, r.TO_LOOK, origin)
        return go_on(w, home, person, now_s, -1)
    person.looked = True
    _raise_alarm(w, home, person, now_s)
    if not conduct.walks:
        return shelter(w, home, person, now_s, r.WAITING)
    if person.place == origin and home.at_fire and not person.fought:
        person.fought = True
        until_s = _can_fight_until_s(w, person)
        if until_s > now_s and chance.chooses(w, home, person, chance.FIGHT, conduct.fights):
            doses.note(w, person, now_s, r.FIGHTS, 0)
            fight_s = chance.drawn(w, home, person, chance.FIGHT_TIME, conduct.fight_s)
            person.gives_up = until_s < now_s + fight_s
            doses.begin(w, home, person, now_s, r.FIGHTING, min(now_s + fight_s, until_s))
            return False
    # Two who give up on somebody in turn would otherwise go back for ever.
    if not (person.laden or person.cut_off) and person.attempts < _ATTEMPTS_EACH * home.people:
        person.helping = _next_to_help(w, home, person, now_s)
        if person.helping >= 0:
            w.people[person.helping].helper, person.attempts = person.number, person.attempts + 1
            _set_off(w, person, now_s, r.TO_FETCH, w.people[person.helping].place)
            return go_on(w, home, person, now_s, -1)
        safe = w.signs[home.run, person.place].threatened_s > now_s
        if conduct.returns and safe and person.next_s < math.inf:
            doses.begin(w, home, person, now_s, r.STANDING_BY, person.next_s)
            return False
    _set_off(w, person, now_s, r.TO_LEAVE, _way_out(w, home, person))
    return go_on(w, home, person, now_s, -1)


@compiled
def _give_up_fetching(w: World, person: Person) -> bool:
    other = w.people[person.helping]
    other.refused, person.helping = person.number, -1
    if other.state != r.CARRIED:
        other.helper = -1
    return True


@compiled
def _arrive(w: World, home: Household, person: Person, now_s: float) -> bool:
    person.passing = False
    if person.goal == r.TO_LOOK:
        return True
    if person.goal == r.TO_FETCH:
        other = w.people[person.helping]
        if other.place != person.place or not (other.state == r.UNAWARE or _is_helpless(w, other)):
            return _give_up_fetching(w, person)
        ready_s = _ROUSING_S
        if _is_helpless(w, other):
            ready_s = chance.drawn(w, home, other, chance.READY, w.conducts[other.conduct].ready_s)
            ready_s = _ROUSING_S if other.readied else ready_s
        doses.note(w, person, now_s, r.HELPS, other.number)
        doses.begin(w, home, person, now_s, r.HELPING, now_s + ready_s)
        return False
    wait_s = _lift_wait_s(w, home, person) if person.goal == r.TO_LEAVE else math.inf
    if person.laden and person.goal == r.TO_LEAVE:
        release(w, home, person, now_s, r.AT_LIFT if wait_s < math.inf else r.WAITING)
        return True
    if wait_s < math.inf:
        doses.begin(w, home, person, now_s, r.AT_LIFT, now_s + wait_s)
        return False
    return shelter(w, home, person, now_s, r.SHELTERING if person.cut_off else r.WAITING)


@compiled
def _haven_burns(w: World, home: Household, person: Person, now_s: float) -> bool:
    return person.haven == w.setup[0].origin or ways.alight_s(w, home, person.haven) <= now_s


@compiled
def _retreat(w: World, home: Household, person: Person, now_s: float) -> None:
    """To the room that they came from, unless that is on fire."""
    person.cut_off, person.blocked, person.goal = person.blocked > 0, 0, r.TO_SHELTER
    person.target = person.place if _haven_burns(w, home, person, now_s) else person.haven


@compiled
def go_on(w: World, home: Household, person: Person, now_s: float, other: int) -> bool:
    """Take the next step toward their target. With no way left, they go back to shelter."""
    for _ in range(2):
        if ways.is_target(w.places[person.place], person.place, person.target):
            return _arrive(w, home, person, now_s)
        link = ways.next_link(w, person, person.place, person.target)
        if link >= 0 and person.blocked < ways.MOST_BLOCKED and person.pace < math.inf:
            ways.walk(w, home, person, now_s, link, other)
            return False
        if person.goal == r.TO_LOOK:
            return True
        if person.goal == r.TO_FETCH:
            return _give_up_fetching(w, person)
        _retreat(w, home, person, now_s)
    return shelter(w, home, person, now_s, r.SHELTERING)


@compiled
def reach_link(w: World, home: Household, person: Person, now_s: float) -> bool:
    """At the end of a walk: go out, turn back, or go through."""
    link, conduct = w.links[person.link], w.conducts[person.conduct]
    doses.settle(w, home, person, now_s)
    if link.end < 0:
        returns = conduct.returns and person.laden
        home.fled_s = min(home.fled_s, now_s)
        release(w, home, person, now_s, r.OUT)
        if not returns:
            doses.finish(w, home, person, now_s, r.OUT)
        return returns
    # In a house the stair is short, and is judged as a whole from its door.
    looks = link.door >= 0 or w.places[link.end].common
    behind, barred = -1, looks and ways.turns_from(w, home, person, link.end)
    if link.door >= 0:
        # Whoever opens a door is no longer protected by it, from either side.
        behind = -1 if w.opened[person.run, link.door] else link.start
        ways.handle_door(w, home, person, now_s, link, barred)
    if barred:
        doses.note(w, person, now_s, r.TURNS_BACK, link.end)
        w.fates[home.first_fate + person.number].exposed |= person.goal != r.TO_LOOK
        person.state, person.next_s = r.TURNING, now_s + w.setup[0].turn_back_s
        ways.move(w, home, person, now_s, r.UPRIGHT, link.end)
        return False
    person.place, person.passing = link.end, True
    doses.note(w, person, now_s, r.ENTERS, 0)
    place = w.places[link.end]
    if place.common:
        home.fled_s = min(home.fled_s, now_s)
    if person.target == r.EXIT and chance.chooses(w, home, person, chance.LIFT, place.lift_chosen):
        wait_s = _lift_wait_s(w, home, person)
        lost_s = w.signs[home.run, person.place].lost_s + home.shift_s
        if wait_s < math.inf and now_s < lost_s and not (conduct.returns or person.load_s_m):
            # They could walk, and do so once smoke fills the lobby.
            state = r.AT_LIFT if now_s + wait_s < lost_s else r.STANDING_BY
            doses.begin(w, home, person, now_s, state, min(now_s + wait_s, lost_s))
            return False
    return go_on(w, home, person, now_s, behind)


@compiled
def turn_back(w: World, home: Household, person: Person, now_s: float) -> bool:
    """They do not try again a way that they have seen to be impassable."""
    end = w.links[person.link].end
    if person.impassable and not (person.goal == r.TO_FETCH and end == person.target):
        w.blocked[person.number, person.blocked] = end
        person.blocked, person.routed_to = person.blocked + 1, ways.NO_ROUTE
    if person.goal == r.TO_LOOK:
        return True
    if person.goal == r.TO_FETCH:
        return _give_up_fetching(w, person)
    # Nobody sets out for another stair along a corridor that they would not now enter.
    may_go_home = w.places[person.place].common and not _haven_burns(w, home, person, now_s)
    if may_go_home and ways.is_too_much(w, home, person, person.place):
        _retreat(w, home, person, now_s)
    return go_on(w, home, person, now_s, -1)


@compiled
def end_fight(w: World, home: Household, person: Person, now_s: float) -> bool:
    conduct = w.conducts[person.conduct]
    doses.settle(w, home, person, now_s)
    fate = w.fates[home.first_fate + person.number]
    fate.injured = chance.chooses(w, home, person, chance.BURN, conduct.burnt)
    # One draw for the household: those who try together have the same means to hand.
    skill = chance.draw(w, home, w.groups[home.first_group].home_key, chance.SKILL)
    succeeds = not person.gives_up and _size_kw(w, person) < chance.quantile(
        w, conduct.puts_out_kw, skill
    )
    doses.note(w, person, now_s, r.PUTS_OUT if succeeds else r.FAILS, 0)
    if succeeds:
        home.put_out_s, person.next_s = now_s, math.inf
    return not succeeds


@compiled
def end_help(w: World, home: Household, person: Person, now_s: float) -> bool:
    other = w.people[person.helping]
    if not _is_helpless(w, other):
        noticing.shake(w, home, other, now_s)
        return _give_up_fetching(w, person)
    load = w.conducts[other.conduct]
    doses.settle(w, home, other, now_s)
    other.state, other.next_s, other.at_window, other.readied = r.CARRIED, math.inf, False, True
    person.load_s_m = max(person.load_s_m, 1 / load.moved_m_s)
    person.laden, person.helping = person.laden or not load.in_arms, -1
    return True
