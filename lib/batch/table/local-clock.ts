import { DOUBLE, type DuckDBConnection, DuckDBScalarFunction } from '@duckdb/node-api';
import { TimeZone } from '../../base/time/time-zone.ts';

/** Over three thousand years from 1970. An absurd duration may put an end beyond any calendar. */
const MAX_TIME_MS = 1e14;

/** Gives a function from SQL for milliseconds since 1970 UTC to SQL for that TIMESTAMP on the zone's clock. */
export function localClock(connection: DuckDBConnection, timezone: string): (timeSql: string) => string {
  const timestamp = (ms: string): string => `CASE WHEN abs(${ms}) < ${MAX_TIME_MS} THEN epoch_ms(${ms}::BIGINT) END`;
  if (timezone === 'UTC') return (time) => timestamp(`(${time})`);
  const zone = new TimeZone(timezone);
  connection.registerScalarFunction(
    DuckDBScalarFunction.create({
      name: 'offset_ms',
      parameterTypes: [DOUBLE],
      returnType: DOUBLE,
      mainFunction(_, chunk, output) {
        chunk.visitColumnValues(0, (time, row) => output.setItem(row, zone.offsetMs(time as number)));
        output.flush();
      },
    }),
  );
  return (time) =>
    `${timestamp(`(${time})`)} + to_milliseconds(offset_ms(if(abs(${time}) < ${MAX_TIME_MS}, ${time}, 0)))`;
}
