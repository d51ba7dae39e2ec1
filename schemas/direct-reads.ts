// The records that enrichers and servers read by the million, field by field as their .avsc files have them. The
// general reader takes 9% more CPU time for a whole run through Kafka, and so does avsc after a check of lengths.
import type { ByteReader } from './avro/byte-reader.ts';
import type { DirectReads } from './avro/record-reader.ts';
import { SCORE_GROUPS } from './direct-writes.ts';
import type { Attributes, Place, TripEnded, TripStarted } from './events.ts';
import type { Prediction, ScoredOutcome } from './results.ts';

export const DIRECT_READS: DirectReads = {
  TripStarted: (from): TripStarted => ({
    type: 'TripStarted',
    id: from.string(),
    time: from.long(),
    sequence: from.optionalLong(),
    origin: readPlace(from),
    destination: readPlace(from),
    rider: from.optionalLabel(),
    attributes: readAttributes(from),
    vehicle: from.optionalLabel(),
  }),
  TripEnded: (from): TripEnded => ({
    type: 'TripEnded',
    id: from.string(),
    time: from.long(),
    sequence: from.optionalLong(),
    durationSeconds: from.optionalDouble(),
    destination: from.branch(2) === 0 ? null : readPlace(from),
  }),
  Prediction: (from): Prediction => ({
    id: from.string(),
    time: from.long(),
    prediction: from.double(),
    low: from.double(),
    high: from.double(),
    version: from.int(),
    origin: from.label(),
    destination: from.label(),
    originZone: from.label(),
    destinationZone: from.label(),
    geodesicMetres: from.optionalDouble(),
    routeMetres: from.optionalDouble(),
    routeSeconds: from.optionalDouble(),
    openDestination: from.byte() !== 0,
    afterTheFact: from.byte() !== 0,
    coldStart: from.byte() !== 0,
  }),
  ScoredOutcome: (from): ScoredOutcome => ({
    id: from.string(),
    time: from.long(),
    outcomeTime: from.long(),
    prediction: from.double(),
    low: from.double(),
    high: from.double(),
    version: from.int(),
    origin: from.label(),
    destination: from.label(),
    actual: from.double(),
    error: from.double(),
    group: SCORE_GROUPS[from.branch(SCORE_GROUPS.length)],
    line: from.optionalDouble(),
    pairMedian: from.optionalDouble(),
    route: from.optionalDouble(),
    leastSquares: from.optionalDouble(),
    originMedian: from.optionalDouble(),
    openDestination: from.byte() !== 0,
    afterTheFact: from.byte() !== 0,
    rider: from.label(),
    geodesicMetres: from.optionalDouble(),
    originLatitude: from.optionalDouble(),
    originLongitude: from.optionalDouble(),
    previousOutcome: from.optionalDouble(),
    coldStart: from.byte() !== 0,
  }),
};

export function readPlace(from: ByteReader): Place {
  return {
    station: from.optionalLabel(),
    zone: from.optionalLabel(),
    latitude: from.optionalDouble(),
    longitude: from.optionalDouble(),
  };
}

function readAttributes(from: ByteReader): Attributes {
  const attributes: Record<string, string | number | null> = {};
  from.items(() => {
    const name = from.label();
    const branch = from.branch(3);
    attributes[name] = branch === 0 ? null : branch === 1 ? from.double() : from.label();
  });
  return attributes;
}
