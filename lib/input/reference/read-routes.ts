import type { Route } from '../../../schemas/reference.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { counted } from '../../base/text/counted.ts';
import { unitInName } from '../columns/duration-unit.ts';
import { NameMeaning } from '../columns/name-meaning.ts';
import { WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { Dictionary } from '../rows/dictionary.ts';
import { scanRows } from '../rows/scan-rows.ts';
import { withMarkers } from '../tables/marked-columns.ts';
import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { RowQuery } from '../tables/row-query.ts';
import { amountSql, type DurationUnit, possibleUnits, secondsSql, UNIT_SECONDS } from '../values/durations.ts';
import { holdsNumbers, numberSql, sampleNumbers } from '../values/numbers.ts';
import { isNoStationSql, placeIdSql } from '../values/place-ids.ts';
import { median } from '../values/sample-statistics.ts';
import { quoted } from '../wording.ts';
import { findRouteColumns } from './route-columns.ts';
import { type DatedTable, validFromSql } from './valid-from.ts';

const UNIT_METRES = { kilometres: 1000, miles: 1609.344, metres: 1 } as const;
type DistanceUnit = keyof typeof UNIT_METRES;
/** Between a bicycle's and a car's, in metres a second. Units differ by far more than vehicles do. */
const TYPICAL_SPEED = 6;
const SHORTEST_TYPICAL_METRES = 100;

export async function readRoutes(session: InputSession, { table: written, validFrom }: DatedTable): Promise<Route[]> {
  const table = await withMarkers(session, written);
  const columns = findRouteColumns(table, session.options);
  if (columns instanceof WrongKindError) throw columns;
  const { distance, duration } = columns;
  const lengthUnit = distanceUnit(session, table, distance);
  const timeUnit =
    duration && durationUnit(table, duration, median(sampleNumbers(table, distance)) * UNIT_METRES[lengthUnit]);
  const query = new RowQuery(table);
  const metres = query.step(`round(${numberSql(query, table, distance)} * ${UNIT_METRES[lengthUnit]}, 3)`);
  const seconds = duration && timeUnit ? secondsSql(amountSql(query, table, duration), duration, timeUnit) : 'NULL';
  const own = await validFromSql(session, query, table, columns.validFrom);
  const words = [columns.origin, columns.destination].map((column) => query.step(placeIdSql(table, column)));
  const refusals = [
    [`${words[0]} IS NULL OR ${isNoStationSql(words[0])}`, 'no_origin'],
    [`${words[1]} IS NULL OR ${isNoStationSql(words[1])}`, 'no_destination'],
    [`${metres} IS NULL OR ${metres} < 0`, 'no_distance'],
    [own.unreadable, 'unreadable_time'],
  ] as const;
  const dictionary = new Dictionary();
  const ids: string[] = [];
  const idOf = (code: number): string => (ids[code] ??= canonicalId(dictionary.texts[code] ?? ''));
  const routes: Route[] = [];
  const take = (record: Float64Array): void => {
    routes.push({
      origin: idOf(record[3]),
      destination: idOf(record[4]),
      metres: record[0],
      seconds: record[1] >= 0 ? record[1] : null,
      validFrom: record[2] || (validFrom ?? 0),
    });
  };
  await scanRows(
    session,
    table,
    { query, refusals, numbers: [metres, seconds, own.time], words, id: null },
    take,
    dictionary,
  );
  const time =
    duration === null ? 'no times' : `time ${quoted(duration.name)} (${holdsNumbers(duration) ? timeUnit : 'text'})`;
  const ends = `from ${quoted(columns.origin.name)} to ${quoted(columns.destination.name)}`;
  session.note(
    table.name,
    `${counted(routes.length, 'route')} ${ends}; distance ${quoted(distance.name)} (${lengthUnit}); ${time}`,
  );
  const untimed = duration === null ? 0 : routes.filter((route) => route.seconds === null).length;
  if (untimed > 0) session.note(table.name, `${counted(untimed, 'route')} with no readable time`);
  return routes;
}

function distanceUnit(session: InputSession, table: RawTable, column: RawColumn): DistanceUnit {
  const name = new NameMeaning(column.name);
  const named = (Object.keys(UNIT_METRES) as DistanceUnit[]).find((unit) => name.has(unit));
  const small = median(sampleNumbers(table, column)) < SHORTEST_TYPICAL_METRES;
  if (small && named === 'metres')
    session.warn(table.name, `the distances in ${quoted(column.name)} are too short to be metres`);
  if (!small || named !== undefined) return named ?? 'metres';
  session.warn(
    table.name,
    `by its size, ${quoted(column.name)} is taken as kilometres; if it is not, end its name in _m or _miles`,
  );
  return 'kilometres';
}

/** The unit in the column's name, or else the one that gives a believable speed. */
function durationUnit(table: RawTable, column: RawColumn, typicalMetres: number): DurationUnit {
  if (!holdsNumbers(column)) return 'seconds';
  const typical = median(sampleNumbers(table, column));
  const distance = (unit: DurationUnit): number =>
    Math.abs(Math.log(typicalMetres / (typical * UNIT_SECONDS[unit]) / TYPICAL_SPEED));
  return unitInName(column.name) ?? possibleUnits(column).sort((a, b) => distance(a) - distance(b))[0];
}
