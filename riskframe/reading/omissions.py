"""What a file seems to have left out, where that changes the answer without a word."""

from collections.abc import Iterator

from riskframe.building import plans
from riskframe.building.fabric import Space
from riskframe.building.model import Building

# From a ceiling to the floor above it. A little less than nothing allows for rounded heights.
_FLOOR_THICKNESS_M = (-0.5, 1.2)
_SHARED_M2 = 0.5
_MOST_NAMED = 3
_BARE = ("corridor", "lobby", "stair")
_SHORT_CORRIDOR_M = 15.0  # assumed: a shorter one is seldom divided


def omissions(building: Building, spread_method: str) -> Iterator[str]:
    yield from unlisted_floors(building, spread_method)
    block = building.block
    if block is None or block.access == "deck" or block.cross_doors:
        return
    if block.stairs > 1 and block.corridor_m[0] > _SHORT_CORRIDOR_M:
        yield (
            "The stairs open on one undivided corridor, so smoke cuts them all off at once, and "
            "a second may gain nothing. If a fire door parts them, set block.cross_doors = true."
        )


def unlisted_floors(building: Building, spread_method: str) -> Iterator[str]:
    """A floor that is not listed never fails.

    That matters over rooms that are meant to hold a fire. It leaves the others by a door first.
    """
    if building.block is not None or spread_method == "none":
        return
    listed = {frozenset(barrier.between) for barrier in building.barriers.values()}
    spaces, missing = building.spaces, {}
    for name in sorted(name for name in spaces if _holds_fire(building, name)):
        above = [other for other, upper in spaces.items() if _may_lie_on(upper, spaces[name])]
        if above and listed.isdisjoint(frozenset((name, other)) for other in above):
            missing[name] = min(above, key=lambda other: (spaces[other].use in _BARE, other))
    if missing:
        lower, upper = next(iter(missing.items()))
        yield (
            f"[barriers] lists no floor above {_named(list(missing))}, so fire never breaks "
            "through there, and the risk may be too low. If a room lies above, add the floor with "
            f'its rating, as in floor = {{ between = ["{lower}", "{upper}"], rating_min = 30 }}.'
        )


def _holds_fire(building: Building, name: str) -> bool:
    """A garage, or a room whose every way indoors is a fire door."""
    use = building.spaces[name].use
    openings = (building.openings[opening] for opening in building.openings_of[name])
    rated = all(opening.rating_min for opening in openings if not opening.is_outer)
    return use == "garage" or (rated and use not in _BARE)


def _may_lie_on(upper: Space, lower: Space) -> bool:
    least_m, most_m = _FLOOR_THICKNESS_M
    rise_m = upper.floor_level_m - lower.floor_level_m
    if upper.use == "stair" or rise_m <= 0 or not least_m < rise_m - lower.height_m < most_m:
        return False
    if upper.outline_m and lower.outline_m:
        return plans.shared_area_m2(upper.outline_m, lower.outline_m) > _SHARED_M2
    return True


def _named(spaces: list[str]) -> str:
    named = ", ".join(f"'{name}'" for name in spaces[:_MOST_NAMED])
    more = len(spaces) - _MOST_NAMED
    return f"{named} and {more} more" if more > 0 else named
