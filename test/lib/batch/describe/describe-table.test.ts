import { describe, expect, it } from 'vitest';
import { describeTable } from '../../../../lib/batch/describe/describe-table.ts';
import { findFlows } from '../../../../lib/batch/describe/flows.ts';
import { gatherPictures } from '../../../../lib/batch/describe/pictures.ts';
import { findPlaces } from '../../../../lib/batch/describe/places.ts';
import { seriate } from '../../../../lib/batch/describe/seriation.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { smallCity, tableOf } from '../table/sample-tables.ts';

const { write } = scratchFolder();
const { trips, ...reference } = smallCity(write);
const described = (table, options = {}) => describeTable(table, { head: 2, top: 10, ...options });
const columnOf = (values) => tableOf(write('column.csv', `x,y\n${values.map((value) => `${value},a`).join('\n')}\n`));

describe('describing a table', () => {
  it('gives the first rows, and each column its figures', async () => {
    const { head, columns } = await described(await tableOf(trips), { only: ['fare,note', 'start_time'] });
    expect(head[1]).toEqual({ fare: 20, note: '=1+1', start_time: '2021-06-07 05:30:00' });
    expect(columns[0]).toMatchObject({ count: 5, missing: 1, mean: 20, min: 0, max: 40 });
    expect(columns[0].deviation).toBeCloseTo(Math.sqrt(1000 / 4), 12);
    expect(columns[1]).toMatchObject({ distinct: 3, categories: [{ value: 'plain', count: 3, share: 0.6 }, {}, {}] });
    expect(columns[2]).toMatchObject({ min: '2021-06-07 05:30:00', max: '2021-06-13 12:00:00' });
  });

  it('leaves out the enriched columns that nothing filled', async () => {
    const names = (await described(await tableOf(trips))).columns.map(({ name }) => name);
    expect(names.filter((name) => /route|zone|weekday/.test(name))).toEqual(['weekday', 'end_weekday']);
  });

  it('counts and averages by two keys, one of them an expression with a comma', async () => {
    const { groupings } = await described(await tableOf(trips), {
      by: ["rider, if(duration > 500, 'long', 'short')"],
      means: ['fare'],
    });
    expect(groupings[0].groups.map(({ values, count, means }) => [...values, count, ...means])).toEqual([
      ['member', 'short', 3, 20],
      ['casual', 'long', 1, 40],
      ['casual', 'short', 1, 20],
      ['member', 'long', 1, 0],
    ]);
  });

  it('bins a given range, closed at its top, and counts what lies outside', async () => {
    const table = await columnOf([-1, 0, 0.1, 0.3, 0.39, 0.4, 0.41]);
    const [{ bins, below, above }] = (await described(table, { histograms: ['x'], range: [0, 0.4], bins: 4 }))
      .histograms;
    expect([below, bins.map(({ count }) => count), above]).toEqual([1, [1, 1, 0, 3], 1]);
  });

  it('lets no absurd value squeeze the bins or fail the summary', async () => {
    const table = await columnOf([...Array.from({ length: 100 }, (_, i) => i + 0.5), 1e300]);
    const { histograms, columns } = await described(table, { histograms: ['x'] });
    expect([histograms[0].bins.at(-1).to, histograms[0].above]).toEqual([100, 1]);
    expect(columns[0]).toMatchObject({ max: 1e300, deviation: null });
  });

  it('describes a table that the filters emptied', async () => {
    const description = await described(await tableOf(trips, { filters: ['fare < 0'] }), {
      by: ['rider'],
      histograms: ['fare'],
    });
    expect(description).toMatchObject({
      rows: { described: 0 },
      head: [],
      groupings: [{ groups: [] }],
      histograms: [{ bins: [] }],
    });
  });

  it.each([
    [{ by: ['rider,weekday,hour'] }, /one or two keys/],
    [{ by: ['rider'], means: ['note'] }, /--mean needs numbers/],
    [{ only: ['fair'] }, /Did you mean "fare"/],
  ])('refuses %j', async (options, message) => {
    await expect(described(await tableOf(trips), options)).rejects.toThrow(message);
  });
});

describe('the pictures', () => {
  it('measure taxi flows in miles and tips, with shares of the trips between known zones', async () => {
    const row = (from, to, minutes, miles, fare, tip) =>
      `2016-03-01 10:00:00,2016-03-01 10:${minutes}:00,${from},10,${to},10,${miles},${fare},${tip}`;
    const header =
      'pickup_datetime,dropoff_datetime,pickup_latitude,pickup_longitude,dropoff_latitude,dropoff_longitude,trip_distance,fare_amount,tip_amount';
    const rows = [
      row(45, 45.02, 10, 5, 10, 1),
      row(45, 45.02, 24, 3, 30, 5),
      row(45.02, 45, 12, 2, 8, 0),
      row(45, 50, 12, 2, 8, 0),
    ];
    const table = await tableOf(write('taxi.csv', [header, ...rows, ''].join('\n')), { zones: reference.zones });
    const { flows } = (await gatherPictures(table, await described(table), { target: null, miles: false })).trips;
    const [south, north] = ['South', "North's End"].map((name) => flows.rows.indexOf(name));
    expect(
      Object.fromEntries(flows.measured.map(({ measure, values }) => [measure.title, values[south][north]])),
    ).toEqual({
      Distance: 4,
      'Minutes per mile': expect.closeTo(Math.sqrt(2 * 8)),
      'Tip share': 0.15,
    });
    expect([flows.total, flows.trips[south][north], flows.leaving[south], flows.arriving[south]]).toEqual([3, 2, 2, 1]);
  });

  it('put places with no coordinates beside those that they exchange trips with', async () => {
    const pairs = ['1,3', '3,5', '5,1', '2,4', '4,6', '6,2'].map((pair) => `2021-06-07 08:00:00,${pair},300`);
    const table = await tableOf(
      write('clusters.csv', ['start_time,from_station,to_station,duration', ...pairs, ''].join('\n')),
    );
    const { rows } = await findFlows(table, await findPlaces(table), []);
    expect(rows.map((id) => id % 2).join('')).toMatch(/^(000111|111000)$/);
  });

  it('relate each column to the target over all rows', async () => {
    const table = await tableOf(
      write('plant.csv', `t,power\n${Array.from({ length: 50 }, (_, t) => `${t},${500 - 2 * t}`).join('\n')}\n`),
    );
    const { relations } = (await gatherPictures(table, await described(table), { target: 'POWER', miles: false }))
      .target;
    expect(relations).toMatchObject([{ name: 't', correlation: expect.closeTo(-1, 9) }]);
    expect(relations[0].points).toHaveLength(50);
  });
});

describe('seriation', () => {
  it('follows a line of places that is bent into a hook', () => {
    const hook = [
      [0, 0],
      [1, 0],
      [2, 0],
      [3, 0],
      [4, 0],
      [5, 0],
      [5, 1],
      [5, 2],
      [4.5, 2.8],
    ];
    const shuffled = [4, 8, 1, 6, 0, 3, 7, 2, 5];
    const distances = shuffled.map((a) =>
      shuffled.map((b) => Math.hypot(hook[a][0] - hook[b][0], hook[a][1] - hook[b][1])),
    );
    expect(
      seriate(distances)
        .map((i) => shuffled[i])
        .join(''),
    ).toMatch(/^(012345678|876543210)$/);
  });
});
