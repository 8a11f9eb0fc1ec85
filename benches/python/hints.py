"""The strategy Transformer's inputs for a map with no targets, as src/kinds/strategy/transformer/inputs.rs has them."""

FLOOR, WALL, RESOURCE, BASE = range(4)


def one_of(count: int, index: int | None, weight: float = 1.0) -> list[float]:
    return [weight if index is not None and place == min(index, count - 1) else 0.0 for place in range(count)]


def near(tile: int, right: int, up: int) -> int | None:
    return tile + right - 8 * up if 0 <= tile % 8 + right < 8 and tile >= 8 * up else None


def mirrors(tile: int) -> list[int]:
    across = tile % 8 * 8 + tile // 8
    return [tile ^ 7, tile ^ 56, across, 63 - across, 63 - tile]


def beside(tiles: set[int]) -> set[int]:
    steps = ((1, 0), (-1, 0), (0, 1), (0, -1))
    return {other for tile in tiles for step in steps if (other := near(tile, *step)) is not None and other < 64}


def surroundings(before: list[int]) -> list[float]:
    here = len(before)
    row = one_of(8, here % 8) + one_of(8, here // 8)
    for step in ((-1, 0), (-2, 0), (-1, 1), (0, 1), (1, 1), (2, 1), (0, 2)):
        tile = near(here, *step)
        row += one_of(4, None if tile is None else before[tile])
    for symmetry, image in enumerate(mirrors(here)):
        pairs = [before[tile] == before[other] for tile in range(here) if (other := mirrors(tile)[symmetry]) < tile]
        mirrored = before[image] if image < here else None
        row += one_of(4, mirrored) + one_of(4, mirrored, 2 * (2 * sum(pairs) - len(pairs)) / (len(pairs) + 4))
    return row


def counts(before: list[int]) -> list[float]:
    bases, resources = before.count(BASE), before.count(RESOURCE)
    owed = max(2 - bases, 0) + max(4 - resources, 0)
    row = one_of(3, bases) + one_of(11, resources) + one_of(5, max(64 - len(before) - owed, 0) if owed else None)
    place = 8 * (before.count(WALL) + 0.35) / (len(before) + 1)
    return row + [max(1 - abs(place - mark), 0) for mark in range(9)]


def regions(before: list[int]) -> list[float]:
    here = len(before)
    passable, later = {tile for tile in range(here) if before[tile] != WALL}, set(range(here + 1, 64))

    def region_at(tile: int | None) -> set[int]:
        region: set[int] = set()
        frontier = {tile} & passable if tile is not None else set()
        while frontier:
            region |= frontier
            frontier = (beside(frontier) & passable) - region
        return region

    things = {tile for tile in passable if before[tile] != FLOOR}
    above, left = region_at(near(here, 0, 1)), region_at(near(here, -1, 0))
    row: list[float] = []
    for region in (above, left):
        exits = min(len(beside(region) & later), 2)
        row += one_of(6, exits + 3 * bool(region & things) if region else None)
        row.append(any(before[tile] == BASE for tile in region))
    held: list[set[int]] = []
    occupied: set[int] = set()
    while things - occupied:
        held.append(region_at(min(things - occupied)))
        occupied |= held[-1]
    row += [bool(above & left), *one_of(4, len(held))]
    row += [any(not beside(region) & (later | {here}) for region in held), bool(occupied - above - left)]
    for tile in range(here - 1, here - 8, -1):
        row += [tile in occupied, tile in above | left]
    return row


def describe(before: list[int], length: int) -> list[float]:
    """The row for the tile after `before`. Targets would take the end of it."""
    row = one_of(64, len(before)) + one_of(4, before[-1] if before else None)
    row += surroundings(before) + counts(before) + regions(before)
    return row + [0.0] * (length - len(row))
