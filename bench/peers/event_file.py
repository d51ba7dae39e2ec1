"""Reads the file of bench/accuracy/export-events.ts, and scores predictions against it."""

import json
import math

import numpy as np
from trip_features import MAX_SECONDS, MIN_SECONDS, way_of


class EventFile:
    def __init__(self, path):
        with open(path, encoding="utf-8") as lines:
            self.of_trips = json.loads(next(lines))["trips"]
            records = [json.loads(line) for line in lines]
        # In order of time: (True, example) for a start, and (False, example) for an outcome to learn.
        self.events = [("features" in record, record["example"]) for record in records]
        self.features = np.array([record["features"] for record in records if "features" in record], dtype=float)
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
            self.guess = self.actual[0]
            self.target = self.actual - self.guess

    def trips(self, block_cells_per_km=3.3):
        """Each as (way, rider, day, hour), from the layout of lib/core/features/features.ts."""
        for row in self.features.tolist():
            way = way_of(int(row[0]), int(row[1]), row[2:4], row[4:6], *row[6:9], row[12] == 1, block_cells_per_km)
            yield way, int(row[11]), int(row[10]), row[9]

    def score(self, outputs):
        """MAE for trips and RMSE for readings, from one output of a model for each start."""
        predictions = np.asarray(outputs) + self.guess
        if self.of_trips:
            predictions = np.clip(np.exp(np.minimum(predictions, 20)), MIN_SECONDS, MAX_SECONDS)
        errors = (predictions - self.actual)[self.scored]
        error = np.mean(np.abs(errors)) if self.of_trips else np.sqrt(np.mean(errors**2))
        return {"n": len(errors), "error": float(error)}
