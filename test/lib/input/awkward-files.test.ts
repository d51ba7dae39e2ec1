import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { riderKindOf } from '../../../lib/core/enrichment/rider-kind.ts';
import { RIDER_KINDS } from '../../../lib/core/features/features.ts';
import { backtest } from '../../../pipeline/backtest.ts';
import { iso, read } from './sample-files.ts';

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const sum = (rows) => rows.reduce((total, { actual }) => total + (actual || 0), 0);
const placesOf = (rows) => rows.flatMap(({ start }) => [start.origin, start.destination]);

describe('trips', () => {
  const addresses = { columns: { origin: 'PU_Address', destination: 'DO_Address' } };
  it.each([
    ['every-row-twice.csv', {}, 20, 18_335, { repeated_row: 20 }, 'id "trip_id"'],
    ['off-station-placeholder.csv', {}, 30, 27_168, {}, 'unknown place: 10 cells of "Stacja zwrotu"'],
    ['unreadable-duration.csv', {}, 20, 11_993, {}, 'end minus start: 1 cell of "duration_sec" (first: row 8)'],
    ['offset-then-utc.csv', {}, 40, 38_665, {}, 'start "Begin Trip Time" (with offsets)'],
    ['offset-then-utc-cancelled-1970.csv', {}, 35, 36_096, { placeholder_time: 5 }, 'start "Begin Trip Time"'],
    ['semicolons-inside-quotes.csv', addresses, 30, 0, {}, 'from "PU_Address"'],
    ['mds-route.json', {}, 25, 26_696, {}, 'the first point of "route.features"'],
    ['polyline.csv', {}, 25, 0, {}, 'no duration'],
    ['date-in-five-columns.csv', {}, 30, 35_100, {}, 'matches end minus start'],
    ['korean-cp949.csv', { encoding: 'cp949' }, 40, 42_293, {}, 'from "대여 대여소번호"'],
    ['comment-first.jsonl', {}, 20, 7900, {}, '1 line above the JSON'],
  ])('%s', async (name, options, count, seconds, rejected, note) => {
    const input = await read(fixture(name), options);
    expect([input.rows.length, sum(input.rows), input.rejected]).toEqual([count, seconds, rejected]);
    expect(iso(input.rows[0].start.time)).toBe('2023-03-14 07:00:00');
    expect(input.notes.join('\n')).toContain(note);
  });

  it.each([
    ['offset-then-utc.csv', [-14.991114, -47.019221, -14.980405, -46.986702]],
    ['mds-route.json', [35.996217, -85.990913, 35.996647, -86.004956]],
    ['polyline.csv', [41.000967, -8.004925, 40.990334, -7.997215]],
  ])('are all located in %s', async (name, first) => {
    const places = placesOf((await read(fixture(name))).rows).map(({ latitude, longitude }) => [latitude, longitude]);
    expect(places.slice(0, 2).flat()).toEqual(first);
    expect(places.flat()).not.toContain(null);
  });

  it('are no round trips between two places off station', async () => {
    const { trips } = await read(fixture('off-station-placeholder.csv'));
    expect(trips.filter(({ from, to }) => from === to).map(({ from }) => from)).toEqual(Array(10).fill(null));
  });

  it('are located by a station table whose coordinates are named for the start', async () => {
    const stations = [fixture('one-ended-names.stations.csv')];
    const { rows, reference } = await read(fixture('one-ended-names.csv'), { stations });
    expect([rows.length, sum(rows)]).toEqual([24, 18_960]);
    expect(reference.stations[0]).toMatchObject({ id: '101', latitude: 39.026293, longitude: -74.996523 });
    const known = reference.stations.map(({ id }) => id);
    expect(placesOf(rows).filter(({ station }) => !known.includes(station))).toEqual([]);
  });

  it('on day and week passes are casual', async () => {
    const stations = [fixture('day-pass-riders.stations.csv')];
    const { trips } = await read(fixture('day-pass-riders.csv'), { stations });
    const kinds = trips.map(({ rider }) => RIDER_KINDS[riderKindOf(rider)]).sort();
    expect(kinds).toEqual([...Array(30).fill('casual'), ...Array(10).fill('member')]);
  });

  it('in another code page are refused with a word on --encoding', async () => {
    await expect(read(fixture('korean-cp949.csv'))).rejects.toThrow(/not UTF-8.*--encoding/);
  });

  it('whose starts are floored to the hour stay within it, and are learned no worse than by the line', async () => {
    const file = fixture('starts-floored-to-hour.json');
    const halfHours = (await read(file)).trips.map(({ time }) => (time - Date.UTC(2023, 2, 14, 7)) / 1_800_000);
    for (let half = 0; half < 6; half++)
      expect(Math.abs(halfHours.filter((each) => Math.floor(each) === half).length - 100)).toBeLessThanOrEqual(2);
    const report = await backtest([file], { model: 'sgd' });
    expect(report.scores.served.mae).toBeLessThanOrEqual(report.scores.line.mae);
  });
});

describe('readings', () => {
  it.each([
    ['sentinel-minus-200.csv', 'CO(GT)', 48, 40, 89.8, '-200 marks a missing value in 16 cells'],
    ['total-row.csv', 'output', 60, 60, 24_238.78, '1 row as total_row (row 61)'],
    ['same-table-csv-and-xlsx.zip', 'CO(GT)', 30, 30, 70.7, 'Air.xlsx: passed over: the same table'],
  ])('%s', async (name, target, count, learned, total, note) => {
    const { rows, notes } = await read(fixture(name), { target });
    expect([rows.length, rows.filter(({ actual }) => !Number.isNaN(actual)).length]).toEqual([count, learned]);
    expect(sum(rows)).toBeCloseTo(total, 6);
    expect(notes.join('\n')).toContain(note);
  });
});
