import { HOUR_MS } from '../../base/time/time-units.ts';

// What operators write where a trip has no station or no time. JavaScript and DuckDB both read the patterns.

const STATION =
  '(?:(?:the|an?|de|da|di|la|una?|une|einer|der|eines|een|en) )?(?:stations?|docks?|hubs?|racks?|kiosks?|estaci[oó]n|esta[cç][aã]o|stazione|stasjon|aseman?|stacj[aąi]|borne)';
const PLACE = `(?:${STATION}|location|place|address|area|lieu|emplacement|ubicaci[oó]n|lugar|local|luogo|posizione|ort|standort|locatie|plats|sted|sijainti|lokalizacja|miejsce)`;
const AWAY =
  'off|out(?:side)?(?: of)?|no|non|not at|without|hors|sans|aucune|fuera|sin|fora|sem|fuori|senza|nessuna|au(?:ß|ss)erhalb|keine|ohne|buiten|geen|utanf[oö]r|uten ?for|uden ?for|ingen|ei|poza|bez|brak';
const UNKNOWN =
  'unknown|undefined|unspecified|unassigned|missing|not (?:available|applicable|known|set|specified|found|recorded)|no data|inconnue?|non renseign[eé]e?|desconocid[oa]|sin datos|desconhecid[oa]|sconosciut[oa]|unbekannte?[rs]?|onbekende?|ok[aä]nd|ukjent|ukendt|[oó][þt]h?ekkt|tuntematon|nieznan[aey]|brak(?: danych)?';
const SPREADSHEET_ERROR = '^#(?:DIV/0|REF|VALUE|NAME|NUM|NULL)[!?]$';
const whole = (pattern: string): string => String.raw`^\W*(?:${pattern.replaceAll(' ', '[ _-]')})\W*$`;

/** Says that the vehicle stood at no station, whatever id stands beside it. */
export const OFF_STATION_PATTERN = whole(
  `(?:${AWAY}) ?${STATION}|aseman ulkopuolella|dockless|free ?float(?:ing)?|flex ?zone`,
);
export const NO_STATION_PATTERN = `${OFF_STATION_PATTERN}|${SPREADSHEET_ERROR}|${whole(`(?:${PLACE} )?(?:${UNKNOWN})(?: ${PLACE})?|no ${PLACE}`)}`;

const OFF_STATION = new RegExp(OFF_STATION_PATTERN, 'iu');
const NO_STATION = new RegExp(NO_STATION_PATTERN, 'iu');

export const isOffStation = (text: string): boolean => OFF_STATION.test(text);
/** Such as "off station" and "Unknown Location": two trip ends that say so are not at the same place. */
export const isNoStation = (text: string): boolean => NO_STATION.test(text);

/** The first and last days of clocks and databases, at midnight. Those before 1900 or after 2199 are no dates anyway. */
export const PLACEHOLDER_TIMES =
  '1901-01-01 1904-01-01 1980-01-01 1980-01-06 2000-01-01 2001-01-01 2099-01-01 2099-12-31 2100-01-01'
    .split(' ')
    .map(Date.parse);
/** The start of 1970, as any zone's clocks showed it. */
export const EPOCH_REACH_MS = 14 * HOUR_MS;

/** Of a trip's start or end as it is written, in milliseconds since 1970. */
export function isPlaceholderTime(ms: number): boolean {
  return Math.abs(ms) <= EPOCH_REACH_MS || PLACEHOLDER_TIMES.includes(ms);
}
