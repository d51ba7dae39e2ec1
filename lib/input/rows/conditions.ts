import { TripcastError } from '../../base/errors/tripcast-error.ts';
import { canonicalId } from '../../base/geo/canonical-id.ts';
import { quoted } from '../wording.ts';

export const FILTERED_OUT = 'filtered_out';

/** The plain form of `--where`, which is all that a topic's records take. */
export interface Condition {
  readonly path: string;
  readonly equal: boolean;
  readonly value: string;
}

/** Null unless the text is PATH=VALUE or PATH!=VALUE. */
export function conditionIn(written: string): Condition | null {
  const match = /^\s*("?)([^=!<>"()]+?)\1\s*(!=|==?)\s*(?:'([^']*)'|"([^"]*)"|([^'=<>]*?))\s*$/s.exec(written);
  return match && { path: match[2], equal: match[3] !== '!=', value: match[4] ?? match[5] ?? match[6] };
}

export function parseCondition(written: string): Condition {
  const condition = conditionIn(written);
  if (condition) return condition;
  const form = 'PATH=VALUE or PATH!=VALUE, such as city=Oslo';
  throw new TripcastError('usage', `For a topic, --where takes ${form}, and not ${quoted(written)}.`);
}

/** `texts` are a field's values: none where it is missing, which equals the empty text, and several for a list. */
export function holdsFor({ equal, value }: Condition, texts: readonly string[]): boolean {
  return (texts.length === 0 ? [''] : texts).some((text) => canonicalId(text) === canonicalId(value)) === equal;
}

export const describeCondition = ({ path, equal, value }: Condition): string =>
  `--where ${quoted(`${path}${equal ? '=' : '!='}${value}`)}`;
