"""What is sampled within a branch: the course of the fire, and the state of doors and vents."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist

from attrs import frozen

from riskframe.assessment.scenarios.event_tree import Branch, EventTree, closer_fails, unsealed
from riskframe.assessment.scenarios.premises import Premises
from riskframe.probability import lattice
from riskframe.submodels.fire import FIRE_DRAWS, Burning

PILOTS = (-1, -2)  # the numbers of draws that only share out the effort
COSTED = 4  # of each branch's draws, the first few also give its loss
_PILOT_FIRES, _PILOT_DOORS = (0.6, 0.8), (0.75, 0.25)
# The worse fires kill most. Fires are ranked by a score over their draws, weighted roughly as they
# weigh in the example house, and each of these shares of them, from the mildest, is sampled alike.
GRADES = (0.48, 0.27, 0.17, 0.08)
# A fire that takes the room kills by its speed, and one that stays on its item by its gases.
_SEVERITY = {True: (0.6, 0.25, 0.0, 0.4, 0.0, 0.1), False: (0.2, 0.25, 0.35, 0.35, 0.35, 0.5)}
_NORMAL = NormalDist()
# Keys of the lattice. Those that matter most come first, where its strides are best.
_FIRE_KEYS = (2, 3, 11, 6, 7, 8)
_SCORE, _VIEW, _OWNER, _ROOM_DOORS = 0, 5, 9, (1, 4, 10)
assert len(_FIRE_KEYS) == FIRE_DRAWS


@frozen(kw_only=True, cache_hash=True)
class Draw:
    """One sampled fire, with all its histories: the unit of work."""

    branch: Branch
    number: int  # within the branch
    grade: int | None  # of severity, if its branch is sampled by grades
    view: int
    owner: int | None  # the cohort whose home it is in
    shares: tuple[float, ...]  # for `Burning.drawn`
    closed: tuple[str, ...]
    closers_failed: tuple[str, ...]
    vents_failed: tuple[str, ...]
    seed: int


def severity_of(premises: Premises, branch: Branch) -> tuple[float, ...]:
    """The weights of a fire's score, as a unit vector over those of its draws that vary."""

    def burning(varied: int, share: float) -> Burning:
        shares = [share if at == varied else 0.9 for at in range(FIRE_DRAWS)]
        fire = branch.source.fire
        return Burning.drawn(premises.building, fire, premises.origin, branch.takes_room, shares)

    usual = burning(0, 0.9)
    weights = [
        weight * (burning(at, 0.02) != usual)
        for at, weight in enumerate(_SEVERITY[branch.takes_room])
    ]
    length = math.hypot(*weights)
    return tuple(weight / length for weight in weights) if length else ()


def _of_grade(
    shares: Sequence[float], severity: Sequence[float], grade: int, within: float
) -> list[float]:
    """The shares, moved along the score until it lies that far through the grade."""
    scores = list(map(_NORMAL.inv_cdf, shares))
    wanted = _NORMAL.inv_cdf(min(math.fsum(GRADES[:grade]) + within * GRADES[grade], 1 - 1e-12))
    step = wanted - math.fsum(
        weight * score for weight, score in zip(severity, scores, strict=True)
    )
    return [
        _NORMAL.cdf(score + step * weight) for weight, score in zip(severity, scores, strict=True)
    ]


def draw(
    tree: EventTree,
    branch: Branch,
    number: int,
    replicates: int,
    seed: int,
    severity: Sequence[float] = (),
) -> Draw:
    """Draws are dealt to replicates in turn. Each replicate is a lattice with starts of its own.

    With a `severity`, every four in a row have one of each grade.
    """
    step, replicate = divmod(max(number, 0), replicates)
    premises, pilot = tree.premises[branch.views[0]], PILOTS.index(number) if number < 0 else None
    start = lattice.key_of(seed, branch.name, replicate)

    def shares_of(keys: list[int]) -> list[float]:
        if pilot is not None:
            return [
                (_PILOT_FIRES if key in _FIRE_KEYS else _PILOT_DOORS)[1 - pilot] for key in keys
            ]
        return list(lattice.shares(start, keys, range(step, step + 1))[:, 0].tolist())

    view_share, owner_share, *shares = shares_of([_VIEW, _OWNER, *_FIRE_KEYS])
    grade = (step + replicate) % len(GRADES) if severity else None
    if grade is not None:
        turn = step // len(GRADES)
        within = lattice.shares(start ^ grade, [_SCORE], range(turn, turn + 1))[0, 0]
        shares = _of_grade(shares, severity, grade, float(within))
    for view in reversed(branch.views):
        premises = tree.premises[view]
        if (view_share := view_share - premises.view.probability) < 0:
            break
    openings, owners = premises.building.openings, premises.owners
    near = dict(zip(premises.room_doors, _ROOM_DOORS, strict=False))
    unsure = [
        name
        for name, opening in openings.items()
        if 0 < opening.open_probability(premises.origin) < 1
        or opening.self_closing
        or opening.opens_on_smoke_in
    ]
    keys = [near.get(name) or lattice.key_of(name) for name in unsure]
    door_shares = _given_gates(premises, branch, dict(zip(unsure, shares_of(keys), strict=True)))
    condition = premises.building.condition
    return Draw(
        branch=branch,
        number=number,
        grade=grade,
        view=view,
        owner=owners[int(owner_share * len(owners))] if owners else None,
        shares=tuple(shares),
        closed=tuple(
            name
            for name, opening in openings.items()
            if door_shares.get(name, 0.5) >= opening.open_probability(premises.origin)
            or opening.opens_on_smoke_in
        ),
        closers_failed=tuple(
            name
            for name, share in door_shares.items()
            if openings[name].self_closing and _closer_has_failed(premises, name, share)
        ),
        vents_failed=tuple(
            name
            for name, share in door_shares.items()
            if openings[name].opens_on_smoke_in
            and share >= condition.reliability(openings[name].reliability)
        ),
        # The pilot only shares out the effort, which should not depend on the seed.
        seed=lattice.key_of(seed if pilot is None else 0, branch.name, number),
    )


def _closer_has_failed(premises: Premises, door: str, share: float) -> bool:
    """One draw decides both: the lowest are open, and the next are shut with a failed closer."""
    is_open = premises.building.openings[door].open_probability(premises.origin)
    if share < is_open:
        return share < is_open * closer_fails(premises.building, door)
    return share < unsealed(premises, door)


def _given_gates(
    premises: Premises, branch: Branch, shares: Mapping[str, float]
) -> dict[str, float]:
    """The doors' draws, given that the branch's gates are unsealed and the next one holds."""
    given = dict(shares)
    if branch.gates_open is None:
        return given
    for number, gate in enumerate(premises.gates[: branch.gates_open + 1]):
        chances = [unsealed(premises, door) for door in gate]
        wanted = number < branch.gates_open
        for at, (door, chance) in enumerate(zip(gate, chances, strict=True)):
            # The chance that this is the first unsealed door, given that one of the rest is.
            some = 1 - math.prod(1 - later for later in chances[at:])
            first, share = chance / some if wanted else 0.0, shares.get(door, 0.5)
            if share < first:
                given[door] = share / first * chance
                break
            given[door] = chance + (share - first) / (1 - first) * (1 - chance)
    return given
