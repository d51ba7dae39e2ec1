// prepare-for-wabbit.mjs TRIPS STATIONS ROUTES OUT: from the files of `tripcast simulate` to Vowpal Wabbit's text, as
// someone who knows their layout would write it. The crosses are those of peers/trip_features.py. What follows from the
// two places is worked out once for each pair, and each cross is a small number, which Vowpal Wabbit need not hash.
import { createRequire } from 'node:module';

const { DuckDBInstance } = createRequire(import.meta.url)('@duckdb/node-api');
const [trips, stations, routes, out] = process.argv.slice(2).map((path) => `'${path.replaceAll("'", "''")}'`);

const WEIGHTS = 2 ** 18;
const OF_THE_PAIR = [
  'least(origin, destination), greatest(origin, destination)',
  'floor(5 * log_guess), shape',
  'least(from_block, to_block), greatest(from_block, to_block), shape',
  'least(district, to_district), greatest(district, to_district), shape',
  'sector, shape',
  'district, sector // 2, shape',
  'middle, sector // 2 % 4, shape',
];
const OF_THE_TRIP = [
  'pair, kind',
  'pair, (half_hour // 2 + 1) // 4, weekend',
  'pair, half_hour, kind, weekend',
  'origin, kind',
  'destination, kind',
  'destination, part_of_day, shape',
  'kind',
  'length_band, kind',
  'half_hour // 2, weekend',
  'part_of_day, kind',
  'day',
  'district, part_of_day',
];
const indexes = (crosses, first) =>
  crosses.map((parts, at) => `(hash(${first + at}, ${parts}) & ${WEIGHTS - 1})::INTEGER`);

const connection = await (await DuckDBInstance.create()).connect();
await connection.run(`
  CREATE MACRO cell(north, east, per_km) AS hash(floor(north * 111.2 * per_km), floor(east * 80 * per_km));

  CREATE TABLE stations AS FROM read_csv(${stations});

  CREATE TABLE pairs AS
  SELECT origin, destination, pair, shape, district, log_guess, floor(2 * log_guess)::INTEGER AS length_band,
    concat_ws(' ', '| 0', ${indexes(OF_THE_PAIR, 1)}) AS pair_text
  FROM (
    SELECT a.code::INTEGER AS origin, b.code::INTEGER AS destination, hash(a.code, b.code) AS pair,
      (a.code = b.code)::INTEGER AS shape,
      b.latitude - a.latitude AS north, (b.longitude - a.longitude) * cos(radians(a.latitude)) AS east,
      ln(0.28 * if(shape = 1, 3000, 300 + coalesce(r.metres, 111195 * sqrt(north * north + east * east)))) AS log_guess,
      (floor(8 * atan2(north, east) / pi())::INTEGER + 16) % 16 AS sector,
      cell(a.latitude, a.longitude, 1) AS from_block, cell(b.latitude, b.longitude, 1) AS to_block,
      cell(a.latitude, a.longitude, 0.37) AS district, cell(b.latitude, b.longitude, 0.37) AS to_district,
      cell((a.latitude + b.latitude) / 2, (a.longitude + b.longitude) / 2, 1.4) AS middle
    FROM stations a CROSS JOIN stations b
    LEFT JOIN read_csv(${routes}) r ON r.origin = a.code AND r.destination = b.code
  );

  CREATE VIEW trips AS
  SELECT epoch_ms(start_date) // 1000 AS start, start_station_code AS origin, end_station_code AS destination,
    duration_sec AS seconds, is_member
  FROM read_csv(${trips}, types = {start_date: 'TIMESTAMP', start_station_code: 'INTEGER', end_station_code: 'INTEGER'})
  WHERE duration_sec BETWEEN 60 AND 7200;

  COPY (
    SELECT (ln(seconds) - log_guess)::DECIMAL(6, 3), pair_text, ${indexes(OF_THE_TRIP, 8)}
    FROM (
      SELECT *, 3 * is_member + shape AS kind, start // 86400 AS day, start % 86400 // 1800 AS half_hour,
        ((day + 3) % 7 > 4)::INTEGER AS weekend, (half_hour // 2 + 1) // 3 * 2 + weekend AS part_of_day
      FROM trips JOIN pairs USING (origin, destination)
    )
    ORDER BY start
  ) TO ${out} (FORMAT csv, DELIMITER ' ', QUOTE '', HEADER false);
`);
