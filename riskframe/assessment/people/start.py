"""The household as the fire finds it: who is at home, where, asleep, and what kind of person."""

import math

import numpy as np

from riskframe.assessment.people import chance, doses, ways
from riskframe.assessment.people import records as r
from riskframe.assessment.people.compiling import compiled
from riskframe.assessment.people.records import Household, Person, World

_PERSON_STEP = np.uint64(0x9E3779B97F4A7C15)
_UNTILTED = 0.4  # the share of histories in which nobody's draws are tilted
_IN_ANOTHERS_ROOM = 0.05  # assumed: on the chance of being the one in it when its fire starts


@compiled
def _enrol(w: World, home: Household) -> None:
    count = 0
    for group in range(home.first_group, home.end_group):
        for member in range(w.groups[group].count):
            person, fate = w.people[count], w.fates[home.first_fate + count]
            person.number, person.group, fate.group = count, group, group
            ordinal = np.uint64(w.groups[group].first_member + member + 1)
            person.key = chance.mixed(w.groups[group].key + ordinal * _PERSON_STEP)
            person.state, person.conscious, person.answered = r.UNAWARE, True, -1
            person.next_s = person.falls_s = person.shouts_s = person.calls_s = math.inf
            person.told_s, person.told_situation, person.situation = math.inf, 0, 0
            person.knocked = person.shouted = person.called = person.looked = False
            person.fought = person.cut_off = person.desperate = person.at_window = False
            person.passing = person.laden = person.readied = person.driven_out = False
            person.blocked, person.attempts, person.routed_to = 0, 0, ways.NO_ROUTE
            person.helping = person.helper = person.refused = -1
            person.run, person.goal = 0, r.TO_LEAVE
            person.load_s_m = person.shift_s = person.since_s = person.since = 0.0
            fate.too_close = fate.injured = fate.exposed = False
            fate.alerted_s = fate.start_s = fate.out_s = fate.overcome_s = math.inf
            for hazard in range(w.lethal_multiples.size):
                w.taken[count, hazard] = 0.0
            count += 1
    home.people = count


@compiled
def _keep_hours(w: World, home: Household) -> None:
    """Who is out, up or asleep. A lower draw is further into the home."""
    key, hour = w.groups[home.first_group].home_key, w.histories[home.history].hour
    shared, together = (
        chance.draw(w, home, key, chance.HOURS),
        chance.draw(w, home, key, chance.TOGETHER),
    )
    companion, companions = chance.draw(w, home, key, chance.COMPANION), 0
    for number in range(home.people):
        companions += not w.groups[w.people[number].group].accompanied
    chosen, companion_home = int(companion * companions), companions == 0
    for accompanied in range(2):
        for number in range(home.people):
            person = w.people[number]
            group, hours = w.groups[person.group], w.hours[person.group, hour]
            if group.accompanied != accompanied:
                continue
            own = not accompanied and together >= group.together
            share = chance.draw(w, home, person.key, chance.HOURS) if own else shared
            at_home = share < hours.at_home and (companion_home or not accompanied)
            person.state, person.asleep = r.UNAWARE if at_home else r.AWAY, share < hours.asleep
            if not accompanied:
                if chosen == 0:
                    companion_home, companion = at_home, share
                chosen -= 1
        shared = companion if companions else shared


@compiled
def _tail(w: World, home: Household, person: Person, decision: int, tilted: bool) -> float:
    """A draw's distance from its dangerous end, and its part in the weight of the history."""
    tilt, tail = w.setup[0].tilt, chance.draw(w, home, person.key, decision)
    if home.at_fire and tilt == 2:  # as below, without the cost of powers
        tail = max(tail * tail, 1e-15) if tilted else tail
        person.likelihood *= 0.5 / math.sqrt(tail)
    elif home.at_fire:
        tail = max(tail**tilt, 1e-15) if tilted else tail
        person.likelihood *= tail ** (1 / tilt - 1) / tilt
    return tail


@compiled
def _cast(w: World, home: Household, person: Person) -> None:
    night, choice = w.histories[home.history].night, 0
    while (
        w.casts[person.group, home.at_fire, night, int(person.asleep), choice].below < person.kind
    ):
        choice += 1
    person.conduct = w.casts[person.group, home.at_fire, night, int(person.asleep), choice].row


