import { HOLDS_FROM, type OffsetChange, TimeZone } from '../../base/time/time-zone.ts';
import type { RowQuery } from '../tables/row-query.ts';
import type { WrittenTime } from './time-sql.ts';

/** SQL for the instants that a clock reading can mean. They differ only in the hour that autumn repeats. */
export interface Instants {
  readonly earlier: string;
  readonly later: string;
}

/** `TimeZone.instantOf` in SQL, for both passes. */
export function instantsSql(query: RowQuery, { ms, absolute }: WrittenTime, timezone: string): Instants {
  if (timezone === 'UTC' || absolute === 'true') return { earlier: ms, later: ms };
  const instant = (from: (change: OffsetChange) => number): string =>
    query.step(`CASE WHEN ${absolute} THEN ${ms} ELSE ${ms} - ${offsetSql(ms, timezone, from)} END`);
  return { earlier: instant(HOLDS_FROM.earlier), later: instant(HOLDS_FROM.later) };
}

/** SQL for what the zone's clocks showed, in milliseconds. */
export function localClockSql({ ms, absolute }: WrittenTime, timezone: string): string {
  if (timezone === 'UTC' || absolute === 'false') return ms;
  return `CASE WHEN ${absolute} THEN ${ms} + ${offsetSql(ms, timezone, ({ time }) => time)} ELSE ${ms} END`;
}

/** A binary search over the zone's changes. SQL has no rules of its own, so it always agrees with the enricher. */
function offsetSql(ms: string, timezone: string, from: (change: OffsetChange) => number): string {
  const search = (changes: readonly OffsetChange[], first: number): string => {
    if (changes.length === 0) return `(${first})`;
    const middle = changes.length >> 1;
    const [early, late] = [
      search(changes.slice(0, middle), first),
      search(changes.slice(middle + 1), changes[middle].after),
    ];
    return `CASE WHEN ${ms} < ${from(changes[middle])} THEN ${early} ELSE ${late} END`;
  };
  const zone = new TimeZone(timezone);
  return search(zone.changes(), zone.offsetMs(0));
}
