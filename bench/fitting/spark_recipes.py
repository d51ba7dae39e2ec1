"""The recipes in Spark MLlib, local on every core. Start-up and a warm-up run are not timed.

Usage: bixi TRIPS ROUTES STEPS | plant READINGS TRAIN_ROWS TREES
"""

import json
import os
import sys
import tempfile
import time

from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import GBTRegressor, LinearRegression
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import SparkSession
from pyspark.sql import functions as sql

CORES = os.cpu_count()
os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
spark = (
    SparkSession.builder.master(f"local[{CORES}]")
    .config("spark.ui.enabled", "false")
    .config("spark.ui.showConsoleProgress", "false")
    .config("spark.driver.memory", "2g")
    .config("spark.sql.shuffle.partitions", CORES)
    .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("ERROR")


def timed(work):
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def bixi_rows(trips_path, routes_path, limit=None):
    schema = "started string, origin int, ended string, destination int, duration int, member int"
    trips = spark.read.csv(trips_path, schema, header=True).select("origin", "destination", "duration")
    trips = (trips.limit(limit) if limit else trips).where("duration BETWEEN 60 AND 7200 AND origin <> destination")
    trips.cache()
    routes = spark.read.csv(routes_path, "origin int, destination int, metres double, seconds double", header=True)
    pair = ["origin", "destination"]
    common = trips.groupBy(pair).count().where(f"count >= {1 if limit else 50}").join(routes, pair)
    rows = trips.join(sql.broadcast(common), pair).select("metres", "duration").coalesce(CORES).cache()
    metres, duration = rows.agg(sql.max("metres"), sql.max("duration")).head()
    trips.unpersist()
    return rows.select((rows.metres / metres).alias("x"), (rows.duration / duration).alias("label"))


def labelled_points(rows, folder):
    """Through a file, so that no row passes through Python. This detour is not timed."""
    rows.select(sql.format_string("(%s,[1.0,%s])", "label", "x")).write.mode("overwrite").text(folder)
    load = spark._jvm.org.apache.spark.mllib.util.MLUtils.loadLabeledPoints
    points = load(spark._jsc.sc(), folder, CORES).toJavaRDD().coalesce(CORES)
    points.persist(spark._jvm.org.apache.spark.storage.StorageLevel.MEMORY_AND_DISK())
    points.count()
    return points


def descend(points, steps):
    mllib = spark._jvm.org.apache.spark.mllib
    start = mllib.linalg.Vectors.parse("[1.0,1.0]")
    api = mllib.api.python.PythonMLLibAPI()
    # A rate of 0.1 on all rows, with no penalty, no intercept of its own, no validation and no early stop.
    weights, _ = api.trainLinearRegressionModelWithSGD(points, steps, 0.1, 1.0, start, 0.0, None, False, False, 0.0)
    return list(weights.toArray())


def solve(rows):
    return LinearRegression(solver="normal").fit(VectorAssembler(inputCols=["x"], outputCol="features").transform(rows))


def bixi(trips_path, routes_path, steps):
    with tempfile.TemporaryDirectory() as folder:
        sample = bixi_rows(trips_path, routes_path, 100_000)
        descend(labelled_points(sample, folder), 50)
        solve(sample)
        spark.catalog.clearCache()
        read_seconds, rows = timed(lambda: bixi_rows(trips_path, routes_path))
        points = labelled_points(rows, folder)
        descent_seconds, weights = timed(lambda: descend(points, int(steps)))
        return {
            "rows": points.count(),
            "readSeconds": read_seconds,
            "descentSeconds": descent_seconds,
            "solveSeconds": timed(lambda: solve(rows))[0],
            "weights": weights,
        }


def plant_grid(path, train_rows, trees):
    readings = spark.read.csv(path, "AT double, V double, AP double, RH double, label double", header=True)
    readings = VectorAssembler(inputCols=["AT", "V", "AP", "RH"], outputCol="features").transform(readings)
    train = readings.limit(train_rows).cache()
    boosted = GBTRegressor(maxIter=trees, maxBins=100, seed=1)
    grid = ParamGridBuilder().addGrid(boosted.maxDepth, [2, 3]).build()
    rmse = RegressionEvaluator()
    search = CrossValidator(estimator=boosted, estimatorParamMaps=grid, evaluator=rmse, parallelism=CORES, seed=1)
    return rmse.evaluate(search.fit(train).transform(readings.offset(train_rows)))


def plant(path, train_rows, trees):
    plant_grid(path, int(train_rows), 10)
    spark.catalog.clearCache()
    seconds, rmse = timed(lambda: plant_grid(path, int(train_rows), int(trees)))
    return {"seconds": seconds, "rmse": rmse}


print(json.dumps({"bixi": bixi, "plant": plant}[sys.argv[1]](*sys.argv[2:])))
