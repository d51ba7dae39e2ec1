"""accuracy.py PEER EVENTS: runs a peer under delayed outcomes at several settings, and prints the scores.

Each peer is first tuned on the examples alone. It is then given the signals that follow from its best predictions, and
tuned again. All trials count, so a signal that does it no good does it no harm.
"""

import json
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from event_file import EventFile, filled
from signals import reading_signals, trip_signals
from trip_features import plain_crosses, tree_row, tripcast_crosses

FIRST_FIT_ROWS = 50
REFIT_GROWTH = 0.2
WEIGHT_BITS = 22
# Beside crosses that are 1, a signal is this many times its level. That sets how fast its weight is learned.
SIGNAL_SCALES = [0.1, 0.3, 1, 3, 9]
READING_RATES = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000]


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


def tune_with_signals(report, name, keys, run, rates):
    """`run(name, keys, levels, rate)` gives a linear peer's error. The signals' scale is tuned, and then the rate again."""
    signals = report.signals()
    keys, errors = [own + more for own, more in zip(keys, signals.keys)], {}

    def error_at(scale, rate):
        if (scale, rate) not in errors:
            errors[scale, rate] = run(f"{name} and signals × {scale}", keys, (scale * signals.levels).tolist(), rate)
        return errors[scale, rate]

    scale = walk(lambda scale: error_at(scale, rates[len(rates) // 2]), SIGNAL_SCALES)
    walk(lambda rate: error_at(scale, rate), rates)


def around(rate):
    return [round(rate * factor, 4) for factor in (0.3, 0.45, 0.67, 1, 1.5, 2.2, 3.3)]


def reading_tables(file, report):
    """Each by name, with what is added to a model's output. Those after the first need the first to have been tried."""
    columns, nothing = file.reading_columns(), np.zeros(len(file.target))
    yield "columns", columns, nothing
    signals = report.signals()
    yield "columns and signals", np.hstack([columns, signals]), nothing
    yield "columns and signals, from the last outcome", np.hstack([columns, signals]), signals[:, 0]
    yield "signals, from the last outcome", signals, signals[:, 0]


def river_grid(file, report):
    from river import forest, linear_model, optim, preprocessing
    from river_model import pace_model

    def outputs(model, rows, target=file.target):
        target, said = target.tolist(), []
        for is_start, example in file.events:
            if is_start:
                # A forest answers None until it has learned something.
                said.append(model.predict_one(rows[example]) or 0.0)
            else:
                model.learn_one(rows[example], target[example])
        return said

    if file.of_trips:
        tried = []

        def run(name, keys, levels, rate):
            rows = [dict.fromkeys(trip, 1.0) for trip in keys]
            for row, values in zip(rows, levels):
                row.update(enumerate(values))
            tried.append((report(f"{name}, AdaGrad {rate}", outputs(pace_model(rate), rows)), name, keys, rate))
            return tried[-1][0]

        rates = [0.005, 0.008, 0.013, 0.02, 0.03, 0.045, 0.07]
        # The second set of crosses is tried at the first one's best rate.
        for name, keys in crossed(file):
            rates = [walk(lambda rate: run(name, keys, [], rate), rates)]
        _, name, keys, rate = min(tried, key=lambda trial: trial[0])
        tune_with_signals(report, name, keys, run, around(rate))
        return
    for name, table, offset in reading_tables(file, report):
        rows, target = [dict(enumerate(row)) for row in filled(table).tolist()], file.target - offset
        for rate in (0.0003, 0.001, 0.003, 0.01, 0.03):
            model = preprocessing.StandardScaler() | linear_model.LinearRegression(optim.SGD(rate), intercept_lr=rate)
            report(f"{name}, linear, SGD {rate}", offset + outputs(model, rows, target))
        model = forest.AMFRegressor(n_estimators=10, seed=1)
        report(f"{name}, Mondrian forest of 10", offset + outputs(model, rows, target))


def vowpal_wabbit_grid(file, report):
    from vowpalwabbit import Workspace

    starts = np.array([is_start for is_start, _ in file.events])

    def runner(texts, offset=0):
        """Gives a function from a name and flags to the error. A line with no label is only predicted."""
        target = (file.target - offset).tolist()
        lines = "".join(f"{'' if is_start else target[at]} |f {texts[at]}\n" for is_start, at in file.events)

        def run(name, flags):
            with tempfile.TemporaryDirectory() as folder:
                data, said = Path(folder, "data.txt"), Path(folder, "said.txt")
                data.write_text(lines)
                files = ["-d", str(data), "-p", str(said)]
                Workspace(arg_list=[*files, "--quiet", "-b", str(WEIGHT_BITS), *flags.split()]).finish()
                return report(f"{name}, {flags}", offset + np.loadtxt(said, usecols=0)[starts])

        return run

    if file.of_trips:
        rules = {
            "--loss_function quantile": [0.012, 0.02, 0.03, 0.05, 0.08, 0.13, 0.2],
            "--loss_function quantile --adaptive": [0.003, 0.005, 0.008, 0.012, 0.02, 0.03, 0.05],
        }
        tried, runners = [], {}

        def run(name, keys, levels, rule, rate):
            if name not in runners:
                words = [" ".join(str(key % 2**WEIGHT_BITS) for key in trip) for trip in keys]
                numbers = [" ".join(f"x{i}:{x:.4f}" for i, x in enumerate(row)) for row in levels] or [""] * len(keys)
                runners.clear()
                runners[name] = runner(list(map(" ".join, zip(words, numbers))))
            tried.append((runners[name](name, f"{rule} -l {rate}"), name, keys, rule, rate))
            return tried[-1][0]

        for name, keys in crossed(file):
            for rule, rates in rules.items():
                walk(lambda rate: run(name, keys, [], rule, rate), rates)
        plain = list(tried)
        for rule in rules:
            _, name, keys, _, rate = min((trial for trial in plain if trial[3] == rule), key=lambda trial: trial[0])
            tune_with_signals(report, name, keys, lambda *given: run(*given[:3], rule, given[3]), around(rate))
        return
    for name, table, offset in reading_tables(file, report):
        # It does not centre its inputs, so it is given them standardised by the rows so far.
        table, seen = filled(table), np.arange(1, len(table) + 1)[:, None]
        mean = np.cumsum(table, axis=0) / seen
        deviation = np.sqrt(np.maximum(np.cumsum(table**2, axis=0) / seen - mean**2, 1e-6))
        rows = ((table - mean) / deviation).tolist()
        run = runner([" ".join(f"x{i}:{x}" for i, x in enumerate(row)) for row in rows], offset)
        for rule in ["", "-q ff", "-q ff --cubic fff", "--nn 10 --inpass"]:
            walk(lambda rate: run(f"{name}, standardised", f"{rule} -l {rate}".strip()), READING_RATES)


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

    periods = refit_periods(file, REFIT_GROWTH if file.of_trips else REFIT_GROWTH / 2)

    def run(name, rows, offset, leaves, leaf_rows, trees):
        settings = {"objective": "l1" if file.of_trips else "l2", "num_leaves": leaves, "min_data_in_leaf": leaf_rows}
        settings |= {"feature_fraction": 0.7, "force_col_wise": True, "num_threads": 1, "seed": 1, "verbose": -1}
        outputs = {count: np.zeros(len(rows)) for count in (trees // 4, trees // 2, trees)}
        for past, starts in periods:
            model = lightgbm.train(settings, lightgbm.Dataset(rows[past], (file.target - offset)[past]), trees)
            for count, said in outputs.items():
                said[starts] = model.predict(rows[starts], num_iteration=count, num_threads=1)
        shape = f"{leaves} leaves, {leaf_rows} rows a leaf"
        return min(report(f"{name}, {count} trees of {shape}", offset + said) for count, said in outputs.items())

    if not file.of_trips:
        for table in reading_tables(file, report):
            walk(lambda size: run(*table, *size, 200), [(3, 40), (6, 20), (12, 8), (24, 8), (64, 5), (96, 3), (128, 2)])
        return
    rows = np.array([tree_row(*trip) for trip in file.trips()])
    sizes = [(4, 50, 100), (8, 50, 100), (24, 50, 100), (48, 20, 100), (64, 20, 200)]
    best = walk(lambda size: run("columns", rows, 0, *size), sizes)
    first, signals = report.best, report.signals()
    rows = np.hstack([rows, file.own, signals.details])
    run("columns and signals", rows, 0, *best)
    # Trees that only correct the first ones have less to learn.
    rows = np.hstack([rows, first[:, None]])
    walk(lambda size: run("signals over the first trees", rows, first, *size), [(4, 200, 60), (8, 100, 60), (24, 100, 60)])


class Report:
    """Scores each trial, and keeps the best one's outputs."""

    def __init__(self, file):
        self.file, self.trials, self.least, self.best, self.kept_signals = file, [], math.inf, None, None

    def __call__(self, setting, outputs):
        score = self.file.score(outputs)
        if math.isfinite(score["error"]):
            self.trials.append({"setting": setting, **score})
        if score["error"] < self.least:
            self.least, self.best = score["error"], np.asarray(outputs)
        return score["error"]

    def signals(self):
        """From the best outputs as they were when this was first called."""
        if self.kept_signals is None:
            self.kept_signals = (trip_signals if self.file.of_trips else reading_signals)(self.file, self.best)
        return self.kept_signals


def main(peer, path):
    report = Report(EventFile(path))
    {"river": river_grid, "vowpalwabbit": vowpal_wabbit_grid, "lightgbm": lightgbm_grid}[peer](report.file, report)
    print(json.dumps(report.trials))


if __name__ == "__main__":
    main(*sys.argv[1:])
