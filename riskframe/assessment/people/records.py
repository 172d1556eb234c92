"""The tables that the compiled simulation reads and writes. Times are in seconds from ignition.

A `place` is a space, or one level of a stair. A `run` is one simulation of the fire: the first as
it starts, and the others with what people or the fire itself then do to its doors. A `law` is the
number of a distribution in `laws`. A reference to a row is -1 where there is none.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskframe.assessment.people.compiling import Table
from riskframe.probability.distribution import Floats

Ints: TypeAlias = NDArray[np.int64]

# What somebody is doing. From OUT onward nothing more happens to them.
UNAWARE, REACTING, WALKING, TURNING, FIGHTING, HELPING, CLIMBING, STANDING_BY = range(8)
SHELTERING, WAITING, AT_LIFT, CARRIED, OVERCOME = range(8, 13)
OUT, SHELTERED, RESCUED, DEAD, AWAY = range(13, 18)
# Why they walk.
TO_LOOK, TO_FETCH, TO_LEAVE, TO_SHELTER = range(4)
# Where to, besides a place: outside; there or to a refuge or lift; or just away from the fire.
EXIT, REFUGE, RETREAT = -1, -2, -3
OTHER_TARGETS = 3
# In the order of `Situation`.
FLAMES, SMOKE, ALARM, DISTANT, GLASS, WARNING, BRIGADE = range(7)
# In the order of `CueKind`.
BY_ALARM, BY_SMOKE, BY_GLASS, BY_WARNING, BY_BRIGADE = range(5)
LEVELS_DBA = 140
UPRIGHT, RESTING, CRAWLING = range(3)
# The quantities of `World.air`: at head height, and LOW at crawling height.
DENSITY, DENSITY_LOW, HEAT, HEAT_LOW, LOST, DANGER, SLOWING = range(7)
# Where somebody was overcome.
IN_ORIGIN, ON_ROUTE, TRAPPED = range(3)
# What a call of `follow` is for. GHOSTS go on as if unharmed, to time what they would have needed.
OUTCOMES, FIRST_CALL, GHOSTS, CUES = range(4)
MOST_CUES = 8
# What happened, for the log of a story.
STARTS, ALERTED, SHOUTS, CALLS, SETS_OFF, ENTERS, TURNS_BACK, FIGHTS, PUTS_OUT, FAILS = range(10)
HELPS, LEAVES_OPEN, SHUTS, SHELTERS, AT_WINDOW, CLIMBS, FALLS, ENDS, TOO_CLOSE = range(10, 19)


class Setup:
    """One row, for the whole call."""

    mode: int
    origin: int
    horizon_s: float
    smoky_s: float  # until then, what is done to a door has no effect yet
    tolerance: int
    pace: int
    injury_share: float
    audible_dba: float
    turn_back_s: float
    counterflow: float
    tilt: float  # the power to which a tail is raised, for importance sampling
    too_close: float
    too_close_varies: bool  # by character; or else it is the share of fires, as a file gives it
    logged: int
    followed: int  # households, so far


class Place:
    space: int
    first_link: int
    end_link: int
    shelter_door: int  # that can be shut to keep the smoke out
    moved_row: int  # of the run's tables, for this place with that door the other way
    window: bool
    low_window: bool
    refuge: bool
    retreat: bool
    common: bool
    lift_wait: int
    lift_works: float
    lift_chosen: float
    from_fire_m: float
    knock_s: float  # these three count from the brigade's arrival
    rescue_s: float
    told_rescue_s: float


class Link:
    start: int
    end: int  # -1: outside
    door: int  # the opening, or -1 on a flight
    first_m: float  # on the level, for someone who was in the place
    passing_m: float
    flight_m: float


class Door:
    has_leaf: bool
    bit: int  # of those whose state the fire is rerun for; 0 for the rest
    closes_itself: bool  # in this fire
    closer_fails: float  # the probability, which is 1 if it has none
    moved_in: int  # the number of the household that last moved it
    stands_open: bool  # for that household
    moved_s: float
    shelters: int  # the place whose `shelter_door` it is
    fills_s: float  # that place's time constant, once it is opened
    filled: float  # that place's air at `moved_s`, from 0 as if shut all along to 1 as if open


class Group:
    key: np.uint64  # of its kind of people: no id enters it
    home_key: np.uint64
    first_member: int  # after those of like groups of its household
    count: int
    home: int
    dwelling: int
    together: float
    accompanied: bool
    involvement: float
    tolerance_factor: float
    level_s_m: float
    flight_s_m: float


class Hour:
    at_home: float
    asleep: float


class Choice:
    """One of several, in a run of rows whose `below` rises to 1."""

    below: float
    row: int


class Conduct:
    """A `Character`, with laws in place of distributions."""

    wakes_as: int
    hearing_loss_db: float
    walks: bool
    uses_stairs: bool
    slowness: float
    involvement: float
    too_close: float
    warning_s: int
    shout_dba: float  # NaN: heard by the whole household
    calls: bool
    fights: float
    fights_below_kw: float
    fight_s: int
    puts_out_kw: int
    burnt: float
    fetches: float
    carries: float
    returns: bool
    ready_s: int
    moved_m_s: float
    in_arms: bool
    smoke_crossed: int
    heat_crossed_c: float
    crawls: float
    crawling_factor: float
    doorway_dose: float
    leaves_open: float
    leaves_open_turning: float
    shuts_on_fire: float
    shuts_to_shelter: float
    shelters_low: bool
    climbs_out: float
    climbs_at_last: float
    climb_s: int
    opens_window: float
    window_dose: float


class Reaction:
    heeded_s: int  # from noticing the cue to being alerted by it, or never; -1: it is no cue
    delay_s: int
    asked_s: int  # the delay before the response method had its say
    investigates: float


class Law:
    first: int
    end: int
    happens: float
    smooth: bool


class Signs:
    """When a place shows each sign of the fire."""

    smoke_awake_s: float
    smoke_asleep_s: float
    thick_smoke_s: float
    flames_awake_s: float
    flames_asleep_s: float
    glass_s: float
    glass_dba: float
    lost_s: float
    threatened_s: float


class Alarm:
    key: np.uint64
    space: int
    dwelling: int
    level_dba: float
    linked: bool
    reliability: float


class Cue:
    time_s: float
    situation: int
    waking: int  # -1 for somebody who is awake


class Response:
    """A response method's own answer to all of somebody's cues."""

    alerted_s: float
    delay_s: float
    situation: int


class History:
    """What holds for everybody."""

    hour: int
    night: int
    someone_up: bool
    someone_there: bool
    close_share: float
    alarm_s: float
    arrival_s: float  # unless the household itself calls sooner
    entry_s: float  # from such a call
    put_out_s: float
    lift_share: float
    settled_s: float  # the runs allow for all that is done to doors until then


class Switch:
    """From `time_s` the fire is that of another run, which is read `shift_s` earlier."""

    time_s: float
    run: int
    shift_s: float


class Household:
    """One household in one history."""

    history: int
    seed: np.uint64
    first_group: int
    end_group: int
    first_fate: int
    at_fire: int
    knock_s: float
    call_asleep_s: float
    call_awake_s: float
    # The rest is filled in.
    number: int
    people: int
    events: int  # left before it counts as stuck
    weight: float
    run: int
    shift_s: float
    called_s: float
    arrival_s: float
    put_out_s: float
    fled_s: float
    doors: int  # the bits of those that stand open
    moved_s: float  # when they first came to differ from the run's
    moved_doors: int
    behind_moved: bool  # somebody's dose depends on a door that the run has the other way
    inside: int  # people, at that time
    unasked: int  # the flat index of a law of waking that was wanted and is not there yet


class Person:
    number: int
    key: np.uint64
    party_key: np.uint64  # those who start in one room share their response and pace
    group: int
    conduct: int
    kind: float  # the draw that picks their conduct
    likelihood: float  # of their draws when tilted, over that when not
    delay_share: float
    pace: float
    tolerance: float
    asleep: bool
    conscious: bool
    state: int
    place: int
    haven: int
    next_s: float
    falls_s: float
    shouts_s: float
    calls_s: float
    told_s: float  # what others' warnings would make of `next_s`
    told_situation: int
    situation: int
    own_delay_s: float  # from a `Response`; else NaN
    answered: int  # the `asked_s` of that response
    knocked: bool
    shouted: bool
    called: bool
    looked: bool
    fought: bool
    impassable: bool  # the place that they are turning back from
    gives_up: bool  # before the fight is over
    cut_off: bool
    desperate: bool
    burnt_out_s: float  # of their shelter
    driven_out: bool  # by that, once
    at_window: bool
    goal: int
    target: int
    link: int
    passing: bool
    blocked: int  # how many places of `World.blocked` they have turned back from
    routed_to: int
    helping: int
    helper: int
    refused: int  # the last who gave up on fetching them
    attempts: int
    readied: bool
    load_s_m: float  # the pace of whom they carry; 0 with free hands
    laden: bool
    # The stay that they are taking a dose from.
    run: int
    shift_s: float
    since_s: float
    since: float  # the same, as a position in the ticks
    air_row: int
    row: int
    open_row: int  # where the run has their door the other way: theirs with it open
    other_row: int
    exposure: float
    fades_s: float  # the time constant of `World.held`; 0 if nothing is


class Fate:
    group: int
    state: int
    start_place: int
    asleep: bool
    party: int
    conduct: int
    too_close: bool
    injured: bool
    exposed: bool
    hazard: int
    where: int
    alerted_s: float
    start_s: float
    out_s: float
    overcome_s: float


class Entry:
    time_s: float
    person: int
    what: int
    place: int
    detail: int


class World(NamedTuple):
    setup: Table[Setup]
    strides: NDArray[np.uint64]
    laws: Table[Law]
    law_values: Floats
    law_shares: Floats
    # The building.
    places: Table[Place]
    links: Table[Link]
    doors: Table[Door]
    alarms: Table[Alarm]
    toward: NDArray[
        np.int32
    ]  # the next link, by use of stairs, target and place; -2: not yet known
    # Its people.
    groups: Table[Group]
    hours: Table[Hour]  # by group and hour
    rooms: Table[Choice]  # by group
    casts: Table[Choice]  # by group, at the fire, night and asleep
    conducts: Table[Conduct]
    reactions: Table[Reaction]  # by conduct and situation
    waking: Ints  # laws, by profile, kind of cue and level
    legs: NDArray[np.int32]  # rows of `leg_s_m`, by group and space
    leg_s_m: Floats  # by the time of starting, from the first alarm
    starts_s: Floats
    # The fire, by run.
    ticks_s: Floats
    doses: Floats  # running totals by run, row, tick and hazard; rows by posture and place
    lethal_multiples: Floats
    air: Floats  # by run, quantity, place and tick
    hrr_kw: Floats
    signs: Table[Signs]
    loss_db: Floats  # by run, listener's space and sound's space
    opened: NDArray[np.bool_]
    open_bits: Ints
    sounds_s: Floats  # by run, history and alarm, if its hardware works
    works: NDArray[np.bool_]  # by history and alarm
    # The histories.
    histories: Table[History]
    switches: Table[Switch]  # by history, in order, and ending with one at infinity
    responses: Table[Response]  # by run and fate; empty if cues are answered one by one
    fates: Table[Fate]
    cues: Table[Cue]  # by run and fate for mode CUES; else one row of scratch
    log: Table[Entry]
    # Scratch, by person.
    people: Table[Person]
    taken: Floats
    held: Floats  # the rate of dose by which their room's air lags behind a door's move
    blocked: Ints
    routes: NDArray[np.int32]
    distances_m: Floats
