"""Makes many writers' schemas out of tripcast's own, writes records with them, and reads those with fastavro.

Usage: SCHEMA_FOLDER SEED COUNT. Prints JSON: for each writer its schema, and for each of its records the bytes and
what fastavro resolves them to, which is null where it refuses.
"""

import io
import itertools
import json
import random
import sys
from pathlib import Path

import fastavro
from fastavro.read import SchemaResolutionError
from fastavro.schema import fingerprint, to_parsing_canonical_form

RECORDS_PER_WRITER = 6
PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"]
PROMOTED_FROM = {"long": ["int"], "double": ["int", "long", "float"], "string": ["bytes"]}

folder, seed, count = sys.argv[1:]
rng = random.Random(seed)
numbers = itertools.count()
chance = lambda share: rng.random() < share
kind_of = lambda schema: schema if isinstance(schema, str) else schema.get("name", schema["type"])


def union_of(branches):
    flat = [one for branch in branches for one in (branch if isinstance(branch, list) else [branch])]
    distinct = list({kind_of(branch): branch for branch in reversed(flat)}.values())
    rng.shuffle(distinct)
    return distinct


def any_type(depth=0):
    name = f"Other{next(numbers)}"
    kind = rng.choice(PRIMITIVES + (["enum", "fixed", "array", "map", "union", "record"] if depth < 3 else []))
    if kind == "enum":
        return {"type": kind, "name": name, "symbols": ["constructor", "toString", "A"]}
    if kind == "fixed":
        return {"type": kind, "name": name, "namespace": "else.where", "size": rng.randrange(5)}
    if kind in ("array", "map"):
        return {"type": kind, "items" if kind == "array" else "values": any_type(depth + 1)}
    if kind == "union":
        return union_of([any_type(depth + 1) for _ in range(3)])
    if kind == "record":
        fields = [{"name": "next", "type": ["null", name]}] if chance(0.3) else []
        return {"type": kind, "name": name, "fields": fields + [added_field(depth + 1) for _ in range(rng.randrange(3))]}
    return {"type": kind, "connect.name": "x"} if chance(0.2) else kind


def added_field(depth=0):
    if chance(0.3):
        return {"name": f"added{next(numbers)}", "type": [rng.choice(PRIMITIVES[1:]), "null"], "default": None}
    return {"name": f"added{next(numbers)}", "type": any_type(depth), "doc": "Not ours."}


def varied(schema):
    """A type that a writer might have in place of ours. Most still fit, at least in some branch."""
    if isinstance(schema, list):
        return union_of([varied(branch) for branch in schema if len(schema) == 1 or chance(0.9)] or ["null"])
    if isinstance(schema, str):
        result = rng.choice(PROMOTED_FROM[schema]) if schema in PROMOTED_FROM and chance(0.3) else schema
    elif schema["type"] == "map":
        result = {"type": "map", "values": varied(schema["values"])}
    else:
        result = varied_record(schema)
    if chance(0.01):
        return rng.choice(PRIMITIVES[1:])
    return union_of([result, any_type(2)]) if chance(0.1) else result


def varied_record(schema):
    kept = [field for field in schema["fields"] if chance(0.8 if "default" in field else 0.99)]
    fields = [{"name": field["name"], "type": varied(field["type"])} for field in kept]
    fields += [added_field() for _ in range(rng.randrange(3))]
    rng.shuffle(fields)
    name, space = schema["name"].split(".")[-1], f"org.v{next(numbers)}"
    naming = {"name": f"{space}.{name}"} if chance(0.5) else {"name": name, "namespace": space}
    return {"type": "record", **naming, "fields": fields}


def plain(schema, named):
    """With references written out, and with no logical types, which fastavro would turn into dates."""
    if isinstance(schema, list):
        return [plain(branch, named) for branch in schema]
    if isinstance(schema, str):
        return named.get(schema, schema)
    if schema["type"] == "record":
        fields = [{**field, "type": plain(field["type"], named)} for field in schema["fields"]]
        named[schema["name"]] = {"type": "record", "name": f"tripcast.{schema['name']}", "fields": fields}
        return named[schema["name"]]
    return schema["type"] if "logicalType" in schema else schema


def any_value(schema, named):
    if isinstance(schema, list):
        return any_value(rng.choice(schema), named)
    kind = schema if isinstance(schema, str) else schema["type"]
    if kind in named:
        return any_value(named[kind], named)
    if kind == "record":
        return {field["name"]: any_value(field["type"], named) for field in schema["fields"]}
    if kind in ("array", "map"):
        values = [any_value(schema.get("items") or schema["values"], named) for _ in range(rng.randrange(3))]
        return values if kind == "array" else {f"clé{i}": value for i, value in enumerate(values)}
    return {
        "null": lambda: None,
        "boolean": lambda: chance(0.5),
        "int": lambda: rng.randrange(-(2**31), 2**31),
        "long": lambda: rng.randrange(-(2**53) + 1, 2**53),
        "float": lambda: rng.uniform(-99, 99),
        "double": lambda: rng.uniform(-99, 99),
        "bytes": lambda: "駅 7".encode(),
        "string": lambda: rng.choice(["", "6001", "Métro Mont-Royal"]),
        "enum": lambda: rng.choice(schema["symbols"]),
        "fixed": lambda: bytes(schema["size"]),
    }[kind]()


def case_of(file):
    ours = plain(json.loads((Path(folder) / f"{file}.avsc").read_text()), {})
    schema = varied_record(ours)
    # Tripcast allows one thing more than the specification: a null in a field that has a default stands for it.
    defaults = {field["name"]: field["default"] for field in ours["fields"] if field.get("default") is not None}
    text = json.loads((Path(folder) / f"{file}.avsc").read_text().replace('"logicalType"', '"unheeded"'))
    for field in text["fields"]:
        if field["name"] in defaults:
            field["type"] = [field["type"], "null"]
    reader = fastavro.parse_schema(text)
    named = {}
    writer = fastavro.parse_schema(schema, named)
    header = b"\xc3\x01" + bytes.fromhex(fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"))
    records = []
    for _ in range(RECORDS_PER_WRITER):
        body = io.BytesIO()
        fastavro.schemaless_writer(body, writer, any_value(writer, named))
        try:
            value = fastavro.schemaless_reader(io.BytesIO(body.getvalue()), writer, reader)
            value.update({name: default for name, default in defaults.items() if value[name] is None})
        except SchemaResolutionError:
            value = None
        records.append({"hex": (header + body.getvalue()).hex(), "value": value})
    return {"file": file, "schema": json.dumps(schema), "records": records}


FILES = ["trip-started", "trip-ended", "reading", "reading-outcome", "station", "route"]
print(json.dumps([case_of(FILES[i % len(FILES)]) for i in range(int(count))]))
