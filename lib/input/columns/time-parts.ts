import type { RawColumn, RawTable } from '../tables/raw-table.ts';
import { presentSql } from '../values/missing.ts';
import { shareOf } from '../values/sample-statistics.ts';
import { NameMeaning, type Side, wordsOf } from './name-meaning.ts';

/** The words that name each part of a time, and what its values look like. */
const PARTS = {
  year: [/^(year|yr|yyyy|yy|annee|ano|anno|jahr|jaar|ar|vuosi|rok)$/, /^(19|20)?\d\d$/],
  month: [
    /^(month|mon|mo|mnth|mois|mes|mese|monat|maand|manad|maned|kuukausi|miesiac)$/,
    /^(0?[1-9]|1[0-2]|[a-z]{3,9})$/i,
  ],
  day: [/^(day|date|dd|dy|dom|jour|dia|giorno|tag|dag|paiva|dzien)$/, /^(0?[1-9]|[12]\d|3[01])$/],
  hour: [/^(hour|hr|hh|heure|hora|ora|stunde|uur|timme|tunti|godzina)$/, /^([01]?\d|2[0-4])$/],
  minute: [/^(minute|min|mn|minuto|minuut|minut|minutt|minuutti|minuta)$/, /^[0-5]?\d$/],
  second: [/^(second|sec|ss|seconde|segundo|secondo|sekunde|sekund|sekunti|sekunda)$/, /^[0-5]?\d(\.\d+)?$/],
} as const;
type Part = keyof typeof PARTS;

const DATE_PARTS: readonly Part[] = ['year', 'month', 'day'];
const CLOCK_PARTS: readonly Part[] = ['hour', 'minute', 'second'];

/** pandas writes whole numbers as `3.0` in a column that has gaps. */
const whole = (cell: string): string => cell.replace(/\.0*$/, '');

/** The columns of the parts, up to the first that there is none for. */
function partColumns({ columns }: RawTable, parts: readonly Part[], side: Side | null): RawColumn[] {
  const found = parts.map((part) =>
    columns.find(({ name, sample }) => {
      const [named, shaped] = PARTS[part];
      const words = wordsOf(name).flatMap((word) => (named.test(word) ? word : new NameMeaning(word).words));
      const rest = new NameMeaning(words.filter((word) => !named.test(word)).join(' '));
      const plain = rest.side === side && rest.hasOnly('start', 'end', 'weakStart', 'trip', 'time');
      return (
        words.some((word) => named.test(word)) && plain && shareOf(sample, (value) => shaped.test(whole(value))) >= 0.9
      );
    }),
  );
  return found.slice(0, [...found, undefined].indexOf(undefined)) as RawColumn[];
}

export const dateColumns = (table: RawTable, side: Side | null): RawColumn[] => partColumns(table, DATE_PARTS, side);
export const clockColumns = (table: RawTable, side: Side | null): RawColumn[] => partColumns(table, CLOCK_PARTS, side);

/** A year, a month and a day as if they were one column. */
export function joinedDate(columns: readonly RawColumn[]): RawColumn {
  const century = columns[0].sample.every((value) => whole(value).length <= 2) ? '20' : '';
  return joined(columns, century, '-', '');
}

/** An hour, and if there are any a minute and a second, as if they were one column. */
export function joinedClock(columns: readonly RawColumn[]): RawColumn {
  return joined(columns, '', ':', columns.length === 1 ? ':00' : '');
}

function joined(columns: readonly RawColumn[], before: string, between: string, after: string): RawColumn {
  const partSql = ({ text }: RawColumn): string =>
    String.raw`regexp_replace(regexp_replace(${presentSql(text)}, '\.0*$', ''), '^(\d)(\.|$)', '0\1\2')`;
  const cells = columns[0].cells.map((_, row) => {
    const parts = columns.map((column) => whole(column.cells[row]).replace(/^\d(?=\.|$)/, '0$&'));
    return parts.includes('') ? '' : before + parts.join(between) + after;
  });
  return {
    name: columns.map(({ name }) => name).join('+'),
    text: `('${before}' || ${columns.map(partSql).join(` || '${between}' || `)} || '${after}')`,
    typed: null,
    cells,
    sample: cells.filter(Boolean),
  };
}
