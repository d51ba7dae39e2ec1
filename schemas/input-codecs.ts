// Codecs for the topics that anyone may write to. They read JSON as well as Avro, and check what they read.

import { avroCodec, taggedAvroCodec } from './avro/avro-codec.ts';
import { frameLength } from './avro/framing.ts';
import type { SchemaBook } from './avro/schema-book.ts';
import { type Codec, DecodeError } from './codec.ts';
import { DIRECT_READS } from './direct-reads.ts';
import type { InputRecord } from './events.ts';
import { checkedEvent, checkedRoute, checkedStation } from './input-checks.ts';
import { eventFromJson } from './json/json-event.ts';
import { routeFromJson, stationFromJson } from './json/json-reference.ts';
import type { LocalZone } from './json/json-time.ts';
import { parseJson } from './json/parse-json.ts';
import { LIMITS } from './limits.ts';
import type { Route, Station } from './reference.ts';
import { TOPIC_SCHEMAS } from './topic-schemas.ts';

export interface EventCodec extends Codec<InputRecord> {
  /** `zone` is for JSON times that have no offset; without it they are UTC. */
  decode(bytes: Buffer | null, zone?: LocalZone): InputRecord;
}

export function eventCodec(book: SchemaBook): EventCodec {
  const files = [...new Set([...TOPIC_SCHEMAS.trips, ...TOPIC_SCHEMAS.readings])];
  const avro = taggedAvroCodec<InputRecord>(book, files, DIRECT_READS);
  return {
    encode: avro.encode,
    decode(bytes, zone) {
      if (isUnframed(bytes)) return eventFromJson(parseJson(bytes), zone);
      const record = avro.decode(bytes);
      return record.type === 'Watermark' ? record : checkedEvent(record);
    },
  };
}

export function stationCodec(book: SchemaBook): Codec<Station> {
  const { encode, decode } = avroCodec<Station>(book, 'station');
  return {
    encode,
    decode: (bytes) => checkedStation(isUnframed(bytes) ? stationFromJson(parseJson(bytes)) : decode(bytes)),
  };
}

export function routeCodec(book: SchemaBook): Codec<Route> {
  const { encode, decode } = avroCodec<Route>(book, 'route');
  return {
    encode,
    decode: (bytes) => checkedRoute(isUnframed(bytes) ? routeFromJson(parseJson(bytes)) : decode(bytes)),
  };
}

/** Refuses an oversized record, whichever form it has. */
function isUnframed(bytes: Buffer | null): bytes is Buffer {
  if (bytes === null) return false;
  if (bytes.length > LIMITS.recordBytes) {
    throw new DecodeError('too_large', `The record has ${bytes.length} bytes; the limit is ${LIMITS.recordBytes}.`);
  }
  return frameLength(bytes) === 0;
}
