import type { Enricher } from '../../lib/core/enrichment/enricher.ts';
import { TRIP } from '../../lib/core/features/features.ts';
import type { Place } from '../../schemas/events.ts';

export function zonePlace(id: string): Place {
  return { station: null, zone: id, latitude: null, longitude: null };
}

/** Where the enricher puts a trip that starts in this zone; null if it knows no such zone. */
export function locateZone(
  enricher: Enricher,
  id: string,
): { name: string; latitude: number; longitude: number } | null {
  const place = zonePlace(id);
  const trip = {
    id,
    time: 0,
    sequence: null,
    origin: place,
    destination: place,
    rider: null,
    vehicle: null,
    attributes: {},
  };
  const { originZone, features } = enricher.start({ type: 'TripStarted', ...trip });
  const [latitude, longitude] = [features[TRIP.originLatitude], features[TRIP.originLongitude]];
  return Number.isNaN(latitude) ? null : { name: originZone, latitude, longitude };
}
