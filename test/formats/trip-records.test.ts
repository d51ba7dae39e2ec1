import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { categoryOf } from '../../lib/core/features/category.ts';
import { createCodecs } from '../../schemas/codecs.ts';
import { packageFile } from '../../schemas/package-file.ts';

const fixture = (name) => JSON.parse(readFileSync(packageFile(`test/formats/fixtures/${name}`), 'utf8'));

it('trips with a kind of vehicle and a hashed birth year are still read', () => {
  const frozen = fixture('trip-records-2.json');
  const trips = frozen.map((hex) => createCodecs().events.decode(Buffer.from(hex, 'hex')));
  expect(trips.map(({ type, vehicle, attributes }) => [type, vehicle, categoryOf(attributes.birth_year)])).toEqual([
    ['TripStarted', 'electric_bike', categoryOf(1985)],
    ['TripFinished', 'electric_bike', categoryOf(1985)],
  ]);
});

it('a finished trip of its first schema is still read, with no vehicle', () => {
  expect(createCodecs().events.decode(Buffer.from(fixture('trip-finished-1.json'), 'hex'))).toMatchObject({
    type: 'TripFinished',
    id: 'a4',
    time: Date.parse('2024-05-01T08:32:00Z'),
    durationSeconds: 1080,
    origin: { station: '6002' },
    destination: { station: '6001' },
    rider: 'member',
    vehicle: null,
  });
});

it('a batch of examples that says where a trip ended is still read', () => {
  const place = { station: '6003', zone: null, latitude: 45.5, longitude: -73.5 };
  expect(createCodecs().examples.decode(Buffer.from(fixture('example-batch-2.json'), 'hex'))).toMatchObject([
    { type: 'Outcome', id: 'a3', value: 840, arrival: { place, tables: { stationsOffset: 12, routesOffset: 34 } } },
  ]);
});
