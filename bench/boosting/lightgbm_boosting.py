"""Fits LightGBM on one thread. Usage: TABLE COLUMNS TRAIN_ROWS LOSS TREES LEAVES; see suite.ts."""

import json
import sys
import time

import lightgbm
import numpy

path, columns, train_rows, loss, trees, leaves = sys.argv[1:]
table = numpy.fromfile(path).reshape(int(columns), -1)
features, target = numpy.ascontiguousarray(table[:-1].T), table[-1]
train, test = slice(int(train_rows)), slice(int(train_rows), None)
parameters = {
    "objective": {"squared": "l2", "absolute": "l1"}[loss],
    "num_leaves": int(leaves),
    "num_threads": 1,
    "verbose": -1,
}


def timed(layout, rounds):
    started = time.perf_counter()
    booster = lightgbm.train({**parameters, layout: True}, lightgbm.Dataset(features[train], target[train]), rounds)
    return time.perf_counter() - started, booster


# The quicker of its two histogram layouts is found before the clock starts.
layout = min(["force_row_wise", "force_col_wise"], key=lambda name: timed(name, 10)[0])
seconds, booster = timed(layout, int(trees))
errors = booster.predict(features[test], num_threads=1) - target[test]
print(json.dumps({"seconds": seconds, "mae": numpy.abs(errors).mean()}))
