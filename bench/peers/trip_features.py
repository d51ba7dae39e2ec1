"""What the peers know of a trip. All of them predict log(seconds / first guess) under an absolute loss."""

import math
from typing import NamedTuple

MIN_SECONDS, MAX_SECONDS = 60, 7200
SECONDS_PER_METRE = 0.28
SETTING_OFF_METRES = 300
# Stands for the distance of a round trip, or of one with an unknown place.
USUAL_METRES = 3000
ONE_WAY, ROUND, UNPLACED = range(3)


class Way(NamedTuple):
    """All that follows from a trip's two places, so that it can be worked out once for each pair."""

    origin: int
    destination: int
    shape: int
    log_guess: float
    district: int
    # The keys of the crosses that depend on neither the rider nor the time.
    fixed_keys: tuple
    tree_columns: tuple


def cell(latitude, longitude, cells_per_km):
    if math.isnan(latitude):
        return 0
    return hash((math.floor(latitude * 111.2 * cells_per_km), math.floor(longitude * 80 * cells_per_km)))


def way_of(origin, destination, start, end, geodesic, route_metres, route_seconds, is_round, block_cells_per_km=3.3):
    """`origin` and `destination` are 0 for places that have coordinates only. What is unknown is NaN."""
    shape = ROUND if is_round else UNPLACED if math.isnan(geodesic) else ONE_WAY
    metres = geodesic if math.isnan(route_metres) else route_metres
    effort = min(metres, 30 * MAX_SECONDS) + SETTING_OFF_METRES if shape == ONE_WAY else USUAL_METRES
    log_guess = math.log(SECONDS_PER_METRE * effort)
    origin = origin or cell(*start, block_cells_per_km)
    destination = destination or cell(*end, block_cells_per_km)
    bearing = math.atan2(end[0] - start[0], 0.72 * (end[1] - start[1]))
    sector = 16 if math.isnan(bearing) else math.floor(bearing / math.pi * 8) % 16
    district = cell(*start, 0.37)
    middle = cell((start[0] + end[0]) / 2, (start[1] + end[1]) / 2, 1.4)
    fixed = (
        (0,),
        (1, *sorted((origin, destination))),
        (2, int(log_guess * 5), shape),
        (3, *sorted((cell(*start, 1), cell(*end, 1))), shape),
        (4, *sorted((district, cell(*end, 0.37))), shape),
        (5, sector, shape),
        (6, district, sector // 2, shape),
        (7, middle, sector // 2 % 4, shape),
    )
    corners = [value for north, east in (start, end) for value in (north, east, north + 0.75 * east, north - 0.75 * east)]
    columns = (geodesic, route_metres / (geodesic + 1), route_seconds / (route_metres + 1), shape, bearing, *corners)
    return Way(origin, destination, shape, log_guess, district, tuple(map(hash, fixed)), columns)


def is_weekend(day):
    return (day + 3) % 7 > 4


def tripcast_crosses(way, rider, day, hour):
    """The 20 crosses of lib/core/models/trips/crosses.ts, as hashes."""
    origin, destination, shape, log_guess, district, fixed_keys, _ = way
    weekend = is_weekend(day)
    kind = 3 * rider + shape
    part_of_day = int(hour + 1) // 3 * 2 + weekend
    return fixed_keys + (
        hash((8, origin, destination, kind)),
        hash((9, origin, destination, int(hour + 1) // 4, weekend)),
        hash((10, origin, destination, int(2 * hour), kind, weekend)),
        hash((11, origin, kind)),
        hash((12, destination, kind)),
        hash((13, destination, part_of_day, shape)),
        hash((14, kind)),
        hash((15, int(2 * log_guess), kind)),
        hash((16, int(hour), weekend)),
        hash((17, part_of_day, kind)),
        hash((18, day)),
        hash((19, district, part_of_day)),
    )


def plain_crosses(way, rider, day, hour):
    """14 crosses of distance, places, rider and hour, with no use of the map."""
    pair = (way.origin, way.destination)
    weekend = is_weekend(day)
    alone = [0, int(5 * way.log_guess), way.origin, way.destination, pair]
    timed = [(int(hour), weekend), (int(hour) // 3, weekend, rider), (int(hour) // 4, weekend, pair)]
    crosses = [*alone, *((value, rider) for value in alone), tuple(sorted(pair)), *timed]
    return tuple(hash((index, way.shape, value)) for index, value in enumerate(crosses))


def tree_row(way, rider, day, hour):
    return (*way.tree_columns, rider, (day + 3) % 7, hour)


def seconds_of(log_seconds):
    return min(MAX_SECONDS, max(MIN_SECONDS, math.exp(min(log_seconds, 20))))
