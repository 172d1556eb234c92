"""One household through one history, event by event. Only the conscious warn, call or help."""

import math

from riskframe.assessment.people import actions, doses, noticing, ways
from riskframe.assessment.people import records as r
from riskframe.assessment.people.compiling import Table, by_reference, compiled, entry_point
from riskframe.assessment.people.records import Household, Person, World
from riskframe.assessment.people.start import start

# Of two events at one time, the earlier in this list comes first.
_NOTHING, _PUT_OUT, _SWITCH, _KNOCK, _FALL, _CALL, _SHOUT, _STEP, _BRIGADE, _RESCUE = range(10)
# For each person. No history comes near it, and one that did must not hang the run.
_MOST_EVENTS = 5000
STUCK = -2


@compiled
def _step(w: World, home: Household, person: Person, now_s: float) -> None:
    """What they were doing has come to its end."""
    state, undecided = person.state, True
    if state == r.UNAWARE:
        noticing.become_alert(w, home, person, now_s)
        return
    if state == r.REACTING:
        w.fates[home.first_fate + person.number].start_s = now_s
    elif state == r.WALKING:
        undecided = actions.reach_link(w, home, person, now_s)
    elif state == r.TURNING:
        undecided = actions.turn_back(w, home, person, now_s)
    elif state == r.FIGHTING:
        undecided = actions.end_fight(w, home, person, now_s)
    elif state == r.HELPING:
        undecided = actions.end_help(w, home, person, now_s)
    elif state == r.SHELTERING or state == r.WAITING:
        undecided = actions.shelter_fails(w, home, person, now_s)
    elif state != r.STANDING_BY:  # out of the window, or taken by the lift
        actions.release(w, home, person, now_s, r.OUT)
        doses.finish(w, home, person, now_s, r.OUT if person.conscious else r.RESCUED)
        return
    while undecided and home.events > 0:
        home.events -= 1
        undecided = actions.decide(w, home, person, now_s)


@compiled
def _fall(w: World, home: Household, person: Person, now_s: float) -> None:
    doses.settle(w, home, person, now_s)
    fate = w.fates[home.first_fate + person.number]
    if not person.conscious:
        doses.finish(w, home, person, now_s, r.DEAD)
        return
    fate.overcome_s, fate.exposed, fate.hazard = now_s, True, doses.worst_hazard(w, person)
    if w.setup[0].mode == r.GHOSTS:
        person.tolerance = person.falls_s = math.inf
        return
    moving = person.state == r.WALKING or person.state == r.TURNING or person.state == r.CARRIED
    fate.where = r.ON_ROUTE if moving and person.place != fate.start_place else r.TRAPPED
    if person.place == w.setup[0].origin:
        fate.where = r.IN_ORIGIN
    doses.note(w, person, now_s, r.FALLS, fate.hazard)
    person.conscious, person.shouts_s, person.calls_s = False, math.inf, math.inf
    actions.release(w, home, person, now_s, r.WAITING)
    state = r.CARRIED if person.state == r.CARRIED else r.OVERCOME
    doses.begin(w, home, person, now_s, state, math.inf)


@compiled
def _switch(w: World, home: Household, switch: r.Switch, now_s: float) -> None:
    home.run, home.shift_s = switch.run, switch.shift_s
    for number in range(home.people):
        person = w.people[number]
        if person.state <= r.REACTING:
            noticing.listen(w, home, person, now_s)
        elif person.state == r.SHELTERING:
            actions.shelter(w, home, person, now_s, r.SHELTERING)
        elif r.TURNING < person.state < r.OUT and person.state != r.CARRIED:
            doses.begin(w, home, person, now_s, person.state, person.next_s)


@compiled
def _rescue_s(w: World, home: Household, person: Person) -> float:
    place = w.places[person.place]
    told = home.called_s <= home.arrival_s
    return home.arrival_s + (place.told_rescue_s if told else place.rescue_s)


@compiled
def _make_safe(w: World, home: Household, person: Person, now_s: float, by_brigade: bool) -> None:
    needed = not person.conscious or (by_brigade and (home.at_fire or person.cut_off))
    actions.release(w, home, person, now_s, r.WAITING)
    doses.finish(w, home, person, now_s, r.RESCUED if needed else r.SHELTERED)


