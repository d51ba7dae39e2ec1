"""Prints each prediction as a line of JSON, with no tripcast code.

    pip install confluent-kafka fastavro
    TRIPCAST_KAFKA=127.0.0.1:9092 python3 examples/consumer.py
"""

import functools
import io
import json
import os
import signal
import sys
import threading
from urllib.request import urlopen

import fastavro
from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaException, TopicPartition
from fastavro.schema import fingerprint, to_parsing_canonical_form

NAME = os.environ.get("TRIPCAST_NAME", "tripcast")
REGISTRY = os.environ.get("TRIPCAST_SCHEMA_REGISTRY")
CONFIG = {
    "bootstrap.servers": os.environ.get("TRIPCAST_KAFKA", "127.0.0.1:9092"),
    "group.id": "example-python-consumer",
    "auto.offset.reset": "earliest",
    # With read_uncommitted, a trainer's crash would show some predictions twice.
    "isolation.level": "read_committed",
    # An offset is stored below, once its prediction has been handled.
    "enable.auto.offset.store": False,
}


def published_schemas():
    """Every writer puts its schemas on this topic before it uses them."""
    reader = Consumer({**CONFIG, "enable.auto.commit": False, "enable.partition.eof": True})
    reader.assign([TopicPartition(f"{NAME}.schemas", 0, OFFSET_BEGINNING)])
    try:
        while (record := reader.poll(30)) is not None and not record.error():
            try:
                schema = fastavro.parse_schema(json.loads(record.value()))
            except Exception as error:
                print(f"Offset {record.offset()} of {NAME}.schemas is no schema: {error}", file=sys.stderr)
            else:
                yield schema
    finally:
        reader.close()


@functools.cache
def writer_schema(frame):
    if frame[0] == 0:
        if not REGISTRY:
            sys.exit("These records are in Confluent's framing. Set TRIPCAST_SCHEMA_REGISTRY.")
        with urlopen(f"{REGISTRY}/schemas/ids/{int.from_bytes(frame[1:], 'big')}", timeout=10) as reply:
            return fastavro.parse_schema(json.loads(json.load(reply)["schema"]))
    for schema in published_schemas():
        if fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO") == frame[2:].hex():
            return schema
    sys.exit(f"{NAME}.schemas has no schema with the fingerprint {frame[2:].hex()}.")


def decode(value):
    """A record starts with C3 01 and a fingerprint or, with a Schema Registry, with 00 and an id."""
    size = 5 if value[0] == 0 else 10
    return fastavro.schemaless_reader(io.BytesIO(value[size:]), writer_schema(value[:size]))


def main():
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    consumer = Consumer(CONFIG)
    consumer.subscribe([f"{NAME}.predictions"])
    try:
        while not stop.is_set():
            record = consumer.poll(0.2)
            if record is None:
                continue
            if record.error():
                raise KafkaException(record.error())
            print(json.dumps(decode(record.value()), default=lambda time: time.isoformat()), flush=True)
            consumer.store_offsets(record)
    finally:
        consumer.close()


if __name__ == "__main__":
    main()
