import type { StreamKind } from '../../../schemas/events.ts';
import type { ExampleLabels, Features } from '../../../schemas/examples.ts';
import type { Prediction } from '../../../schemas/results.ts';
import { isOpenTrip, TRIP } from './features.ts';

/** Whether a stream's features have the distances and the marks that the record reports. */
const HAS_TRIPS: Readonly<Record<StreamKind, boolean>> = { trips: true, readings: false };

/** The public record of an estimate, the same on the topic, over HTTP and in the library. */
export function predictionRecord(
  stream: StreamKind,
  example: ExampleLabels,
  features: Features,
  estimate: Pick<Prediction, 'prediction' | 'low' | 'high'> & { readonly coldStart: number },
  version: number,
): Prediction {
  const isTrip = HAS_TRIPS[stream];
  return {
    id: example.id,
    time: example.time,
    prediction: estimate.prediction,
    low: estimate.low,
    high: estimate.high,
    version,
    origin: example.origin,
    destination: example.destination,
    originZone: example.originZone,
    destinationZone: example.destinationZone,
    geodesicMetres: isTrip ? orNull(features[TRIP.geodesicMetres]) : null,
    routeMetres: isTrip ? orNull(features[TRIP.routeMetres]) : null,
    routeSeconds: isTrip ? orNull(features[TRIP.routeSeconds]) : null,
    openDestination: isTrip && isOpenTrip(features),
    afterTheFact: isTrip && features[TRIP.afterTheFact] === 1,
    coldStart: estimate.coldStart === 1,
  };
}

/** A missing value is NaN in a column, and null in a record. */
export function orNull(value: number): number | null {
  return Number.isNaN(value) ? null : value;
}
