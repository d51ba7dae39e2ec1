import { expect, test } from 'vitest';
import { Enricher } from '../../../../lib/core/enrichment/enricher.ts';
import { SharedPlace } from '../../../../lib/core/enrichment/shared-place.ts';
import { TRIP } from '../../../../lib/core/features/features.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/core/settings/pipeline-settings.ts';
import { NOON, started, station } from '../../../support/events.ts';

const enricherWith = (latitude) => new Enricher(DEFAULT_SETTINGS, { stations: [station('A', latitude, 7)] });
const sharedStation = () => new SharedPlace({ station: 'A', zone: null, latitude: null, longitude: null });

/** Asks three times, so that the last answer is a remembered one wherever the place may remember. */
function latitudeOf(enricher, origin, time = NOON) {
  const ask = () => enricher.start({ ...started('t', time), origin }).features[TRIP.originLatitude];
  const answers = new Set([ask(), ask(), ask()]);
  expect(answers.size).toBe(1);
  return [...answers][0];
}

test('a shared place follows its station through a move that is published later', () => {
  const [enricher, place] = [enricherWith(45), sharedStation()];
  expect(latitudeOf(enricher, place)).toBe(45);
  enricher.add({ stations: [station('A', 46, 7, { validFrom: NOON })] });
  expect([NOON, NOON - 1, NOON].map((time) => latitudeOf(enricher, place, time))).toEqual([46, 45, 46]);
});

test("two enrichers' stations stay apart in a place that both see", () => {
  const [south, north, place] = [enricherWith(45), enricherWith(46), sharedStation()];
  expect([south, north, south].map((enricher) => latitudeOf(enricher, place))).toEqual([45, 46, 45]);
});

test('what a place remembers is not part of its JSON', () => {
  const place = sharedStation();
  latitudeOf(enricherWith(45), place);
  expect(JSON.stringify(place)).toBe('{"station":"A","zone":null,"latitude":null,"longitude":null}');
});
