"""Reads the file of bench/accuracy/export-events.ts, and scores predictions against it."""

import json
import math

import numpy as np
from trip_features import MAX_SECONDS, MIN_SECONDS, way_of


class EventFile:
    def __init__(self, path):
        with open(path, encoding="utf-8") as lines:
            head = json.loads(next(lines))
            records = [json.loads(line) for line in lines]
        self.of_trips, self.names, self.own_kinds = head["trips"], head["builtIn"], head["own"]
        # In order of time: (True, example) for a start, and (False, example) for an outcome to learn.
        self.events = [("features" in record, record["example"]) for record in records]
        self.times = [record["time"] / 1000 for record in records]
        self.features = np.array([record["features"] for record in records if "features" in record], dtype=float)
        # A reading's columns, or those of a trip that were opted into. A category is its hash.
        self.own = self.features[:, len(self.names) :]
        self.actual = np.full(len(self.features), math.nan)
        self.scored = np.zeros(len(self.features), dtype=bool)
        for record in records:
            if "actual" in record:
                self.actual[record["example"]] = record["actual"]
                self.scored[record["example"]] = record["scored"]
        # Models learn `target`, which is the outcome less a first guess: in log seconds for trips.
        if self.of_trips:
            self.guess = np.array([way.log_guess for way, *_ in self.trips()])
            self.target = np.log(self.actual) - self.guess
        else:
            self.guess = self.actual[np.isfinite(self.actual)][0]
            self.target = self.actual - self.guess

    def column(self, name):
        return self.features[:, self.names.index(name)]

    def trips(self, block_cells_per_km=3.3):
        """Each as (way, rider, day, hour), from the order of BUILT_IN in export-events.ts."""
        for row in self.features.tolist():
            way = way_of(int(row[0]), key_of(row[1]), row[2:4], row[4:6], *row[6:9], row[12] == 1, block_cells_per_km)
            yield way, int(row[11]), int(row[10]), row[9]

    def reading_columns(self):
        """The numbers as they are, and each category as a column of 0 and 1 for each of its values."""
        columns = []
        for kind, values in zip(self.own_kinds, self.own.T):
            columns += [values] if kind == "number" else [values == level for level in np.unique(values)]
        return np.array(columns, dtype=float).T

    def score(self, outputs):
        """MAE for trips and RMSE for readings, from one output of a model for each start."""
        predictions = np.asarray(outputs) + self.guess
        if self.of_trips:
            predictions = np.clip(np.exp(np.minimum(predictions, 20)), MIN_SECONDS, MAX_SECONDS)
        predictions, actual = predictions[self.scored], self.actual[self.scored]
        if not self.of_trips:
            return {"n": len(actual), "error": float(np.sqrt(np.mean((predictions - actual) ** 2)))}
        error, ratio = np.mean(np.abs(predictions - actual)), np.median(actual / predictions)
        return {"n": len(actual), "error": float(error), "ratio": float(ratio)}


def key_of(destination):
    """An open destination is as good as an unknown one: such trips are learned, but not scored."""
    return 0 if math.isnan(destination) else int(destination)


def filled(table):
    """For a model that takes no gaps: each has the value before it, or 0."""
    last = np.maximum.accumulate(np.where(np.isnan(table), 0, np.arange(len(table))[:, None]), axis=0)
    return np.nan_to_num(np.take_along_axis(table, last, axis=0))
