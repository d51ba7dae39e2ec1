import { ONLY_WIDTH_FORMS, plainWidth } from '../../base/text/plain-width.ts';
import { sqlText } from '../tables/sql-text.ts';

/** One spelling for text that looks the same: accents composed, no invisible characters, only ordinary spaces. */
export function tidyText(text: string): string {
  const visible = text.replace(/[\0\u200b\ufeff]/g, '').replaceAll('\u00a0', ' ');
  return visible.normalize('NFC').trim();
}

export function tidyTextSql(text: string): string {
  const visible = String.raw`replace(regexp_replace(${text}, '[\x00\x{200b}\x{feff}]', '', 'g'), chr(160), ' ')`;
  return `trim(nfc_normalize(${visible}))`;
}

const WIDE_FORMS = `\u3000${String.fromCharCode(...Array.from({ length: 94 }, (_, index) => 0xff01 + index))}`;

/** `plainWidth` in SQL. */
export function plainWidthSql(text: string): string {
  const translated = (forms: string): string => `translate(${text}, '${forms}', ${sqlText(plainWidth(forms))})`;
  return `CASE WHEN strlen(${text}) = length(${text}) THEN ${text}
    WHEN regexp_matches(${text}, '${ONLY_WIDTH_FORMS}') THEN ${translated(WIDE_FORMS)}
    ELSE ${translated(WIDE_FORMS.replace(/[^\p{L}\p{N}]/gu, ''))} END`;
}
