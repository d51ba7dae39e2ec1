import { describe, expect, test } from 'vitest';
import { HOUR_BANDS, hourBandOf, WEEKDAYS, weekdayOf } from '../../../../lib/base/time/bands.ts';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { cellOfTrip, groupOfCell, SCORE_GROUPS } from '../../../../lib/core/evaluation/segments.ts';
import { distanceMetres, RIDER_KINDS, TRIP, TRIP_FEATURE_COUNT } from '../../../../lib/core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { ended, HOUR, NOON, started, station } from '../../../support/events.ts';

// A degree of meridian at latitude 45 is 111,131.8 m on WGS84, so A and B are 1,111 m apart, and A and C 2,223 m.
const stations = [station('A', 44.995, 7), station('B', 45.005, 7)];
const routes = [{ origin: 'A', destination: 'B', metres: 1500, seconds: 400, validFrom: 0 }];
const enricherWith = (reference = {}, settings = {}) =>
  new Enricher({ ...DEFAULT_SETTINGS, ...settings }, { stations, routes, ...reference });
const featuresOf = (enricher, more = {}, time = NOON) => enricher.start(started('t', time, more)).features;
const scoreGroupOf = (features) => SCORE_GROUPS[groupOfCell(cellOfTrip(features))];

test('every declared feature is set for a trip of which all is known', () => {
  const features = featuresOf(enricherWith(), { vehicle: 'cargo' });
  expect(Object.keys(TRIP).filter((name) => Number.isNaN(features[TRIP[name]]))).toEqual([]);
});

describe('distances', () => {
  test('a trip gets the ellipsoid geodesic and its route, the same the second time', () => {
    const enricher = enricherWith();
    for (const features of [featuresOf(enricher), featuresOf(enricher)]) {
      expect(features.slice(TRIP.geodesicMetres, TRIP.routeSeconds + 1)).toEqual([1111, 1500, 400]);
      expect(features).toHaveLength(TRIP_FEATURE_COUNT);
    }
  });

  test('the geodesic stands in for a missing route, which stays marked as missing', () => {
    const features = featuresOf(enricherWith(), { origin: 'B', destination: 'A' });
    expect(features[TRIP.routeMetres]).toBeNaN();
    expect(distanceMetres(features)).toBe(1111);
  });

  test('a trip meets the station and the route that held at its start, in whatever order trips come', () => {
    const enricher = enricherWith();
    featuresOf(enricher);
    enricher.add({
      stations: [station('B', 45.015, 7, { validFrom: NOON })],
      routes: [{ ...routes[0], metres: 2900, validFrom: NOON + HOUR }],
    });
    const measured = (time) => featuresOf(enricher, {}, time).slice(TRIP.geodesicMetres, TRIP.routeMetres + 1);
    expect([NOON + HOUR, NOON - 1, NOON, NOON + HOUR].map(measured)).toEqual([
      [2223, 2900],
      [1111, 1500],
      [2223, 1500],
      [2223, 2900],
    ]);
  });

  test('more stations than the cache has rows each keep their own distance', () => {
    const many = Array.from({ length: 1100 }, (_, i) => station(`${i}`, 44.995 + (i > 1000 ? 0.02 : 0.01), 7));
    const enricher = enricherWith({ stations: [...stations, ...many] });
    const metres = many.map(({ id }) => featuresOf(enricher, { destination: id })[TRIP.geodesicMetres]);
    expect(metres).toEqual(many.map((_, i) => (i > 1000 ? 2223 : 1111)));
  });
});

