import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeTable } from '../../../../lib/batch/table/write-table.ts';
import { SimulatedCity } from '../../../../lib/input/simulation/simulated-city.ts';
import { writeCity } from '../../../../lib/input/simulation/write-city.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { smallCity, tableOf } from './sample-tables.ts';

const { write, path } = scratchFolder();
const { trips, ...reference } = smallCity(write);
const open = (options = {}) => tableOf(trips, { ...reference, ...options });
const derived = (columns) => Object.entries(columns).map(([name, expression]) => ({ name, expression }));

describe('the enriched table', () => {
  it('adds distances, routes, zones and the calendar to every row, in file order', async () => {
    const { select } = await open();
    expect(await select('origin, geodesic_m, route_m, route_s, round_trip, destination_zone, rider')).toEqual([
      ['1', 1111, 1400, 310, 0, 'South', 'member'],
      ['2', 1111, null, null, 0, "North's End", 'casual'],
      ['1', 1111, 1400, 310, 0, 'South', 'member'],
      ['3', 0, null, null, 1, "North's End", 'member'],
      ['1', null, null, null, 0, null, 'casual'],
      ['1', 1111, 1400, 310, 0, 'South', 'member'],
    ]);
    expect((await select('hour, hour_band, weekday, end_hour_band, end_weekday')).slice(0, 3)).toEqual([
      [9, '5AM-9AM', 'Mon', '9AM-12PM', 'Mon'],
      [5, '1AM-5AM', 'Mon', '1AM-5AM', 'Mon'],
      [23, '10PM-1AM', 'Sat', '10PM-1AM', 'Sun'],
    ]);
  });

  it('reads the calendar on the clock of the time zone, and renames a column that an enriched one displaces', async () => {
    const file = write('utc.csv', 'started_at,Duration,from_station,to_station\n2021-06-07T02:00:00Z,300,1,2\n');
    const table = await tableOf(file, { timezone: 'America/Montreal' });
    expect(await table.select('start_time, hour, weekday, file_Duration')).toEqual([
      ['2021-06-06 22:00:00', 22, 'Sun', 300],
    ]);
    expect(table.notes.at(-1)).toMatch(/Duration is now file_Duration/);
  });

  it('derives columns in turn, with truth as 1 and a division by zero as missing', async () => {
    const { select } = await open({
      derived: derived({ rate: 'duration / fare', slow: 'rate > 19 -- seconds a dollar', fare: 'fare * 2' }),
    });
    expect((await select('rate, slow, fare')).slice(0, 3)).toEqual([
      [30, 1, 20],
      [20, 1, 40],
      [null, null, 0],
    ]);
  });

  it('takes a bare column name that is a keyword or has spaces', async () => {
    const file = write('names.csv', 'AT,Load (MW),kind\n30,5,at\n10,6,at\n40,7,other\n');
    const { select } = await tableOf(file, {
      derived: derived({ product: 'AT * Load (MW)' }),
      filters: ["at > 20 AND kind = 'at'"],
    });
    expect(await select('product')).toEqual([[150]]);
  });

  it('meets the stations that held at each start', async () => {
    const moved = write('moved.csv', 'code,latitude,longitude\n2,45.02,10\n');
    const { select } = await open({
      stations: [...reference.stations, `${moved}@2021-06-10`],
      filters: ["destination = '2'"],
    });
    expect(await select('geodesic_m')).toEqual([[1111], [2223], [1111]]);
  });

  it.each([0, 2])('meets the routes that held at each start, with a minimum of %i trips', async (minPairTrips) => {
    const longer = write('longer.csv', 'origin,destination,metres,seconds\n1,2,1500,330\n');
    const file = write(
      'midnight.csv',
      `start_date,start_station_code,end_station_code,duration_sec
2021-06-09 23:59:59,1,2,300\n2021-06-10 00:00:00,1,2,300\n2021-06-01 00:00:00,1,2,300\n`,
    );
    const routes = [...reference.routes, `${longer}@2021-06-10`];
    const { select } = await tableOf(file, { routes, minPairTrips, timezone: 'Europe/Oslo' });
    expect(await select('route_m')).toEqual([[1400], [1500], [1400]]);
  });

  it('tells apart long ids that DuckDB hashes alike', async () => {
    const ids = Array.from({ length: 100 }, (_, i) => `station${Math.floor(i / 10)}-dock-0${i % 10}`);
    const rows = ids.flatMap((from) => ids.map((to) => `2021-06-07 09:59:00,${from},${to},300\n`));
    const file = write('docks.csv', `start_date,start_station_code,end_station_code,duration_sec\n${rows.join('')}`);
    const { select } = await tableOf(file);
    expect(await select('sum(round_trip), sum(round_trip) FILTER (origin = destination)')).toEqual([[100, 100]]);
    expect((await tableOf(file, { minPairTrips: 2 })).count).toBe(0);
  });

  it("gives one station each of its rows' own coordinates", async () => {
    const header = 'started_at,duration,start_station_id,end_station_id,start_lat,start_lng,end_lat,end_lng';
    const rows = [45.01, 45.02, 45.01].map((north) => `2021-06-07 09:59:00,300,1,2,45,10,${north},10`);
    const { select } = await tableOf(write('own.csv', [header, ...rows, ''].join('\n')));
    expect(await select('geodesic_m')).toEqual([[1111], [2223], [1111]]);
  });

  it.each([
    [{}, [1400, 1400, 1400]],
    [{ filters: ['ROUTE_S > 0'] }, [1400, 1400, 1400]],
    [{ derived: derived({ route_m: 'duration' }) }, [300, 900, 350]],
    [{ derived: derived({ _origin: "'3'" }) }, [1400, 1400, 1400]],
  ])('enriches the common pairs where there are no zones, case %#', async (options, metres) => {
    const progress = [];
    const onProgress = (rows, total) => progress.push([rows, total]);
    const { select } = await open({ zones: undefined, minPairTrips: 2, onProgress, ...options });
    expect(await select('route_m, geodesic_m, rider')).toEqual(metres.map((each) => [each, 1111, 'member']));
    expect(progress).toEqual([options.filters || metres[0] === 300 ? [6, 6] : [3, 3]]);
  });

  it('keeps only the columns asked for, while filters see them all', async () => {
    const { select } = await open({ only: ['Duration', 'route_m'], filters: ["weekday <> 'Wed'"], minPairTrips: 2 });
    expect(await select('*')).toEqual([
      [300, 1400],
      [900, 1400],
    ]);
  });

  it('filters, then keeps the common pairs, and counts what each step left out', async () => {
    const table = await open({ filters: ['duration >= 60', "weekday <> 'Wed'"], minPairTrips: 2 });
    expect(await table.select('duration')).toEqual([[300], [900]]);
    expect(table).toMatchObject({ read: 6, count: 2, rejected: { filtered: 2, rare_pair: 2 } });
  });

  it('keeps file order over many row groups, through the filter on pairs too', async () => {
    const files = await writeCity(new SimulatedCity({ seed: 1, trips: 260_000, stations: 30 }), path('city'));
    const table = await tableOf(files.trips, { minPairTrips: 100 });
    const [{ values }] = await table.columns(['start_time']);
    expect(values.length).toBeGreaterThan(200_000);
    expect(values.findIndex((time, i) => !(time >= (values[i - 1] ?? 0)))).toBe(-1);
  });

  it('hands over numbers with NaN for missing, and text as codes in its natural order', async () => {
    const [fare, weekday, note] = await (await open()).columns(['FARE', 'weekday', 'note']);
    expect([...fare.values]).toEqual([10, 20, 0, 30, 40, Number.NaN]);
    expect([weekday.levels, [...weekday.codes]]).toEqual([
      ['Mon', 'Tue', 'Wed', 'Sat', 'Sun'],
      [0, 0, 3, 4, 1, 2],
    ]);
    expect(note.codes[3]).toBe(-1);
  });

  it('hands over a column of text that has no value', async () => {
    const [zone] = await (await tableOf(trips)).columns(['origin_zone']);
    expect([zone.levels, [...zone.codes]]).toEqual([[], [-1, -1, -1, -1, -1, -1]]);
  });

  it.each([
    ['durration > 60', /no column "durration"\. Did you mean "duration"/],
    ['duration >', /--where "duration >": syntax error/],
    ['weekday', /is not true or false/],
    ['duration > avg(duration)', /--where .*aggregate/],
    ['note::INTEGER > 1', /failed on the data: .*plain.*try\(\)/],
    [`note IN (SELECT note FROM '${trips}')`, /no subquery/],
    [`true); COPY (SELECT 1) TO '${path('second-statement')}'; SELECT (1`, /syntax error/],
  ])('refuses a filter with the cause, case %#', async (filter, message) => {
    await expect(open({ filters: [filter] })).rejects.toThrow(message);
    expect(existsSync(path('second-statement'))).toBe(false);
  });

  it('refuses a minimum of trips for a table that holds none', async () => {
    await expect(tableOf(write('plain.csv', 'a,b\n1,2\n'), { minPairTrips: 2 })).rejects.toThrow(/needs trips/);
  });
});

describe('writing the table', () => {
  it('writes CSV in which no cell is a formula', async () => {
    const file = write('cells.csv', '@a,b\n-1.5,=1+1\n2,"x,""y""|z"\n,Côte\n');
    await writeTable(await tableOf(file, { derived: derived({ b: "replace(b, '|', chr(10))" }) }), path('out.csv'));
    expect(readFileSync(path('out.csv'), 'utf8')).toBe('\'@a,b\n-1.5,\'=1+1\n2,"x,""y""\nz"\n,Côte\n');
  });

  it.each(['parquet', 'csv.gz'])('writes %s that opens as the same trips', async (extension) => {
    const table = await open();
    await writeTable(table, path(`table.${extension}`));
    const columns = 'start_time, duration, origin, destination, geodesic_m, fare';
    expect(await (await tableOf(path(`table.${extension}`))).select(columns)).toEqual(await table.select(columns));
  });
});
