import { DAY_MS } from '../../base/time/time-units.ts';
import { TimeZone } from '../../base/time/time-zone.ts';
import type { RowQuery } from '../tables/row-query.ts';
import type { WrittenTime } from './time-sql.ts';

const FIRST_CHANGE = Date.UTC(1970, 0, 1);
const LAST_CHANGE = Date.UTC(2060, 0, 1);
// No zone has changed its offset and changed it back within this time.
const PROBE_MS = 21 * DAY_MS;

interface OffsetChange {
  readonly time: number;
  readonly before: number;
  readonly after: number;
}

/** SQL for the instants that a clock reading can mean. They differ only in the hour that autumn repeats. */
export interface Instants {
  readonly earlier: string;
  readonly later: string;
}

/** A reading in the hour that spring skips is taken as if the clock had not been put forward yet. */
export function instantsSql(query: RowQuery, { ms, absolute }: WrittenTime, timezone: string): Instants {
  if (timezone === 'UTC' || absolute === 'true') return { earlier: ms, later: ms };
  const instant = (from: (change: OffsetChange) => number): string =>
    query.step(`CASE WHEN ${absolute} THEN ${ms} ELSE ${ms} - ${offsetSql(ms, timezone, from)} END`);
  return {
    earlier: instant(({ time, before, after }) => time + Math.max(before, after)),
    later: instant(({ time, after }) => time + after),
  };
}

/** SQL for what the zone's clocks showed, in milliseconds. */
export function localClockSql({ ms, absolute }: WrittenTime, timezone: string): string {
  if (timezone === 'UTC' || absolute === 'false') return ms;
  return `CASE WHEN ${absolute} THEN ${ms} + ${offsetSql(ms, timezone, ({ time }) => time)} ELSE ${ms} END`;
}

/** A binary search over the zone's changes. They come from the enricher's calendar, so that the two always agree. */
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
  return search(changesOf(timezone), new TimeZone(timezone).offsetMs(FIRST_CHANGE));
}

const knownChanges = new Map<string, OffsetChange[]>();

function changesOf(timezone: string): OffsetChange[] {
  const known = knownChanges.get(timezone);
  if (known !== undefined) return known;
  const zone = new TimeZone(timezone);
  const changes: OffsetChange[] = [];
  for (let probe = FIRST_CHANGE; probe < LAST_CHANGE; probe += PROBE_MS) {
    const before = zone.offsetMs(probe);
    let [low, high] = [probe, probe + PROBE_MS];
    if (zone.offsetMs(high) === before) continue;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (zone.offsetMs(middle) === before) low = middle;
      else high = middle;
    }
    changes.push({ time: high, before, after: zone.offsetMs(high) });
  }
  knownChanges.set(timezone, changes);
  return changes;
}
