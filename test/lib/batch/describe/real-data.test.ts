import { expect, it } from 'vitest';
import { describeTable } from '../../../../lib/batch/describe/describe-table.ts';
import { describeWithRealData, realData } from '../../../support/real-data.ts';
import { tableOf } from '../table/sample-tables.ts';

const taxi = (options) =>
  tableOf(realData('taxi/yellow_2016-03.csv'), {
    zones: realData('taxi/ZillowNeighborhoods-NY.shp'),
    zoneFilter: 'CITY~Manhattan',
    ...options,
  });

describeWithRealData('the table and its description, on real files', () => {
  it('finds the fares, hour bands and Manhattan zones of March 2016', async () => {
    const table = await taxi();
    const { columns } = await describeTable(table, { head: 0, top: 10, only: ['fare_amount,hour_band,origin_zone'] });
    const [fare, band, zone] = columns;
    expect([table.reference.zones.length, fare.count, fare.mean.toFixed(4), fare.deviation.toFixed(4)]).toEqual([
      28,
      24_422,
      '12.7764',
      '11.3143',
    ]);
    expect(band.categories.map(({ count }) => count)).toEqual([1324, 3647, 3413, 4660, 2844, 5802, 2732]);
    expect([zone.count, zone.categories[0].value, zone.categories[0].count]).toEqual([22_209, 'Midtown', 4076]);
  });

  it('keeps the plausible trips within Manhattan', async () => {
    const { select } = await taxi({
      derived: [{ name: 'good_tip', expression: 'tip_amount / fare_amount > 0.1' }],
      filters: [
        'passenger_count > 0 AND fare_amount > 0 AND trip_distance >= 0 AND trip_distance < 30',
        'duration > 0 AND duration < 86400 AND origin_zone IS NOT NULL AND destination_zone IS NOT NULL',
      ],
    });
    const within = "count_if(origin_zone = 'Upper East Side' AND destination_zone = origin_zone)";
    expect(await select(`count(*), sum(good_tip), ${within}`)).toEqual([[20_297, 12_358, 1093]]);
  });

  it("places the commission's zone ids by its shapefile in State Plane feet", async () => {
    const table = await tableOf(realData('taxi/green_tripdata_2021-01.parquet'), {
      zones: realData('taxi/taxi_zones.shp'),
      filters: ["origin = '132'"],
    });
    // The airport's published position is 40.64 N, 73.78 W.
    const place = await table.select('DISTINCT origin_zone, origin_latitude, origin_longitude');
    expect(place).toEqual([['JFK Airport', expect.closeTo(40.64, 1), expect.closeTo(-73.78, 1)]]);
  });

  it("keeps Pittsburgh's 289 busy pairs", async () => {
    const filters = ['duration BETWEEN 60 AND 7200 AND origin <> destination AND route_m IS NOT NULL'];
    const { select } = await tableOf(realData('pittsburgh'), { filters, minPairTrips: 50 });
    expect(await select('count(*), count(DISTINCT (origin, destination)), max(route_m)')).toEqual([
      [31_798, 289, 9928],
    ]);
  });
});
