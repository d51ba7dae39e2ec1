"""Quix Streams with River, exactly once.

quix_river.py fill BROKER PIPELINE CITY_FOLDER TRIPS   publishes that many trips' starts and ends
quix_river.py run BROKER PIPELINE CITY_FOLDER TRIPS    predicts and learns until it is stopped

It is spared work that tripcast does: there is one hop, one partition and so no reordering, no interval, baseline or
version, and the model and the open trips live in memory alone, so that a crash would lose them.
"""

import gc
import sys
import tempfile
from heapq import heappop, heappush
from itertools import islice
from pathlib import Path

from quixstreams import Application
from quixstreams.models import TopicConfig
from simulated_city import Ways, trips_of
from trip_features import MAX_SECONDS, MIN_SECONDS, seconds_of

COMMIT_SECONDS = 1.0
# librdkafka would wait a second whenever its queue of fetched records is full.
CONSUMER = {"fetch.queue.backoff.ms": 10}
PRODUCER = {"linger.ms": 100}


def events_of(trips):
    under_way = []
    for number, (start, origin, destination, rider, seconds) in enumerate(trips):
        while under_way and under_way[0][0] <= start:
            time, ended, duration = heappop(under_way)
            yield {"id": str(ended), "time": time, "seconds": duration}
        yield {"id": str(number), "time": start, "origin": origin, "destination": destination, "rider": rider}
        heappush(under_way, (start + seconds, number, seconds))


def fill(app, source, trips):
    with app.get_producer() as producer:
        for event in events_of(trips):
            message = source.serialize(key=event["id"], value=event)
            producer.produce(source.name, key=message.key, value=message.value)


def run(app, source, pipeline, ways):
    from online_pace import OnlinePace

    online, under_way = OnlinePace(), {}
    predictions, outcomes = (app.topic(f"{pipeline}.{role}") for role in ("predictions", "outcomes"))

    def answer(event):
        if "origin" in event:
            way = ways[event["origin"], event["destination"]]
            crosses, output = online.start(way, event["rider"], event["time"])
            event["prediction"] = seconds_of(way.log_guess + output)
            under_way[event["id"]] = way, crosses, event["prediction"]
        else:
            way, crosses, event["prediction"] = under_way.pop(event["id"])
            if MIN_SECONDS <= event["seconds"] <= MAX_SECONDS:
                online.end(way, crosses, event["seconds"])

    # One branch that picks its topic, as two branches would copy every record.
    app.dataframe(source).update(answer).to_topic(lambda event, *_: predictions if "origin" in event else outcomes)
    gc.freeze()
    app.run()


def main(action, broker, pipeline, folder, count):
    trips = islice(trips_of(Path(folder, "simulated-trips.csv")), int(count))
    with tempfile.TemporaryDirectory() as state_folder:
        app = Application(
            broker,
            consumer_group=f"{pipeline}.quix",
            auto_offset_reset="earliest",
            processing_guarantee="exactly-once" if action == "run" else "at-least-once",
            commit_interval=COMMIT_SECONDS,
            consumer_extra_config=CONSUMER,
            producer_extra_config=PRODUCER,
            broker_availability_timeout=0,
            state_dir=state_folder,
            loglevel="WARNING",
        )
        source = app.topic(f"{pipeline}.events", config=TopicConfig(num_partitions=1, replication_factor=1))
        if action == "fill":
            fill(app, source, trips)
        else:
            ways = Ways(folder)
            ways.prepare(trips)
            run(app, source, pipeline, ways)


if __name__ == "__main__":
    main(*sys.argv[1:])
