import type { DurationUnit } from '../values/durations.ts';
import { NameMeaning } from './name-meaning.ts';

const NAMED_UNITS = ['milliseconds', 'minutes', 'hours', 'seconds'] as const;

export function namesDuration(name: NameMeaning): boolean {
  if (name.has('other', 'start', 'end', 'distance', 'id', 'station', 'kilometres', 'miles')) return false;
  return name.has('duration') || (name.has(...NAMED_UNITS, 'time', 'length') && name.unknownWords === 0);
}

export function unitInName(columnName: string): DurationUnit | undefined {
  const name = new NameMeaning(columnName);
  return NAMED_UNITS.find((unit) => name.has(unit));
}
