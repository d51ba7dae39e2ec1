import { onTestFinished } from 'vitest';
import { openEnrichedTable } from '../../../../lib/batch/table/enriched-table.ts';
import { queryRows } from '../../../../lib/batch/table/query-rows.ts';
import { box, feature, geoJson } from '../../input/zones/sample-shapes.ts';

/** Three stations up one meridian, 0.01° (1,111 m) apart, in two zones. 2021-06-07 is a Monday. */
export function smallCity(write) {
  const trips = `start_date,start_station_code,end_station_code,duration_sec,is_member,fare,note
2021-06-07 09:59:00,1,2,300,1,10,plain
2021-06-07 05:30:00,2,3,400,0,20,=1+1
2021-06-12 23:50:00,001,2,900,1,0,"a,b ""c"""
2021-06-13 12:00:00,3,3,50,1,30,
2021-06-08 17:00:00,1,99,700,0,40,plain
2021-06-09 08:00:00,1,2,350,1,,plain
`;
  const zones = [
    feature({ name: 'South' }, box(9, 44.9, 11, 45.015)),
    feature({ name: "North's End" }, box(9, 45.015, 11, 46)),
  ];
  return {
    trips: write('trips.csv', trips),
    stations: [write('stations.csv', 'code,name,latitude,longitude\n1,One,45,10\n2,Two,45.01,10\n3,Three,45.02,10\n')],
    routes: [write('routes.csv', 'origin,destination,metres,seconds\n1,2,1400,310\n')],
    zones: write('zones.json', geoJson(zones)),
  };
}

/** A table that closes with the test. `select` gives its rows. */
export async function tableOf(path, options = {}) {
  const table = await openEnrichedTable([path].flat(), { timezone: 'UTC', target: null, ...options });
  onTestFinished(() => table.close());
  return { ...table, select: (columns) => queryRows(table, `SELECT ${columns} FROM ${table.view}`) };
}
