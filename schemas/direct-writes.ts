// The two records that the trainer writes for every trip, field by field as their .avsc files have them. avsc takes
// about 3% more CPU time for a whole run through Kafka, all of it in the one service that cannot be scaled out.
import type { ByteWriter } from './avro/byte-writer.ts';
import type { Prediction, ScoredOutcome, ScoreGroup } from './results.ts';

/** In the order of the schema's symbols. */
export const SCORE_GROUPS: readonly ScoreGroup[] = ['headline', 'round_trip', 'unknown_place'];

export function writePrediction(record: Prediction, to: ByteWriter): void {
  to.string(record.id);
  to.long(record.time);
  to.double(record.prediction);
  to.double(record.low);
  to.double(record.high);
  to.long(record.version);
  to.string(record.origin);
  to.string(record.destination);
  to.string(record.originZone);
  to.string(record.destinationZone);
  to.optionalDouble(record.geodesicMetres);
  to.optionalDouble(record.routeMetres);
  to.optionalDouble(record.routeSeconds);
  to.byte(Number(record.openDestination));
  to.byte(Number(record.afterTheFact));
  to.byte(Number(record.coldStart));
}

export function writeScoredOutcome(record: ScoredOutcome, to: ByteWriter): void {
  to.string(record.id);
  to.long(record.time);
  to.long(record.outcomeTime);
  to.double(record.prediction);
  to.double(record.low);
  to.double(record.high);
  to.long(record.version);
  to.string(record.origin);
  to.string(record.destination);
  to.double(record.actual);
  to.double(record.error);
  to.long(SCORE_GROUPS.indexOf(record.group));
  to.optionalDouble(record.line);
  to.optionalDouble(record.pairMedian);
  to.optionalDouble(record.route);
  to.optionalDouble(record.leastSquares);
  to.optionalDouble(record.originMedian);
  to.byte(Number(record.openDestination));
  to.byte(Number(record.afterTheFact));
  to.string(record.rider);
  to.optionalDouble(record.geodesicMetres);
  to.optionalDouble(record.originLatitude);
  to.optionalDouble(record.originLongitude);
  to.optionalDouble(record.previousOutcome);
  to.byte(Number(record.coldStart));
}