@compiled
def _draw_natures(w: World, home: Household) -> None:
    """Risk lives in the tails: one person's draws are pushed there, and the history weighs less."""
    setup, likelihood = w.setup[0], 0.0
    focus = chance.draw(w, home, w.groups[home.first_group].home_key, chance.FOCUS)
    tilted = math.floor((focus - _UNTILTED) / (1 - _UNTILTED) * home.people)
    for number in range(home.people):
        person = w.people[number]
        person.likelihood, is_tilted = 1.0, number == tilted
        varied = w.casts[person.group, home.at_fire, 1, 1, 0].below < 1
        if varied:
            person.kind = 1 - _tail(w, home, person, chance.CHARACTER, is_tilted)
        else:
            person.kind = chance.draw(w, home, person.key, chance.CHARACTER)
        person.delay_share = 1 - _tail(w, home, person, chance.DELAY, is_tilted)
        person.tolerance = _tail(w, home, person, chance.TOLERANCE, is_tilted)
        law = w.laws[setup.pace]
        person.pace = 0.0
        if law.end - law.first > 1 or law.happens < 1:
            person.pace = 1 - _tail(w, home, person, chance.PACE, is_tilted)
        likelihood += person.likelihood / home.people
        _cast(w, home, person)
    home.weight = 1 / (_UNTILTED + (1 - _UNTILTED) * likelihood)


@compiled
def _involved(w: World, home: Household) -> int:
    """Whoever has to do with the ignition, if anybody does: by preference one who is at home."""
    share = chance.draw(w, home, w.groups[home.first_group].home_key, chance.INVOLVED)
    for anybody in range(2):
        total = 0.0
        for number in range(home.people):
            person = w.people[number]
            weight = w.groups[person.group].involvement * w.conducts[person.conduct].involvement
            if w.histories[home.history].someone_there:
                own = w.groups[person.group].home == w.setup[0].origin
                weight *= 1.0 if own else _IN_ANOTHERS_ROOM
            total += weight * (anybody or person.state != r.AWAY)
            person.likelihood = total
        for number in range(home.people):
            if w.people[number].likelihood > share * total:
                return number
    return -1


@compiled
def _place(w: World, home: Household) -> None:
    for number in range(home.people):
        person, choice = w.people[number], 0
        share = chance.draw(w, home, person.key, chance.ROOM)
        while w.rooms[person.group, choice].below < share:
            choice += 1
        stays_in_bed = person.asleep or not w.conducts[person.conduct].walks
        person.place = (
            w.groups[person.group].home if stays_in_bed else w.rooms[person.group, choice].row
        )


@compiled
def _involve(w: World, home: Household) -> int:
    """Bring somebody to the ignition, as its source has it. Returns who is too close, or -1."""
    setup, history, number = w.setup[0], w.histories[home.history], _involved(w, home)
    if number < 0:
        return -1
    person = w.people[number]
    factor = w.conducts[person.conduct].too_close if setup.too_close_varies else 1.0
    too_close = history.close_share < setup.too_close * factor
    if too_close or history.someone_up or history.someone_there:
        person.asleep = person.asleep and person.state != r.AWAY and not history.someone_up
        person.state = r.UNAWARE
        _cast(w, home, person)
    if too_close or history.someone_there:
        person.place = setup.origin
    return number if too_close else -1


@compiled
def start(w: World, home: Household) -> None:
    home.run, home.shift_s, home.doors, home.unasked = 0, 0.0, w.open_bits[0], -1
    home.called_s = home.fled_s = home.moved_s = math.inf
    history, setup, home.behind_moved = w.histories[home.history], w.setup[0], False
    home.arrival_s, home.put_out_s = history.arrival_s, history.put_out_s
    _enrol(w, home)
    _keep_hours(w, home)
    _draw_natures(w, home)
    _place(w, home)
    victim = _involve(w, home) if home.at_fire else -1
    for number in range(home.people):
        person, fate = w.people[number], w.fates[home.first_fate + number]
        fate.party = number
        for earlier in range(number):
            if w.people[earlier].place == person.place and w.people[earlier].state != r.AWAY:
                fate.party = earlier
                break
        leader = w.people[fate.party]
        person.party_key, person.delay_share, person.haven = (
            leader.key,
            leader.delay_share,
            person.place,
        )
        person.pace = leader.pace
        factor = w.groups[person.group].tolerance_factor
        person.tolerance = factor * chance.quantile(w, setup.tolerance, person.tolerance)
        fate.state, fate.asleep, fate.start_place = person.state, person.asleep, person.place
        fate.conduct = person.conduct
    for number in range(home.people):
        person = w.people[number]
        person.pace = w.conducts[person.conduct].slowness * chance.quantile(
            w, setup.pace, person.pace
        )
        if person.state != r.AWAY:
            doses.note(w, person, 0.0, r.STARTS, int(person.asleep))
    if victim >= 0:
        person, fate = w.people[victim], w.fates[home.first_fate + victim]
        fate.too_close, fate.exposed, fate.where = True, True, r.IN_ORIGIN
        person.state = fate.state = r.DEAD
        doses.note(w, person, 0.0, r.TOO_CLOSE, 0)
