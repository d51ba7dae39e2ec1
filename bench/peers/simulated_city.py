"""Reads the three files of `tripcast simulate`, as someone who knows their layout would."""

import csv
import math
from datetime import datetime, timezone
from pathlib import Path

from trip_features import way_of

EARTH_RADIUS_METRES = 6_371_009
NO_ROUTE = (math.nan, math.nan)


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        next(file)
        yield from csv.reader(file)


def trips_of(path):
    """Each as (start in seconds since 1970, origin, destination, rider, duration in seconds), in order of start."""
    epoch, parse = datetime.fromtimestamp(0, timezone.utc).replace(tzinfo=None), datetime.fromisoformat
    for start, origin, _, destination, seconds, member in rows_of(path):
        yield (parse(start) - epoch).total_seconds(), origin, destination, int(member), float(seconds)


def great_circle_metres(start, end):
    (north, east), (to_north, to_east) = map(math.radians, start), map(math.radians, end)
    across = math.cos(north) * math.cos(to_north) * math.sin((to_east - east) / 2) ** 2
    return 2 * EARTH_RADIUS_METRES * math.asin(math.sqrt(math.sin((to_north - north) / 2) ** 2 + across))


class Ways(dict):
    """By (origin, destination), each worked out on first use."""

    def __init__(self, folder):
        stations, routes = (rows_of(Path(folder, f"simulated-{name}.csv")) for name in ("stations", "routes"))
        self.points = {code: (float(north), float(east)) for code, _, north, east in stations}
        self.routes = {(origin, to): (float(metres), float(seconds)) for origin, to, metres, seconds in routes}

    def __missing__(self, pair):
        start, end = (self.points.get(code, (math.nan, math.nan)) for code in pair)
        geodesic, route = great_circle_metres(start, end), self.routes.get(pair, NO_ROUTE)
        way = self[pair] = way_of(*map(int, pair), start, end, geodesic, *route, pair[0] == pair[1])
        return way

    def prepare(self, trips):
        """Does before the clock starts what a whole year would spread over many more trips."""
        for _, origin, destination, *_ in trips:
            self[origin, destination]