describe('places', () => {
  test("the event's coordinates win over the table's, unless they are impossible", () => {
    const metresTo = (latitude, longitude) =>
      featuresOf(enricherWith(), { destination: { station: 'B', latitude, longitude } })[TRIP.geodesicMetres];
    expect([metresTo(45.015, 7), metresTo(0, 0), metresTo(-1, -1), metresTo(95, 7)]).toEqual([2223, 1111, 1111, 1111]);
  });

  test('an unknown station is marked so, and keeps its id', () => {
    const example = enricherWith().start(started('t', NOON, { destination: '0099' }));
    expect(example.destination).toBe('99');
    expect(scoreGroupOf(example.features)).toBe('unknown_place');
  });

  test('a station seen only in trip rows serves live trips, but not replayed ones', () => {
    const enricher = enricherWith({ stations: [stations[0], { ...stations[1], observed: true }] });
    expect(featuresOf(enricher)[TRIP.geodesicMetres]).toBe(1111);
    expect(featuresOf(enricher, { sequence: 0 })[TRIP.geodesicMetres]).toBeNaN();
  });

  test('a round trip returns to its station; equal coordinates or zones make none', () => {
    const spot = { latitude: 45, longitude: 7 };
    const isRound = (where) => featuresOf(enricherWith(), { origin: where, destination: where })[TRIP.roundTrip];
    expect(['A', spot, { zone: '4' }].map(isRound)).toEqual([1, 0, 0]);
  });

  test('zones are found by point and by id', () => {
    const zones = [{ id: '4', name: 'Old Town', polygons: [[[6, 44, 8, 44, 8, 45, 6, 45, 6, 44]]] }];
    const enricher = enricherWith({ zones });
    expect(enricher.start(started('t', NOON))).toMatchObject({ originZone: 'Old Town', destinationZone: '' });
    const byId = enricher.start(started('t', NOON, { origin: { zone: '04' } }));
    expect([byId.origin, byId.originZone, byId.features[TRIP.originLatitude]]).toEqual(['4', 'Old Town', 44.5]);
  });
});

test.each([
  ['2021-03-14T06:59:00Z', 1 + 59 / 60, 'Sun', '10PM-1AM'],
  ['2021-03-14T07:00:00Z', 3, 'Sun', '1AM-5AM'],
  ['2021-11-07T06:30:00Z', 1.5, 'Sun', '10PM-1AM'],
  ['2021-06-08T02:30:00Z', 22.5, 'Mon', '6PM-10PM'],
])('the calendar is local across clock changes: %s', (time, hour, weekday, band) => {
  const features = featuresOf(enricherWith({}, { timezone: 'America/Montreal' }), {}, Date.parse(time));
  expect(features[TRIP.hour]).toBeCloseTo(hour, 9);
  expect([WEEKDAYS[weekdayOf(features[TRIP.day])], HOUR_BANDS[hourBandOf(features[TRIP.hour])]]).toEqual([
    weekday,
    band,
  ]);
});

test("operators' words for riders fall into kinds", () => {
  const kindOf = (rider) => RIDER_KINDS[featuresOf(enricherWith(), { rider })[TRIP.rider]];
  expect(['Subscriber', 'Casual Member', 'Customer', 'Staff', null].map(kindOf)).toEqual([
    'member',
    'casual',
    'casual',
    'other',
    'unknown',
  ]);
});

test('an attribute is a feature only when opted into', () => {
  const enricher = enricherWith({}, { features: [{ name: 'rain', kind: 'number' }] });
  const extra = (attributes) => featuresOf(enricher, { attributes }).slice(TRIP_FEATURE_COUNT);
  expect([extra({ fare: 12, rain: '2.5' }), extra({ rain: '' }), extra({})]).toEqual([
    [2.5],
    [Number.NaN],
    [Number.NaN],
  ]);
});

test.each([
  [started('', NOON), 'missing_id'],
  [started('t', -5), 'impossible_time'],
  [started('t', NOON, { origin: { latitude: 45 } }), 'missing_place'],
  [ended('t', NOON, { durationSeconds: Infinity }), 'not_finite'],
  [{ type: 'Reading', id: 'r', time: NOON, sequence: null, values: { a: 1 } }, 'wrong_stream'],
  [started('t', NOON, { destination: 'nowhere' }), undefined],
])('an event that makes no sense meets an objection: %#', (event, reason) => {
  expect(enricherWith().validationError(event)?.reason).toBe(reason);
});
