"""LightGBM over an online model, with the schedule, window and sizes of lib/core/models/boosting/refits.ts and trip-view.ts."""

import math
from collections import deque

import lightgbm
import numpy as np
from trip_features import MAX_SECONDS, MIN_SECONDS, ONE_WAY, tree_row

FIRST_ROWS = 150
WINDOW_ROWS = 30_000
GROWTH = 0.25
SHORTEST_WAIT, LONGEST_WAIT = 300, 100_000
ONLINE_TRUST = 0.7
SETTINGS = {
    "objective": "l1",
    "num_leaves": 48,
    "min_data_in_leaf": 50,
    "feature_fraction": 0.6,
    "max_bin": 63,
    "force_col_wise": True,
    "seed": 1,
    "verbose": -1,
}


class RefittedTrees:
    """Predicts all the starts between two refits in one call, which a backtest allows and a live service would not."""

    def __init__(self, drifts):
        self.drifts = drifts
        self.window, self.learned, self.refit_at = deque(maxlen=WINDOW_ROWS), 0, FIRST_ROWS
        self.trees, self.waiting = None, []
        self.n, self.total = 0, 0.0

    def started(self, way, rider, start, output, seconds):
        day, second = divmod(start, 86_400)
        row = (output, *tree_row(way, rider, day, second / 3600))
        if way.shape == ONE_WAY:
            self.waiting.append((seconds, way.log_guess, *row))
        return row

    def ended(self, row, target):
        self.window.append((target, *row))
        self.learned += 1
        if self.learned == self.refit_at or self.learned - 1 in self.drifts:
            self.refit_at = self.learned + min(max(math.ceil(GROWTH * self.learned), SHORTEST_WAIT), LONGEST_WAIT)
            self.score_waiting()
            self.refit()

    def finish(self):
        self.score_waiting()
        return self.n, self.total / self.n

    def refit(self):
        table = np.array(self.window)
        rows = lightgbm.Dataset(table[:, 1:], table[:, 0] - ONLINE_TRUST * table[:, 1])
        self.trees = lightgbm.train(SETTINGS, rows, min(100, math.ceil(0.7 * math.sqrt(len(table)))))

    def score_waiting(self):
        if not self.waiting:
            return
        table, self.waiting = np.array(self.waiting), []
        seconds, log_guess, output = table[:, :3].T
        if self.trees is not None:
            output = (output + ONLINE_TRUST * output + self.trees.predict(table[:, 2:])) / 2
        self.n += len(table)
        self.total += float(np.abs(np.clip(np.exp(log_guess + output), MIN_SECONDS, MAX_SECONDS) - seconds).sum())
