import type { Example } from '../../../schemas/examples.ts';
import type { Prediction } from '../../../schemas/results.ts';
import type { Estimate } from '../models/model.ts';
import { GEODESIC_METRES, ROUTE_METRES, ROUTE_SECONDS } from './features.ts';

/** The public record of an estimate, the same on the topic, over HTTP and in the library. */
export function predictionRecord(
  example: Example,
  estimate: Pick<Estimate, 'prediction' | 'low' | 'high'>,
  version: number,
  isTrip: boolean,
): Prediction {
  const { features } = example;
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
    geodesicMetres: isTrip ? known(features[GEODESIC_METRES]) : null,
    routeMetres: isTrip ? known(features[ROUTE_METRES]) : null,
    routeSeconds: isTrip ? known(features[ROUTE_SECONDS]) : null,
  };
}

function known(value: number): number | null {
  return Number.isNaN(value) ? null : value;
}
