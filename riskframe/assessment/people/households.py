"""Choosing the households that are followed: the one at the fire, and samples of the others."""

import math
from typing import Any

import numpy as np

from riskframe.assessment.people import records
from riskframe.assessment.people.compiling import table
from riskframe.assessment.people.histories import CALL, WHO, Histories
from riskframe.assessment.people.records import Ints
from riskframe.probability import lattice
from riskframe.probability.distribution import Floats

_KNOCKS, _KNOCK_TIME = 11, 12
# Of the nearest other households, the calls of this many are followed: in all, and of one cohort.
_CALLERS, _LIKE_CALLERS = 8, 3
_CALLER_COPY = 1_000_000


def at_fire(histories: Histories) -> Any:
    """One in each history; it is empty where nobody lives there."""
    owner, every = histories.draw.owner, np.arange(histories.count)
    if owner is None:
        return table(records.Household, histories.count, history=every, knock_s=np.inf)
    seeds = np.full(histories.count, histories.draw.seed, np.uint64)
    households = _households(histories, owner, every, seeds, histories.shares[[WHO, CALL]], True)
    households["at_fire"] = 1
    return households


def elsewhere(histories: Histories, cohort: int, chosen: Ints, copies: range) -> Any:
    """Those copies of one of a cohort's households, in each of the chosen histories."""
    own = np.uint64(lattice.key_of(histories.draw.seed, histories.scene.roster.home_keys[cohort]))
    seeds = np.tile(lattice.mixed(own + np.array(copies, np.uint64)), chosen.size)
    numbers = np.repeat(chosen, len(copies))
    keys = np.array([[WHO], [CALL], [_KNOCKS], [_KNOCK_TIME]], np.uint64)
    shares = lattice.share_at(seeds, keys, numbers)
    households = _households(histories, cohort, numbers, seeds, shares, False)
    behaviour = histories.scene.view.building.behaviour
    if cohort in histories.scene.neighbours and not behaviour.stay_put:
        # For now from the flight of those at the fire.
        knock_s = lattice.quantiles(behaviour.knocking_time_s, shares[3])
        households["knock_s"] = np.where(shares[2] < behaviour.neighbour_warning, knock_s, np.inf)
    return households


def _households(
    histories: Histories, cohort: int, numbers: Ints, seeds: Any, shares: Floats, involved: bool
) -> Any:
    roster, calls = histories.scene.roster, histories.brigade.calls
    rows = roster.rows_of(cohort)
    households = table(records.Household, numbers.size, history=numbers, seed=seeds, knock_s=np.inf)
    for name, law in (
        ("call_asleep_s", calls and calls.asleep_s),
        ("call_awake_s", calls and calls.awake_s),
    ):
        households[name] = lattice.quantiles(law, shares[1]) if law else np.inf
    if roster.cohorts[cohort].together:
        households["first_group"], households["end_group"] = rows.start, rows.stop
        return households
    # One of its groups lives there, or nobody does. A fire is likelier with some than with others.
    presence = roster.presence[:, rows.start : rows.stop]
    empty = np.maximum(1 - presence.sum(axis=1, keepdims=True), 0.0)
    if involved and len(rows) > 1:
        presence = (
            presence * histories.scene.tables["groups"]["involvement"][rows.start : rows.stop]
        )
    below = np.cumsum(presence, axis=1)
    below /= np.maximum(below[:, -1:] + empty, 1e-300)
    picks = (shares[0][:, None] >= below[histories.table["night"][numbers]]).sum(axis=1)
    households["first_group"] = rows.start + picks
    households["end_group"] = np.minimum(rows.start + picks + 1, rows.stop)
    return households


def others_call_s(histories: Histories, chosen: Ints) -> Floats:
    """When one of the nearest other households first calls the brigade, in those histories.

    They are drawn apart from those that are counted, which keeps those independent.
    """
    called_s, left = np.full(histories.count, np.inf), _CALLERS
    if histories.brigade.calls is None:
        return called_s[chosen]
    parts = []
    for cohort in histories.scene.nearest_first:
        if cohort != histories.draw.owner and left:
            copies = min(histories.scene.roster.cohorts[cohort].count, left, _LIKE_CALLERS)
            parts.append(
                elsewhere(histories, cohort, chosen, range(_CALLER_COPY, _CALLER_COPY + copies))
            )
            left -= copies
    if parts:
        households = np.concatenate(parts)
        households["knock_s"] = math.inf
        histories.follow(households, records.FIRST_CALL)
        np.minimum.at(called_s, households["history"], households["called_s"])
    return called_s[chosen]
