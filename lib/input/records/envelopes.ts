// What carriers wrap around a record: Kafka Connect, Debezium, CloudEvents, and the lists of MDS.
import { DecodeError } from '../../../schemas/codec.ts';
import { isObject } from '../../../schemas/json/json-fields.ts';
import { parseJson } from '../../../schemas/json/parse-json.ts';
import { type JsonObject, parseExactJson } from '../text/json-cells.ts';
import { withConnectDecimals } from './connect-decimals.ts';
import type { RecordContext } from './record-options.ts';

/** One trip, event or reading, out of its envelopes. */
export interface Content {
  readonly body: JsonObject;
  /** Outermost first. */
  readonly envelopes: readonly string[];
  /** The envelopes' own fields, such as a CloudEvent's `type` and Debezium's `source`. */
  readonly outer: JsonObject;
  /** Set for a row of a database. */
  readonly change?: 'insert' | 'update' | 'delete';
  /** The row before an update, where the database tells it. */
  readonly before?: JsonObject;
}

export const CLOUD_EVENTS = 'CloudEvents';
const CLOUD_HEADERS = ['type', 'time', 'subject', 'source', 'id'];
const CHANGES = new Map(Object.entries({ c: 'insert', r: 'insert', u: 'update', d: 'delete', t: 'delete' } as const));
const MDS_LISTS = ['trips', 'events', 'status_changes'];
const MOST_ENVELOPES = 6;

export function contentsOf(value: unknown, { header }: RecordContext): Content[] {
  // In the binary mode of CloudEvents, the envelope is in the record's headers.
  if (!header?.('ce_specversion')) return unwrap(value, { envelopes: [], outer: {} });
  const outer = Object.fromEntries(CLOUD_HEADERS.map((name) => [name, header(`ce_${name}`)]));
  return unwrap(value, { envelopes: [CLOUD_EVENTS], outer });
}

function unwrap(written: unknown, around: Omit<Content, 'body'>, path = ''): Content[] {
  const value =
    typeof written === 'string' && /^\s*[[{]/.test(written) ? parseJson(Buffer.from(written), parseExactJson) : written;
  if (Array.isArray(value) && value.every(isObject)) return value.flatMap((each) => unwrap(each, around, path));
  if (!isObject(value)) {
    const subject = path === '' ? 'The record' : `"${path}"`;
    throw new DecodeError('invalid_field', `${subject} must be a JSON object, or a list of them.`);
  }
  if (around.envelopes.length >= MOST_ENVELOPES) return [{ ...around, body: value }];
  const within = (envelope: string, { outer, ...more }: Partial<Content> = {}): Omit<Content, 'body'> => ({
    ...around,
    ...more,
    envelopes: [...around.envelopes, envelope],
    outer: { ...outer, ...around.outer },
  });

  if ('schema' in value && 'payload' in value && Object.keys(value).length === 2) {
    const { schema, payload } = value;
    return payload === null ? [] : unwrap(withConnectDecimals(payload, schema), within('Kafka Connect'), 'payload');
  }
  if ('specversion' in value) {
    const { data, data_base64: packed, ...outer } = value;
    const body = typeof packed === 'string' ? Buffer.from(packed, 'base64').toString() : (data ?? {});
    return unwrap(body, within(CLOUD_EVENTS, { outer }), 'data');
  }
  const change = CHANGES.get(String(value.op));
  if (change !== undefined && ('after' in value || 'before' in value || isObject(value.source))) {
    const { before, after, ...outer } = value;
    const inner = within('Debezium', { change, outer, before: isObject(before) ? before : undefined });
    return change === 'delete' ? [{ ...inner, body: {} }] : unwrap(after, inner, 'after');
  }
  if ('__op' in value || '__deleted' in value) {
    // Debezium's transformation that extracts the new row adds its own fields to it.
    const fields = Object.entries(value);
    const [outer, body] = [true, false].map((own) => fields.filter(([name]) => name.startsWith('__') === own));
    const flat = String(value.__deleted) === 'true' ? 'delete' : CHANGES.get(String(value.__op));
    return [
      { ...within('Debezium', { change: flat, outer: Object.fromEntries(outer) }), body: Object.fromEntries(body) },
    ];
  }
  const lists = isObject(value.data) ? value.data : value;
  const list = 'version' in value ? MDS_LISTS.find((name) => Array.isArray(lists[name])) : undefined;
  return list === undefined ? [{ ...around, body: value }] : unwrap(lists[list], within('an MDS list'), list);
}
