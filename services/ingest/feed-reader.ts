import { isDeepStrictEqual } from 'node:util';
import { isPersonal, withPersonalHashed } from '../../lib/core/features/personal-columns.ts';
import type { PipelineSettings } from '../../lib/core/settings/pipeline-settings.ts';
import { type Mapped, RecordMapper } from '../../lib/input/records/record-mapper.ts';
import { type FeedOptions, recordOptionsOf } from '../../lib/input/records/record-options.ts';
import { parseExactJson } from '../../lib/input/text/json-cells.ts';
import type { LogRecord, TopicPartition } from '../../lib/stream/kafka/records.ts';
import type { Pipeline } from '../../lib/stream/topics/pipeline.ts';
import { decodeOrRefuse } from '../../lib/stream/topics/rejects.ts';
import { readAnyRecord } from '../../schemas/avro/any-record.ts';
import { frameLength, registryIdOf } from '../../schemas/avro/framing.ts';
import type { PipelineEvent } from '../../schemas/events.ts';
import { isObject } from '../../schemas/json/json-fields.ts';
import { parseJson } from '../../schemas/json/parse-json.ts';
import { type FeedShare, withinShare } from './feed-share.ts';

export interface IngestFeed extends FeedOptions {
  readonly share?: FeedShare | undefined;
}

interface Decoded {
  readonly type: 'Decoded';
  readonly value: unknown;
  readonly schemaName?: string;
}

const OPEN_OBJECT = '{'.charCodeAt(0);
/** Confluent's serializer for JSON Schema puts plain JSON behind its frame. In Avro, a first field of -62 looks alike. */
const mayBeFramedJson = (bytes: Buffer): boolean =>
  registryIdOf(bytes) !== null && bytes[frameLength(bytes)] === OPEN_OBJECT;

const JSON_NAME = /"[^"]{1,64}"(?=\s{0,8}:)/g;

/** Each field's name, alone and after its parent's, through lists too. */
function pathsIn(value: unknown, parent = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => pathsIn(item, parent));
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, inner]) => [name, `${parent}.${name}`, ...pathsIn(inner, name)]);
}

export const needsRegistry = ({ value }: LogRecord): boolean =>
  value !== null && registryIdOf(value) !== null && !mayBeFramedJson(value);

/** Decodes and maps the records of the user's own topics, by the flags and by the pipeline's settings. */
export class FeedReader {
  readonly #codecs: Pipeline['codecs'];
  readonly #options: IngestFeed;
  #settings: Partial<PipelineSettings> | null = null;
  #mapper: RecordMapper;

  constructor({ codecs }: Pipeline, options: IngestFeed) {
    this.#codecs = codecs;
    this.#options = options;
    this.#mapper = new RecordMapper(recordOptionsOf(options));
  }

  /** True once nothing that shapes events can change any more. */
  get isSettled(): boolean {
    return ['target', 'timezone', 'features'].every((key) => key in (this.#settings ?? {}));
  }

  adopt(settings: Partial<PipelineSettings>, passesAll = false): void {
    if (isDeepStrictEqual(settings, this.#settings)) return;
    this.#settings = settings;
    this.#mapper = new RecordMapper({ ...recordOptionsOf(this.#options, settings), passesAll });
  }

  /** What came of each record. It throws only if the registry is down, which is no fault of a record's. */
  async read(from: TopicPartition, records: readonly LogRecord[]): Promise<Mapped[][]> {
    await this.#codecs.learnSchemas(records.map(({ value }) => value));
    const { share } = this.#options;
    const all = records.map((record) => this.#map(from, record));
    return share ? all.map((some) => some.map((mapped) => withinShare(mapped, share))) : all;
  }

  #map({ topic, partition }: TopicPartition, record: LogRecord): Mapped[] {
    const decoded = decodeOrRefuse((bytes) => this.#decode(bytes), record);
    if (decoded.type === 'Refusal') return [{ reason: decoded.reason, detail: decoded.detail }];
    const all = this.#mapper.map(decoded.value, {
      reference: `${topic}-${partition}-${record.offset}`,
      timestamp: record.timestamp,
      key: record.key?.toString(),
      schemaName: decoded.schemaName,
      header: (name) => record.header?.(name)?.toString() ?? null,
    });
    const hashed = (event: PipelineEvent): PipelineEvent => withPersonalHashed(event, this.#settings?.features);
    return all.map((mapped) => ('events' in mapped ? { ...mapped, events: mapped.events.map(hashed) } : mapped));
  }

  /** Whether a record may say who rides: by the pipeline's columns, or by the names in it, even if it is broken JSON. */
  mayBePersonal(record: LogRecord): boolean {
    const { target, features } = recordOptionsOf(this.#options, this.#settings ?? {});
    if (target !== null) return false;
    const decoded = decodeOrRefuse((bytes) => this.#decode(bytes), record);
    const names = decoded.type === 'Refusal' ? (String(record.value).match(JSON_NAME) ?? []) : pathsIn(decoded.value);
    // A field that is called just "rider" holds the kind of rider.
    return (
      features.some(({ name }) => isPersonal(name)) ||
      names.some((name) => isPersonal(name) && !/^\W*rider\W*$/.test(name))
    );
  }

  #decode(bytes: Buffer | null): Decoded {
    const { book } = this.#codecs;
    // Kafka Connect may write a tombstone as the word.
    if (bytes === null || (bytes.length === 4 && String(bytes) === 'null')) return { type: 'Decoded', value: null };
    const isJson = frameLength(bytes) === 0 || (mayBeFramedJson(bytes) && book.writerOf(bytes) === undefined);
    if (isJson) return { type: 'Decoded', value: parseJson(bytes.subarray(frameLength(bytes)), parseExactJson) };
    const { value, name } = readAnyRecord(bytes, book);
    // The feed may be another pipeline's trips, to which a replay has written.
    return { type: 'Decoded', value: name === 'Watermark' ? null : value, schemaName: name };
  }
}
