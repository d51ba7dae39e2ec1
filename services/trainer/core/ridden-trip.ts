import { geodesicMetres } from '../../../lib/base/geo/geodesic.ts';
import { TRIP } from '../../../lib/core/features/features.ts';
import type { Example, ExampleLabels, Features, Outcome } from '../../../schemas/examples.ts';

/** A rider parks near the place that was declared, and a position may be a block off. */
const SAME_PLACE_METRES = 500;

/** Ids settle whether a trip ended where it was declared to. Null where the start or the end has none. */
export function idsAgree(declared: ExampleLabels, outcome: Outcome): boolean | null {
  return declared.destination === '' || outcome.destination === ''
    ? null
    : declared.destination === outcome.destination;
}

/** For where `idsAgree` cannot tell. A zone's centre may be far from a point inside it. */
export function endedFarOff(declared: Example, ridden: Example): boolean {
  const hasId = declared.destination !== '' || ridden.destination !== '';
  if (hasId && declared.destinationZone !== '' && declared.destinationZone === ridden.destinationZone) return false;
  const [from, to] = [endOf(declared.features), endOf(ridden.features)];
  return !Number.isNaN(from.latitude + to.latitude) && geodesicMetres(from, to) > SAME_PLACE_METRES;
}

const endOf = (features: Features) => ({
  latitude: features[TRIP.destinationLatitude],
  longitude: features[TRIP.destinationLongitude],
});
