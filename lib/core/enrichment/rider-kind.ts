import { plainWidth } from '../../base/text/plain-width.ts';
import { RIDER_KINDS } from '../features/features.ts';

const CASUAL = /casual|customer|non.?member|occasion|walk.?up|single|visitor|short|^(0|0\.0|false|f|no|n)$/i;
/** A pass for some hours, up to 14 days, a weekend or a week. */
const SHORT_PASS =
  /\b\d+ ?-?(h|hrs?|hours?|heures?|horas?|stunden)\b|(?<!\d[ -]?)\b(1[0-4]|\d)?[ -]?(days?(pass)?|weeks?(end(er)?|ly)?|daily|jours?|d[ií]as?)\b|journ[ée]e|hebdo|semaine|diari[oa]|semanal|giornalier|settimanal|tages(karte|pass|ticket)|wochen|dag(s?pass?|kaart|skort)|p[äa]iv[äa]|viikko|dobow/i;
const LONG_PASS = /annual|month|year|annuel|mensu|anual/i;
const MEMBER = /member|membre|subscri|abonn|abonad|annual|month|regist|^(1|1\.0|true|t|yes|y)$/i;

const kinds = new Map<string, number>();

/** An operator's word for a rider, as an index into RIDER_KINDS. */
export function riderKindOf(rider: string | null): number {
  if (!rider) return 0;
  let kind = kinds.get(rider);
  if (kind === undefined) {
    const word = plainWidth(rider).replaceAll('_', ' ').trim();
    const casual = CASUAL.test(word) || (SHORT_PASS.test(word) && !LONG_PASS.test(word));
    // Casual first: "Casual Member", "non-member" and "Day Membership" are casual.
    kind = RIDER_KINDS.indexOf(casual ? 'casual' : MEMBER.test(word) ? 'member' : 'other');
    if (kinds.size >= 1000) kinds.clear();
    kinds.set(rider, kind);
  }
  return kind;
}
