import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { categoryOf } from '../../lib/core/features/category.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { packageFile } from '../../schemas/package-file.ts';

it('trips with a kind of vehicle and a hashed birth year are still read', () => {
  const frozen = JSON.parse(readFileSync(packageFile('test/formats/fixtures/trip-records-2.json'), 'utf8'));
  const trips = frozen.map((hex) => createCodecs().events.decode(Buffer.from(hex, 'hex')));
  expect(trips.map(({ type, vehicle, attributes }) => [type, vehicle, categoryOf(attributes.birth_year)])).toEqual([
    ['TripStarted', 'electric_bike', categoryOf(1985)],
    ['TripFinished', 'electric_bike', categoryOf(1985)],
  ]);
});
