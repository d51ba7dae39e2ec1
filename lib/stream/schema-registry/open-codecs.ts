import { shippedSchema } from '../../../schemas/avro/schema.ts';
import type { SchemaBook } from '../../../schemas/avro/schema-book.ts';
import { type Codecs, createCodecs } from '../../../schemas/codecs.ts';
import { type PublicTopic, TOPIC_SCHEMAS } from '../../../schemas/topic-schemas.ts';
import { RegistryClient } from './registry-client.ts';
import { SchemaLearner } from './schema-learner.ts';

/** A compacted topic of .avsc texts: under single-object encoding, it is how a reader learns a writer's schema. */
export interface SchemasTopic {
  read(): Promise<readonly (Buffer | null)[]>;
  /** Left out by a process that only reads. */
  write?(records: { key: string; value: Buffer }[]): Promise<void>;
}

export interface CodecOptions {
  /** With this URL, the public topics are written in Confluent's framing. */
  readonly schemaRegistry?: string | undefined;
  /** The names of the topics that this process may write to. Their schemas are registered or published. */
  readonly topics: Readonly<Partial<Record<PublicTopic, string>>>;
  readonly published?: SchemasTopic;
}

export interface PipelineCodecs extends Codecs {
  /** Call it on each batch before decoding. If it throws, a source is down: try again, and reject nothing. */
  learnSchemas(values: readonly (Buffer | null)[]): Promise<void>;
}

export async function openCodecs({ schemaRegistry, topics, published }: CodecOptions): Promise<PipelineCodecs> {
  const codecs = createCodecs();
  const registry = schemaRegistry ? new RegistryClient(schemaRegistry) : null;
  const written = (Object.keys(TOPIC_SCHEMAS) as PublicTopic[]).flatMap((topic) => {
    const name = topics[topic];
    return name === undefined ? [] : [{ name, files: TOPIC_SCHEMAS[topic] }];
  });
  if (registry !== null) for (const { name, files } of written) await register(registry, codecs.book, name, files);
  else if (written.length > 0) await published?.write?.(schemaRecords(written.flatMap(({ files }) => files)));
  const learner = new SchemaLearner(codecs.book, {
    registry,
    readPublished: published ? () => published.read() : null,
  });
  return { ...codecs, learnSchemas: (values) => learner.learn(values) };
}

/** Subjects follow Confluent's TopicNameStrategy, or its TopicRecordNameStrategy where a topic has several schemas. */
async function register(registry: RegistryClient, book: SchemaBook, topic: string, files: readonly string[]) {
  for (const schema of files.map(shippedSchema)) {
    const subject = `${topic}-${files.length === 1 ? 'value' : schema.type.name}`;
    book.writeAs(schema, await registry.register(subject, JSON.stringify(JSON.parse(schema.text))));
  }
}

/** Keyed by fingerprint, as it stands in a record, in hex. */
function schemaRecords(files: readonly string[]): { key: string; value: Buffer }[] {
  return [...new Set(files)]
    .map(shippedSchema)
    .map(({ frame, text }) => ({ key: frame.toString('hex', 2), value: Buffer.from(text) }));
}
