import { canonicalId } from '../../base/geo/canonical-id.ts';
import { hashText } from '../../base/text/hash-text.ts';

/** Topics and model files hold this form, so it must not change. The 1 is its version. */
const PREFIX = 'hash1:';
const HASHED = /^hash1:[0-7][0-9a-f]{7}$/;

/** A category as a feature: its hash, or NaN for none. The value may be written out, or be a `hashedText`. */
export function categoryOf(value: string | number | null): number {
  const text = String(value ?? '');
  if (HASHED.test(text)) return Number.parseInt(text.slice(PREFIX.length), 16);
  return text.trim() === '' ? Number.NaN : hashText(canonicalId(text));
}

/** A text that is the same category as the value, and does not show it. */
export function hashedText(value: string | number | null): string | null {
  const hash = categoryOf(value);
  return Number.isNaN(hash) ? null : PREFIX + hash.toString(16).padStart(8, '0');
}
