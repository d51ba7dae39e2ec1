import { plainWidth } from '../text/plain-width.ts';

const WHOLE_NUMBER = /^0*(\d+?)(?:\.0*)?$/;

/** One spelling per station or zone id: `081`, `81.0`, `８１` and ` 81` are all `81`. */
export function canonicalId(id: string): string {
  const trimmed = plainWidth(id).trim();
  return WHOLE_NUMBER.exec(trimmed)?.[1] ?? trimmed;
}
