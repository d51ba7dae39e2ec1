"""What was going on at each start, given a peer's own first predictions. Only outcomes that had come by then are used."""

import math
from typing import NamedTuple

import numpy as np
from trip_features import ONE_WAY, cell

MINUTE, HOUR, DAY = 60, 3600, 86_400
# One trip that took all afternoon says little about the next.
LARGEST_ERROR = 0.7
AGE_BANDS = (5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 12 * HOUR)


class TripSignals(NamedTuple):
    # By trip. `levels` are in log seconds and 0 where nothing is known, `keys` are further crosses, and `details` suit trees.
    levels: np.ndarray
    keys: list
    details: np.ndarray


class FadingMeans:
    """A mean for each key, which fades over `seconds` and is shrunk as if it had `prior` errors of 0."""

    def __init__(self, seconds, prior):
        self.seconds, self.prior, self.sums = seconds, prior, {}

    def faded(self, key, time):
        total, weight, then = self.sums.get(key, (0.0, 0.0, time))
        kept = math.exp((then - time) / self.seconds)
        return total * kept, weight * kept

    def read(self, key, time):
        total, weight = self.faded(key, time)
        return total / (weight + self.prior), weight

    def add(self, key, time, error):
        total, weight = self.faded(key, time)
        self.sums[key] = (total + error, weight + 1, time)


def own_crosses(way, rider, vehicle, own):
    """The vehicle's kind, each opted-in column and all of them together: alone, and crossed with the places."""
    values = [*([] if vehicle is None else [vehicle]), *own, *([own] if len(own) > 1 else [])]
    pair = (way.origin, way.destination)
    others = [(rider, way.shape), way.origin, way.destination, pair, tuple(sorted(pair))]
    # A vehicle's kind may be missing, so it is counted from the other end.
    return [hash((100 + i - len(values), j, value, other)) for i, value in enumerate(values) for j, other in enumerate(others)]


def trip_signals(file, outputs):
    trips = list(file.trips())
    errors = np.clip(file.target - outputs, -LARGEST_ERROR, LARGEST_ERROR).tolist()
    target, outputs = file.target.tolist(), np.asarray(outputs).tolist()
    # A number that is missing is -1, as no category is. NaN would not hash alike twice.
    vehicles = np.nan_to_num(file.column("vehicle"), nan=-1).tolist()
    has_vehicles = max(vehicles) > 0
    owns = np.nan_to_num(file.own, nan=-1).tolist()
    areas = [cell(*point, 1) for point in zip(file.column("originLatitude"), file.column("originLongitude"))]
    crosses = [
        own_crosses(way, rider, vehicle if has_vehicles else None, tuple(own))
        for (way, rider, *_), vehicle, own in zip(trips, vehicles, owns)
    ]
    recent = [(20 * MINUTE, 5), (2 * HOUR, 8), (HOUR, 4), (HOUR, 3), (HOUR, 1), (3 * DAY, 3)]
    memories = [FadingMeans(*each) for each in recent + [(90 * DAY, 3)] * len(crosses[0])]
    last_at, last_on = {}, {}
    levels, keys, details = [], [], []
    for (is_start, at), time in zip(file.events, file.times):
        way = trips[at][0]
        pair = (way.origin, way.destination)
        # Round trips are far noisier, and are remembered apart.
        names = [(name, way.shape == ONE_WAY) for name in (0, 0, areas[at], way.origin, pair, pair, *crosses[at])]
        if not is_start:
            for memory, name in zip(memories, names):
                memory.add(name, time, errors[at])
            last_at[way.destination] = last_on[pair] = (time, at)
            continue
        means, weights = zip(*(memory.read(name, time) for memory, name in zip(memories, names)))
        level, key, detail = list(means), list(crosses[at]), [*means, *weights, vehicles[at]]
        for index, last in enumerate((last_at.get(way.origin), last_on.get(pair[::-1]))):
            age = time - last[0] if last else math.inf
            # Its error, and how its pace differs from what is expected of this trip.
            error = errors[last[1]] if last else 0.0
            pace = max(-1, min(1, target[last[1]] - outputs[at])) if last else 0.0
            level += [value * math.exp(-age / seconds) / 2 for value in (error, pace) for seconds in (20 * MINUTE, 3 * HOUR)]
            key.append(hash((200, index, way.shape, sum(age > band for band in AGE_BANDS))))
            detail += [age, error, pace, file.actual[last[1]]] if last else [math.nan] * 4
        levels.append(level)
        keys.append(tuple(key))
        details.append(detail)
    return TripSignals(np.array(levels), keys, np.array(details))


def reading_signals(file, outputs):
    """A row for each reading: the last outcome first, then earlier ones, the peer's answer, its errors and the clock."""
    outcomes, errors, usual_error, usual_outcome, rows = [0.0] * 3, [0.0] * 2, 0.0, 0.0, []
    for (is_start, at), time in zip(file.events, file.times):
        if is_start:
            # 1970 began on a Thursday.
            day, week = time / DAY % 1, (time / DAY + 3) % 7 / 7
            waves = [wave(2 * math.pi * turns) for turns in (day, 2 * day, 3 * day, week) for wave in (math.sin, math.cos)]
            rows.append([*outcomes, usual_outcome, outputs[at], *errors, usual_error, *waves, day, week, float(week >= 5 / 7)])
        else:
            outcomes, errors = [file.target[at], *outcomes[:-1]], [file.target[at] - outputs[at], *errors[:-1]]
            usual_outcome += 0.1 * (outcomes[0] - usual_outcome)
            usual_error += 0.1 * (errors[0] - usual_error)
    return np.array(rows)
