"""An operator's producers, which know nothing of tripcast: librdkafka for Kafka, and fastavro for the encoding.

Usage: BROKERS TOPIC REGISTRY RIDES. Each ride's unlock is Avro in a transaction, and its dock a binary CloudEvent.
"""

import io
import json
import sys
import urllib.request
from datetime import datetime, timedelta, timezone

import fastavro
from confluent_kafka import Producer

brokers, topic, registry, rides = sys.argv[1:]

UNLOCKED = {
    "type": "record",
    "name": "BikeUnlocked",
    "namespace": "com.example",
    "fields": [
        {"name": "rental_id", "type": "string"},
        {"name": "occurred_at", "type": {"type": "long", "logicalType": "timestamp-micros"}},
        {"name": "station", "type": ["null", "int"]},
    ],
}
request = urllib.request.Request(
    f"{registry}/subjects/{topic}-value/versions",
    json.dumps({"schema": json.dumps(UNLOCKED)}).encode(),
    {"content-type": "application/vnd.schemaregistry.v1+json"},
)
frame = b"\0" + json.load(urllib.request.urlopen(request))["id"].to_bytes(4, "big")
start = datetime(2024, 5, 1, 8, tzinfo=timezone.utc)


def unlock(producer, ride):
    body = io.BytesIO()
    fastavro.schemaless_writer(body, UNLOCKED, {"rental_id": ride, "occurred_at": start, "station": 7})
    producer.produce(topic, frame + body.getvalue(), partition=0)


unlocks = Producer({"bootstrap.servers": brokers, "transactional.id": topic, "compression.type": "zstd"})
unlocks.init_transactions()
for ids, end in [(["never"], unlocks.abort_transaction), (range(int(rides)), unlocks.commit_transaction)]:
    unlocks.begin_transaction()
    for ride in ids:
        unlock(unlocks, f"ride-{ride}")
    unlocks.flush()
    end()

docks = Producer({"bootstrap.servers": brokers})
for ride in range(int(rides)):
    headers = {
        "ce_specversion": "1.0",
        "ce_type": "com.example.bike.docked",
        "ce_subject": f"ride-{ride}",
        "ce_time": (start + timedelta(seconds=300 + ride)).isoformat(),
    }
    docks.produce(topic, json.dumps({"station": 9, "battery": float("nan")}), headers=headers, partition=1)
assert docks.flush(60) == 0
