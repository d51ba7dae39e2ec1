"""accuracy.py PEER EVENTS: runs a peer under delayed outcomes at several settings, and prints the scores."""

import json
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from event_file import EventFile
from trip_features import plain_crosses, tree_row, tripcast_crosses

FIRST_FIT_ROWS = 50
REFIT_GROWTH = 0.2
WEIGHT_BITS = 22


def walk(run, ladder):
    """Tries the middle of a ladder of values, then steps each way for as long as the error falls. Gives the best."""
    middle = len(ladder) // 2
    best, least = ladder[middle], run(ladder[middle])
    for side in (reversed(ladder[:middle]), ladder[middle + 1 :]):
        for value in side:
            error = run(value)
            if not error < least:
                break
            best, least = value, error
        if best != ladder[middle]:
            break
    return best


def crossed(file):
    """Each set of crosses by name, with every trip's keys. The plain set takes places with no id as 1 km cells."""
    yield "our 20 crosses", [tripcast_crosses(*trip) for trip in file.trips()]
    yield "14 plain crosses", [plain_crosses(*trip) for trip in file.trips(block_cells_per_km=1)]


def river_grid(file, report):
    from river import forest, linear_model, optim, preprocessing
    from river_model import pace_model

    def outputs(model, rows):
        target, said = file.target.tolist(), []
        for is_start, example in file.events:
            if is_start:
                # A forest answers None until it has learned something.
                said.append(model.predict_one(rows[example]) or 0.0)
            else:
                model.learn_one(rows[example], target[example])
        return said

    if file.of_trips:
        rates = [0.005, 0.008, 0.013, 0.02, 0.03, 0.045, 0.07]
        # The second set of crosses is tried at the first one's best rate.
        for name, keys in crossed(file):
            rows = [dict.fromkeys(trip, 1.0) for trip in keys]
            rates = [walk(lambda rate: report(f"{name}, AdaGrad {rate}", outputs(pace_model(rate), rows)), rates)]
        return
    rows = [dict(enumerate(row)) for row in file.features.tolist()]
    for rate in (0.001, 0.003, 0.01, 0.03):
        model = preprocessing.StandardScaler() | linear_model.LinearRegression(optim.SGD(rate), intercept_lr=rate)
        report(f"linear, SGD {rate}", outputs(model, rows))
    report("Mondrian forest of 10", outputs(forest.AMFRegressor(n_estimators=10, seed=1), rows))


def vowpal_wabbit_grid(file, report):
    from vowpalwabbit import Workspace

    def tune(name, texts, rates_by_rule):
        """A line with no label is only predicted."""
        with tempfile.TemporaryDirectory() as folder:
            data, said = Path(folder, "data.txt"), Path(folder, "said.txt")
            lines = (f"{'' if is_start else file.target[at]} |f {texts[at]}\n" for is_start, at in file.events)
            data.write_text("".join(lines))
            starts = np.array([is_start for is_start, _ in file.events])

            def run(flags):
                files = ["-d", str(data), "-p", str(said)]
                Workspace(arg_list=[*files, "--quiet", "-b", str(WEIGHT_BITS), *flags.split()]).finish()
                return report(f"{name}, {flags}", np.loadtxt(said, usecols=0)[starts])

            for rule, rates in rates_by_rule.items():
                walk(lambda rate: run(f"{rule} -l {rate}".strip()), rates)

    if file.of_trips:
        rules = {
            "--loss_function quantile": [0.012, 0.02, 0.03, 0.05, 0.08, 0.13, 0.2],
            "--loss_function quantile --adaptive": [0.003, 0.005, 0.008, 0.012, 0.02, 0.03, 0.05],
        }
        for name, keys in crossed(file):
            tune(name, [" ".join(str(key % 2**WEIGHT_BITS) for key in trip) for trip in keys], rules)
        return
    # It does not centre its inputs, so it is given them standardised by the rows so far.
    seen = np.arange(1, len(file.features) + 1)[:, None]
    mean = np.cumsum(file.features, axis=0) / seen
    deviation = np.sqrt(np.maximum(np.cumsum(file.features**2, axis=0) / seen - mean**2, 1e-6))
    texts = [" ".join(f"x{i}:{x}" for i, x in enumerate(row)) for row in ((file.features - mean) / deviation).tolist()]
    rules = ["", "-q ff", "-q ff --cubic fff", "--nn 10 --inpass"]
    tune("standardised", texts, dict.fromkeys(rules, [0.1, 0.3, 1, 3, 10, 30, 100]))


def refit_periods(file, growth):
    """For each refit: the examples finished by then, and the slice of starts that it predicts."""
    learned, started, refit_at, fits = [], 0, FIRST_FIT_ROWS, []
    for is_start, example in file.events:
        started += is_start
        if not is_start:
            learned.append(example)
        if len(learned) == refit_at:
            fits.append((started, len(learned)))
            refit_at = math.ceil(refit_at * (1 + growth))
    ends = [first for first, _ in fits[1:]] + [started]
    return [(learned[:count], slice(first, last)) for (first, count), last in zip(fits, ends) if last > first]


def lightgbm_grid(file, report):
    import lightgbm

    rows = np.array([tree_row(*trip) for trip in file.trips()]) if file.of_trips else file.features
    periods = refit_periods(file, REFIT_GROWTH if file.of_trips else REFIT_GROWTH / 2)

    def run(leaves, leaf_rows, trees):
        settings = {"objective": "l1" if file.of_trips else "l2", "num_leaves": leaves, "min_data_in_leaf": leaf_rows}
        settings |= {"feature_fraction": 0.7, "force_col_wise": True, "num_threads": 1, "seed": 1, "verbose": -1}
        outputs = {count: np.zeros(len(rows)) for count in (trees // 2, trees)}
        for past, starts in periods:
            model = lightgbm.train(settings, lightgbm.Dataset(rows[past], file.target[past]), trees)
            for count, said in outputs.items():
                said[starts] = model.predict(rows[starts], num_iteration=count, num_threads=1)
        shape = f"{leaves} leaves, {leaf_rows} rows a leaf"
        return min(report(f"{count} trees of {shape}", said) for count, said in outputs.items())

    for_trips = [(4, 50, 100), (8, 50, 100), (24, 50, 100), (48, 20, 100), (64, 20, 200)]
    walk(lambda size: run(*size), for_trips if file.of_trips else [(12, 8, 200), (24, 8, 200), (64, 5, 200)])


def main(peer, path):
    file, trials = EventFile(path), []

    def report(setting, outputs):
        score = file.score(outputs)
        if math.isfinite(score["error"]):
            trials.append({"setting": setting, **score})
        return score["error"]

    {"river": river_grid, "vowpalwabbit": vowpal_wabbit_grid, "lightgbm": lightgbm_grid}[peer](file, report)
    print(json.dumps(trials))


if __name__ == "__main__":
    main(*sys.argv[1:])
