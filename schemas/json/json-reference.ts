import type { Route, Station } from '../reference.ts';
import { JsonField } from './json-fields.ts';
import { UTC } from './json-time.ts';

export function stationFromJson(json: unknown): Station {
  const root = new JsonField('', json);
  return {
    id: root.field('id', 'station_id').text() ?? root.field('id').missing(),
    name: root.field('name').text() ?? '',
    latitude: root.field('latitude', 'lat').number() ?? root.field('latitude').missing(),
    longitude: root.field('longitude', 'lon', 'lng').number() ?? root.field('longitude').missing(),
    validFrom: validFromOf(root),
    observed: false,
  };
}

export function routeFromJson(json: unknown): Route {
  const root = new JsonField('', json);
  return {
    origin: root.field('origin', 'from').text() ?? root.field('origin').missing(),
    destination: root.field('destination', 'to').text() ?? root.field('destination').missing(),
    metres: root.field('metres', 'meters').number() ?? root.field('metres').missing(),
    seconds: root.field('seconds').number(),
    validFrom: validFromOf(root),
  };
}

function validFromOf(root: JsonField): number {
  return root.field('validFrom', 'valid_from').time(UTC) ?? 0;
}
