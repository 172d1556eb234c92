"""A person's draws. Each belongs to one person and one decision, so that designs share them.

The histories of one fire step through each draw by a stride of its own, from a random start:
`riskframe.probability.lattice` has the same sequence for numpy.
"""

import math

import numpy as np

from riskframe.assessment.people.compiling import compiled
from riskframe.assessment.people.records import Household, Person, World

(
    DELAY, TOLERANCE, PACE, CHARACTER, FOCUS, HOURS, TOGETHER, COMPANION, ROOM, INVOLVED,
    HARDWARE, SHOUT, LOOK, FIGHT, FIGHT_TIME, SKILL, BURN, HELP, READY, COURAGE,
    CRAWL, SHUT, CLIMB, CLIMB_TIME, LAST_CLIMB, WINDOW, LIFT, LIFT_WAIT, WAKES,
) = range(29)  # fmt: skip
HEEDS = WAKES + 5  # one for each kind of cue, like WAKES
DOOR = HEEDS + 5  # one for each door, and then for its closer

_MIXERS = (np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB))
_SHIFTS = (np.uint64(30), np.uint64(27), np.uint64(31), np.uint64(12))
_GRAIN = 2.0**-52


@compiled
def mixed(bits: np.uint64) -> np.uint64:
    """The finaliser of SplitMix64."""
    bits = (bits ^ (bits >> _SHIFTS[0])) * _MIXERS[0]
    bits = (bits ^ (bits >> _SHIFTS[1])) * _MIXERS[1]
    return bits ^ (bits >> _SHIFTS[2])


@compiled
def draw(w: World, home: Household, key: np.uint64, decision: int) -> float:
    """A share strictly between 0 and 1."""
    own = key + np.uint64(decision)
    stride = w.strides[own & np.uint64(w.strides.size - 1)]
    bits = mixed(own ^ home.seed) + np.uint64(home.history) * stride
    return (float(np.int64(bits >> _SHIFTS[3])) + 0.5) * _GRAIN


@compiled
def chooses(w: World, home: Household, person: Person, decision: int, chance: float) -> bool:
    return draw(w, home, person.key, decision) < chance


@compiled
def quantile(w: World, number: int, share: float) -> float:
    """Of a law; infinity within its share of never."""
    law = w.laws[number]
    if share >= law.happens:
        return math.inf
    shares, values, low, high = w.law_shares, w.law_values, law.first, law.end - 1
    while low < high:
        middle = (low + high) >> 1
        if shares[middle] < share:
            low = middle + 1
        else:
            high = middle
    if not law.smooth or low == law.first or shares[low] <= share:
        return float(values[low])
    part = (shares[low] - share) / (shares[low] - shares[low - 1])
    return float(values[low] - part * (values[low] - values[low - 1]))


@compiled
def drawn(w: World, home: Household, person: Person, decision: int, law: int) -> float:
    return quantile(w, law, draw(w, home, person.key, decision))
