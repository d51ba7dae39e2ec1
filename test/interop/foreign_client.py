"""A client that shares no code with tripcast: librdkafka for Kafka, and fastavro for the encoding.

Usage: BROKERS PIPELINE SCHEMA_FOLDER CODEC... Produces trips under each codec, and prints their predictions as JSON.
"""

import io
import json
import sys
import time
from pathlib import Path

import fastavro
from confluent_kafka import Consumer, Producer
from fastavro.schema import fingerprint, to_parsing_canonical_form

TRIPS_PER_CODEC = 2000
START_MS = 1_717_228_800_000

brokers, pipeline, schema_folder, *codecs = sys.argv[1:]


def load(name):
    """The schema, and the header that single-object encoding puts before its records."""
    schema = json.loads((Path(schema_folder) / f"{name}.avsc").read_text())
    header = b"\xc3\x01" + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))
    return fastavro.parse_schema(schema), header


def produce(codec):
    """Gives the bytes sent over the bytes of the records, which shows whether they really were compressed."""
    schema, header = load("trip-started")
    statistics = []
    producer = Producer({
        "bootstrap.servers": brokers,
        "compression.type": codec,
        "linger.ms": 200,
        "statistics.interval.ms": 20,
        "stats_cb": lambda text: statistics.append(json.loads(text)),
    })
    for i in range(TRIPS_PER_CODEC):
        trip = {
            "id": f"{codec}-{i}",
            "time": START_MS,
            "origin": {"latitude": 44.995, "longitude": 10.0},
            "destination": {"latitude": 45.005, "longitude": 10.0},
            # Makes a batch span several blocks of each codec.
            "attributes": {"note": "pedal " * 40},
        }
        body = io.BytesIO()
        fastavro.schemaless_writer(body, schema, trip)
        producer.produce(f"{pipeline}.trips", key=trip["id"], value=header + body.getvalue())
    assert producer.flush(60) == 0
    while not statistics or statistics[-1]["txmsgs"] < TRIPS_PER_CODEC:
        producer.poll(0.05)
    return statistics[-1]["tx_bytes"] / statistics[-1]["txmsg_bytes"]


def consume(count):
    schema, header = load("prediction")
    consumer = Consumer({
        "bootstrap.servers": brokers,
        "group.id": f"{pipeline}-foreign",
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",
    })
    consumer.subscribe([f"{pipeline}.predictions"])
    predictions = []
    deadline = time.monotonic() + 60
    while len(predictions) < count and time.monotonic() < deadline:
        for message in consumer.consume(1000, 0.2):
            assert message.error() is None and message.value().startswith(header)
            record = fastavro.schemaless_reader(io.BytesIO(message.value()[len(header):]), schema)
            predictions.append({**record, "time": record["time"].isoformat(), "key": message.key().decode()})
    consumer.close()
    return predictions


shrunk_to = {codec: produce(codec) for codec in codecs}
print(json.dumps({"shrunkTo": shrunk_to, "predictions": consume(TRIPS_PER_CODEC * len(codecs))}))
