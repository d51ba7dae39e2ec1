import { expect, test } from 'vitest';
import { FeatureBuffer } from '../../../../lib/core/features/feature-buffer.ts';
import { layoutOf, TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';

const settings = { ...DEFAULT_SETTINGS, features: [{ name: 'rain', kind: 'number' }] };

// Examples on the topic name no layout, so a feature that moved would be misread.
test('the released features keep their positions', () => {
  expect(layoutOf(settings).slice(0, 15)).toEqual([
    ...['originKey', 'destinationKey', 'originLatitude', 'originLongitude'],
    ...['destinationLatitude', 'destinationLongitude', 'geodesicMetres', 'routeMetres', 'routeSeconds'],
    ...['hour', 'day', 'rider', 'roundTrip', null, null],
  ]);
});

test.each([
  ['fewer', TRIP.rider, Number.NaN],
  ['more', TRIP_FEATURE_COUNT + 2, 100 + TRIP.rider],
])("an example from a release with %s built-in features keeps the pipeline's own in their place", (_, count, rider) => {
  const buffer = new FeatureBuffer(settings, [], 1);
  buffer.write(0, [...Array.from({ length: count }, (_, position) => 100 + position), 7]);
  const features = buffer.featuresOf(0);
  expect([features[TRIP.day], features[TRIP.rider], features.slice(TRIP_FEATURE_COUNT)]).toEqual([110, rider, [7]]);
});
