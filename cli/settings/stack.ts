import { readFileSync } from 'node:fs';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import {
  DEFAULT_REQUEST_TIMEOUT_MS,
  DEFAULT_TRANSACTION_TIMEOUT_MS,
  type KafkaOptions,
  parseAddress,
} from '../../lib/stream/kafka/kafka-options.ts';
import type { PipelineOptions } from '../../lib/stream/topics/pipeline.ts';
import { DEFAULT_PARTITIONS, DEFAULT_RETENTION_HOURS, isPipelineName } from '../../lib/stream/topics/topics.ts';
import { saslOf, signInSettings } from './kafka-sign-in.ts';
import { number, parsed, text, toggle, type Values, withDefault } from './setting.ts';

const LOCAL_KAFKA = '127.0.0.1:9092';
const LOCAL_REDIS = 'redis://127.0.0.1:6379';

// `kafka` and `redis` have no default of their own, because `run` is embedded unless they are given.
export const stackSettings = {
  kafka: parsed('HOST:PORT[,…]', `Kafka's brokers (default: ${LOCAL_KAFKA})`, parseBrokers),
  redis: text('URL', `Redis, as redis://, rediss:// or redis+sentinel://, with any password (default: ${LOCAL_REDIS})`),
  name: withDefault(parsed('NAME', 'the pipeline: prefix of its topics, keys and groups', parseName), 'tripcast'),
  kafkaTls: toggle('speak TLS to Kafka; implied by --kafka-ca and --kafka-cert'),
  kafkaCa: text('FILE', "trust these certificates for Kafka (PEM), in place of the system's"),
  kafkaCert: text('FILE', 'a client certificate for Kafka (PEM)'),
  kafkaKey: text('FILE', "the client certificate's key (PEM)"),
  ...signInSettings,
  kafkaRequestTimeout: withDefault(
    number('SECONDS', 'how long a broker may take to answer', { min: 2, max: 900 }),
    DEFAULT_REQUEST_TIMEOUT_MS / 1000,
  ),
  kafkaTransactionTimeout: withDefault(
    number('SECONDS', 'how long a commit may take before Kafka aborts it', { min: 2, max: 900 }),
    DEFAULT_TRANSACTION_TIMEOUT_MS / 1000,
  ),
  redisCa: text('FILE', 'trust these certificates for a rediss:// URL (PEM)'),
  schemaRegistry: text('URL', "a Schema Registry: public topics then use Confluent's framing"),
};

/** For commands that create missing topics. */
export const topicSettings = {
  partitions: number('N', `of a new pipeline's input; the most enrichers it can use (default: ${DEFAULT_PARTITIONS})`, {
    min: 1,
    max: 256,
    whole: true,
  }),
  resultPartitions: number(
    'N',
    'of predictions and outcomes, keyed by id; the most consumers in a group. Missing ones are added (default: 1)',
    { min: 1, max: 256, whole: true },
  ),
  replication: number('N', "copies of a new pipeline's topics (default: 3, or as many as the cluster has brokers)", {
    min: 1,
    max: 9,
    whole: true,
  }),
  retention: parsed(
    'HOURS|forever',
    `how long a new pipeline's public topics keep records (default: ${DEFAULT_RETENTION_HOURS})`,
    parseRetention,
  ),
};

type StackValues = Values<typeof stackSettings> & Partial<Values<typeof topicSettings>>;

export function pipelineOptionsOf(values: StackValues): PipelineOptions {
  const { name, schemaRegistry, partitions, resultPartitions, replication, retention: retentionHours } = values;
  const kafka = {
    brokers: values.kafka ?? [LOCAL_KAFKA],
    tls: tlsOf(values),
    sasl: saslOf(values),
    requestTimeoutMs: Math.round(1000 * values.kafkaRequestTimeout),
    transactionTimeoutMs: Math.round(1000 * values.kafkaTransactionTimeout),
  };
  return { kafka, name, schemaRegistry, partitions, resultPartitions, replication, retentionHours };
}

export function redisOptionsOf(values: StackValues): { url: string; caFile: string | undefined } {
  return { url: values.redis ?? LOCAL_REDIS, caFile: values.redisCa };
}

function tlsOf({ kafkaTls, kafkaCa, kafkaCert, kafkaKey }: StackValues): KafkaOptions['tls'] {
  if ((kafkaCert === undefined) !== (kafkaKey === undefined)) {
    throw new TripcastError('usage', 'Give --kafka-cert and --kafka-key together.');
  }
  if (!kafkaTls && kafkaCa === undefined && kafkaCert === undefined) return undefined;
  return {
    ca: readPem('--kafka-ca', kafkaCa),
    cert: readPem('--kafka-cert', kafkaCert),
    key: readPem('--kafka-key', kafkaKey),
  };
}

function readPem(flag: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  // The path is left out: someone may have given the key itself in its place.
  const refusal = (cause: string) =>
    new TripcastError('usage', `The file given to ${flag} ${cause}. Give it a PEM file.`);
  let pem: string;
  try {
    pem = readFileSync(path, 'utf8');
  } catch (error) {
    throw refusal(`cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
  if (!pem.includes('-----BEGIN')) throw refusal('holds no certificate or key');
  return pem;
}

function parseBrokers(list: string): string[] {
  const brokers = list.split(',').map((broker) => broker.trim());
  if (!brokers.every(parseAddress))
    throw new Error('HOST:PORT, or several with commas between, such as 127.0.0.1:9092');
  return brokers;
}

function parseName(name: string): string {
  if (!isPipelineName(name)) throw new Error('up to 100 letters, digits, dashes and underscores');
  return name;
}

function parseRetention(hours: string): number {
  const value = hours === 'forever' ? Infinity : Number(hours);
  if (!(value > 0)) throw new Error('a number of hours above 0, or forever');
  return value;
}