@compiled
def _happen(w: World, home: Household, what: int, person: Person, now_s: float) -> None:
    if what == _STEP:
        _step(w, home, person, now_s)
    elif what == _FALL:
        _fall(w, home, person, now_s)
    elif what == _SHOUT:
        person.shouts_s = math.inf
        noticing.shout(w, home, person, now_s)
    elif what == _CALL:
        person.calls_s = math.inf
        if now_s < home.called_s:
            doses.note(w, person, now_s, r.CALLS, 0)
            home.called_s = now_s
            home.arrival_s = min(home.arrival_s, now_s + w.histories[home.history].entry_s)
    elif what == _BRIGADE:
        person.knocked = True
        if not ways.is_safer_inside(w, home, person, now_s):
            noticing.tell(w, home, person, now_s, r.BRIGADE, 0.0)
    else:
        _make_safe(w, home, person, now_s, True)


@compiled
def _live(w: World, home: Household) -> None:
    for number in range(home.people):
        if w.people[number].state == r.UNAWARE:
            noticing.listen(w, home, w.people[number], 0.0)
    switches, knock_s, now_s = 0, home.knock_s, 0.0
    home.events = _MOST_EVENTS * (home.people + 1)
    while home.events > 0 and not (w.setup[0].mode == r.FIRST_CALL and home.called_s < math.inf):
        home.events -= 1
        switch = w.switches[home.history, switches]
        next_s, what, who = home.put_out_s, _PUT_OUT, 0
        if switch.time_s < next_s:
            next_s, what = switch.time_s, _SWITCH
        if knock_s < next_s:
            next_s, what = knock_s, _KNOCK
        for number in range(home.people):
            person = w.people[number]
            if person.falls_s < next_s and person.state < r.OUT:
                next_s, what, who = person.falls_s, _FALL, number
            if person.calls_s < next_s:
                next_s, what, who = person.calls_s, _CALL, number
            if person.shouts_s < next_s:
                next_s, what, who = person.shouts_s, _SHOUT, number
            if person.state >= r.OUT:
                continue
            if person.next_s < next_s:
                next_s, what, who = person.next_s, _STEP, number
            if home.arrival_s < next_s:
                told_s = home.arrival_s + w.places[person.place].knock_s
                if told_s < next_s and person.state <= r.REACTING and not person.knocked:
                    next_s, what, who = told_s, _BRIGADE, number
                still = person.state != r.WALKING and person.state != r.CARRIED
                if still and _rescue_s(w, home, person) < next_s:
                    next_s, what, who = _rescue_s(w, home, person), _RESCUE, number
        if next_s == math.inf:
            break
        now_s = max(now_s, next_s)
        if what == _PUT_OUT:
            break
        if what == _SWITCH:
            switches += 1
            _switch(w, home, switch, now_s)
        elif what == _KNOCK:
            knock_s = math.inf
            for number in range(home.people):
                noticing.tell(w, home, w.people[number], now_s, r.WARNING, 0.0)
        else:
            _happen(w, home, what, w.people[who], now_s)
    if home.events <= 0:
        home.unasked = STUCK
    for number in range(home.people):
        person = w.people[number]
        if person.state < r.OUT and (person.conscious or home.put_out_s < math.inf):
            _make_safe(w, home, person, home.put_out_s, False)
        elif person.state < r.OUT:  # nobody ever comes
            doses.finish(w, home, person, math.inf, r.DEAD)


@entry_point
def follow(world: World, households: Table[Household]) -> None:
    w = by_reference(world)
    for number in range(len(households)):
        home = households[number]
        w.setup[0].followed += 1
        home.number = w.setup[0].followed
        start(w, home)
        if w.setup[0].mode != r.CUES:
            _live(w, home)
            continue
        for run in range(w.signs.shape[0]):
            for each in range(home.people):
                row = run * len(w.fates) + home.first_fate + each
                noticing.gather_cues(w, home, w.people[each], run, row)
