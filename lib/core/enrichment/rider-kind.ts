import { RIDER_KINDS } from '../features/features.ts';

const CASUAL = /casual|customer|non.?member|occasion|walk.?up|single|visitor|short|^(0|0\.0|false|f|no|n)$/i;
const MEMBER = /member|membre|subscri|abonn|abonad|annual|month|regist|^(1|1\.0|true|t|yes|y)$/i;

const kinds = new Map<string, number>();

/** An operator's word for a rider, as an index into RIDER_KINDS. */
export function riderKindOf(rider: string | null): number {
  if (!rider) return 0;
  let kind = kinds.get(rider);
  if (kind === undefined) {
    const word = rider.trim();
    // Casual first: "Casual Member" and "non-member" are casual.
    kind = RIDER_KINDS.indexOf(CASUAL.test(word) ? 'casual' : MEMBER.test(word) ? 'member' : 'other');
    if (kinds.size >= 1000) kinds.clear();
    kinds.set(rider, kind);
  }
  return kind;
}
