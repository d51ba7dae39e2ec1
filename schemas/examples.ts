// What the enricher hands to the trainer.
import type { Place } from './events.ts';
import type { ReferenceOffsets } from './reference.ts';

/** All that a model may know, as numbers. NaN is a missing value. The layout is in lib/core/features/features.ts. */
export type Features = readonly number[];

/** All of an example but its features: what ties it to its outcome, and names it in records. */
export interface ExampleLabels {
  readonly type: 'Example';
  readonly id: string;
  readonly time: number;
  readonly sequence: number | null;
  /** Station or zone ids, or empty. Labels for people: models see `features` only. */
  readonly origin: string;
  readonly destination: string;
  /** Zone names, or empty. */
  readonly originZone: string;
  readonly destinationZone: string;
}

/** A start or a reading, enriched. */
export interface Example extends ExampleLabels {
  readonly features: Features;
}

/** An end or a reading's outcome, enriched. */
export interface Outcome {
  readonly type: 'Outcome';
  readonly id: string;
  readonly time: number;
  readonly sequence: number | null;
  /** The duration in seconds or the measured value; null means `time` minus the start's. */
  readonly value: number | null;
  /** The station or zone id at which the trip really ended, or empty. */
  readonly destination: string;
  /** Where the end named a place. */
  readonly arrival?: Arrival;
}

/** Only the trainer has both a trip's start and its end, so it enriches the place at which the trip ended. */
export interface Arrival {
  readonly place: Place;
  /** In Kafka: how much of the stations and routes the enricher had read. The trainer reads as far, and no further. */
  readonly tables?: ReferenceOffsets;
}
