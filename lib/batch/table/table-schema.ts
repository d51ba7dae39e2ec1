import { nearestName } from '../../base/errors/nearest-name.ts';
import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { HOUR_BANDS, WEEKDAYS } from '../../base/time/bands.ts';
import type { TableColumn } from '../../input/input-table.ts';
import { ROW_KEY } from '../../input/written-rows.ts';

export interface Column extends TableColumn {
  readonly source: 'file' | 'enriched' | 'derived';
}

/** Like SQL, this ignores letter case. */
export function findColumn(schema: readonly Column[], name: string): Column | undefined {
  return schema.find((column) => column.name.toLowerCase() === name.toLowerCase());
}

export function requireColumn(schema: readonly Column[], name: string): Column {
  const column = findColumn(schema, name);
  if (column === undefined) throw new TripcastError('usage', noSuchColumn(schema, name));
  return column;
}

export function noSuchColumn(schema: readonly Column[], name: string): string {
  const names = schema.map((column) => column.name).filter((each) => each !== ROW_KEY);
  const nearest = nearestName(name, names);
  return `There is no column "${name}". ${nearest ? `Did you mean "${nearest}"?` : `The columns are: ${names.join(', ')}.`}`;
}

const CALENDAR_RANKS = new Map<string, number>([...WEEKDAYS, ...HOUR_BANDS].map((label, rank) => [label, rank]));

/** Weekdays and hour bands in the calendar's order, numbers by value, and other text by its letters. */
export function compareLevels(a: string, b: string): number {
  const [rankA, rankB] = [a, b].map((level) => CALENDAR_RANKS.get(level) ?? CALENDAR_RANKS.size);
  const [numberA, numberB] = [a, b].map((level) => (Number.isNaN(Number(level)) ? Infinity : Number(level)));
  return rankA - rankB || numberA - numberB || Number(a > b) - Number(a < b);
}

/** SQL for a value as people write it: a whole number has no `.0`. */
export function cellText(sql: string, kind: Column['kind']): string {
  if (kind !== 'number') return `${sql}::VARCHAR`;
  return `CASE WHEN ${sql} = trunc(${sql}) AND abs(${sql}) < 1e15 THEN ${sql}::BIGINT::VARCHAR ELSE ${sql}::VARCHAR END`;
}

export function isCalendarLevel(level: string): boolean {
  return CALENDAR_RANKS.has(level);
}
