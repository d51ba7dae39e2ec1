import { avroCodec, taggedAvroCodec, writingAvroCodec } from './avro/avro-codec.ts';
import { shippedSchema } from './avro/schema.ts';
import { SchemaBook } from './avro/schema-book.ts';
import type { Codec, ValueWriter } from './codec.ts';
import { DIRECT_READS } from './direct-reads.ts';
import { writePrediction, writeScoredOutcome } from './direct-writes.ts';
import { type BatchItem, exampleBatchCodec } from './example-batch.ts';
import { type EventCodec, eventCodec, routeCodec, stationCodec } from './input-codecs.ts';
import type { Route, Station } from './reference.ts';
import type { Evaluation, Notice, Prediction, Reject, ScoredOutcome } from './results.ts';
import type { VersionRecord } from './versions.ts';

export interface Codecs {
  readonly book: SchemaBook;
  /** For the trips and readings topics. */
  readonly events: EventCodec;
  readonly stations: Codec<Station>;
  readonly routes: Codec<Route>;
  readonly examples: Codec<readonly BatchItem[]>;
  readonly predictions: Codec<Prediction> & ValueWriter<Prediction>;
  readonly outcomes: Codec<ScoredOutcome> & ValueWriter<ScoredOutcome>;
  readonly rejects: Codec<Reject>;
  readonly evaluations: Codec<Evaluation>;
  readonly notices: Codec<Notice>;
  readonly versions: Codec<VersionRecord>;
}

/** Public schemas as earlier releases wrote them. */
const EARLIER_SCHEMAS = [
  'prediction-1',
  'prediction-2',
  'scored-outcome-1',
  'scored-outcome-2',
  'trip-started-1',
  'trip-finished-1',
];

export function createCodecs(book = new SchemaBook()): Codecs {
  for (const file of EARLIER_SCHEMAS) book.learn(shippedSchema(`earlier/${file}`));
  return {
    book,
    events: eventCodec(book),
    stations: stationCodec(book),
    routes: routeCodec(book),
    examples: exampleBatchCodec(book),
    predictions: writingAvroCodec(book, 'prediction', writePrediction, DIRECT_READS),
    outcomes: writingAvroCodec(book, 'scored-outcome', writeScoredOutcome, DIRECT_READS),
    rejects: rejectCodec(book),
    evaluations: avroCodec(book, 'evaluation'),
    notices: avroCodec(book, 'notice'),
    versions: taggedAvroCodec(book, ['version-manifest', 'version-part']),
  };
}

function rejectCodec(book: SchemaBook): Codec<Reject> {
  const { encode, decode } = avroCodec<Reject>(book, 'reject');
  // avsc takes only a Buffer for bytes.
  return {
    encode: (reject) => encode({ ...reject, original: reject.original && Buffer.from(reject.original) }),
    decode,
  };
}
