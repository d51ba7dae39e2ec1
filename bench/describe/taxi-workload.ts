import { existsSync, renameSync, writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { sqlText } from '../../lib/input/tables/sql-text.ts';
import { cachePath, type Workload } from '../harness/workload.ts';

const ZONES_A_SIDE = 16;
const CORNERS_AN_EDGE = 100;
const AREA = { west: -30.13, south: 45.41, width: 0.26, height: 0.18 };

/** A city's trips as a taxi commission publishes them: Parquet with raw coordinates, fares and tips, and zones. */
export async function taxiWorkload({ count, trips, stations }: Workload): Promise<string[]> {
  const [rides, zones] = [cachePath(`taxi-${count}.parquet`), cachePath('taxi-zones.geojson')];
  writeFileSync(zones, zonesJson());
  if (!existsSync(rides)) {
    const noise = (salt: number): string => `(hash(start_date, duration_sec, ${salt}) % 10000) / 10000`;
    const near = (degrees: string, salt: number): string => `round(${degrees} + 0.004 * (${noise(salt)} - 0.5), 6)`;
    const instance = await DuckDBInstance.create();
    const connection = await instance.connect();
    await connection.run(`COPY (
      SELECT start_date AS pickup_datetime, end_date AS dropoff_datetime, 1 + hash(end_date) % 4 AS passenger_count,
        ${near('a.longitude', 1)} AS pickup_longitude, ${near('a.latitude', 2)} AS pickup_latitude,
        ${near('b.longitude', 3)} AS dropoff_longitude, ${near('b.latitude', 4)} AS dropoff_latitude,
        round(69 * abs(a.latitude - b.latitude) + 48 * abs(a.longitude - b.longitude), 2) AS trip_distance,
        round(3 + 2.5 * trip_distance, 1) AS fare_amount, round(0.3 * is_member * fare_amount * ${noise(5)}, 2) AS tip_amount
      FROM read_csv(${sqlText(trips)})
      JOIN read_csv(${sqlText(stations)}) a ON a.code = start_station_code
      JOIN read_csv(${sqlText(stations)}) b ON b.code = end_station_code
    ) TO ${sqlText(`${rides}.partial`)} (FORMAT parquet)`);
    connection.closeSync();
    instance.closeSync();
    renameSync(`${rides}.partial`, rides);
  }
  return [rides, '--zones', zones];
}

/** A warped grid, with about as many zones and corners as New York's taxi zones have. */
function zonesJson(): string {
  const corner = (x: number, y: number): number[] => [
    AREA.west + (AREA.width * (x + 0.15 * Math.sin(5 * y))) / ZONES_A_SIDE,
    AREA.south + (AREA.height * (y + 0.15 * Math.sin(4 * x))) / ZONES_A_SIDE,
  ];
  const steps = Array.from({ length: CORNERS_AN_EDGE }, (_, step) => step / CORNERS_AN_EDGE);
  const features = Array.from({ length: ZONES_A_SIDE ** 2 }, (_, zone) => {
    const [x, y] = [zone % ZONES_A_SIDE, Math.floor(zone / ZONES_A_SIDE)];
    const ring = [
      ...steps.map((step) => corner(x + step, y)),
      ...steps.map((step) => corner(x + 1, y + step)),
      ...steps.map((step) => corner(x + 1 - step, y + 1)),
      ...steps.map((step) => corner(x, y + 1 - step)),
      corner(x, y),
    ];
    return {
      type: 'Feature',
      properties: { name: `Zone ${zone + 1}` },
      geometry: { type: 'Polygon', coordinates: [ring] },
    };
  });
  return JSON.stringify({ type: 'FeatureCollection', features });
}
