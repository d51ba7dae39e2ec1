import { mix } from '../../../../lib/base/random.ts';

/** 53 bits. Snapshots hold these, so a change needs a new format. */
export function hashOfId(id: string): number {
  let low = 0x811c9dc5;
  let high = id.length;
  for (let i = 0; i < id.length; i++) {
    low = Math.imul(low ^ id.charCodeAt(i), 0x01000193);
    high = mix(high + id.charCodeAt(i));
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
