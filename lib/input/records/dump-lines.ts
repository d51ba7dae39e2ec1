// A topic's records as Kafka's tools print them, one on a line.
import { isObject } from '../../../schemas/json/json-fields.ts';
import { parseJson } from '../../../schemas/json/parse-json.ts';
import { parseExactJson } from '../text/json-cells.ts';
import { type Mapped, type RecordMapper, refusing } from './record-mapper.ts';
import type { RecordContext } from './record-options.ts';

const AVRO_BRANCH = /^(string|int|long|float|double|boolean|bytes|array|map)$/;
const HAS_BRANCH = /\{"(string|int|long|float|double|boolean)": ?[^{},]*\}/;

export function mapLine(mapper: RecordMapper, line: string, context: RecordContext): Mapped[] {
  const parse = (text: unknown): unknown =>
    typeof text !== 'string' || text === 'null' ? null : withoutBranches(parseJson(Buffer.from(text), parseExactJson));
  const all = refusing(() => {
    const value = parse(line);
    if (!isObject(value) || !['topic', 'offset', 'payload'].every((key) => key in value))
      return asWrapped(mapper.map(value, context), HAS_BRANCH.test(line));
    return asWrapped(mapper.map(parse(value.payload), { ...context, ...kcatContext(value) }), true);
  });
  return [all].flat();
}

const asWrapped = (all: Mapped[], wrapped: boolean): Mapped[] =>
  all.map((each) => (wrapped && !('reason' in each) ? { ...each, wrapped } : each));

/** `kcat -J` also keeps what a record has beside its value. Its headers are names and values in turn. */
function kcatContext({ topic, partition, offset, ts, key, headers }: Readonly<Record<string, unknown>>) {
  const list: unknown[] = Array.isArray(headers) ? headers : Object.entries(Object(headers)).flat();
  return {
    reference: `${topic}-${partition}-${offset}`,
    timestamp: typeof ts === 'number' ? ts : undefined,
    key: typeof key === 'string' ? key : null,
    header: (name: string) => (list.includes(name) ? String(list[list.indexOf(name) + 1]) : null),
  };
}

/** Avro's JSON encoding puts the value of a union under the name of its type. */
function withoutBranches(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutBranches);
  if (!isObject(value)) return value;
  const entries = Object.entries(value);
  const [name, inner] = entries[0] ?? [''];
  const isBranch = entries.length === 1 && (AVRO_BRANCH.test(name) || (name.includes('.') && isObject(inner)));
  if (isBranch) return withoutBranches(inner);
  return Object.fromEntries(entries.map(([key, each]) => [key, withoutBranches(each)]));
}
