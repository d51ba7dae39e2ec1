import { DAY_MS, SERIAL_DAY_OF_1970 } from '../../base/time/time-units.ts';
import { refuseTooWide } from '../text/records.ts';
import { type XmlPart, xmlElements } from './xml-elements.ts';

/** A spreadsheet stores dates and times as numbers of days. Only the cell's style tells them from other numbers. */
type CellStyle = 'number' | 'time';

export interface CellContext {
  readonly file: string;
  readonly strings: readonly string[];
  readonly styles: readonly CellStyle[];
  readonly from1904: boolean;
}

const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL_DAY = 2_958_465;
const BUILT_IN_TIMES = [14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47];

export async function readSharedStrings(part: XmlPart): Promise<string[]> {
  const strings: string[] = [];
  let pending = '';
  for await (const elements of xmlElements(part)) {
    for (const { name, parent, text } of elements) {
      if (name === 't' && parent !== 'rPh') pending += text;
      if (name !== 'si') continue;
      strings.push(pending);
      pending = '';
    }
  }
  return strings;
}

export async function readCellStyles(part: XmlPart): Promise<CellStyle[]> {
  const formats = new Map<number, CellStyle>([...BUILT_IN_TIMES.map((id) => [id, 'time'] as const)]);
  const styles: CellStyle[] = [];
  for await (const elements of xmlElements(part)) {
    for (const { name, parent, attributes } of elements) {
      if (name === 'numFmt') formats.set(Number(attributes.numFmtId), styleOf(attributes.formatCode));
      if (name === 'xf' && parent === 'cellXfs') styles.push(formats.get(Number(attributes.numFmtId)) ?? 'number');
    }
  }
  return styles;
}

function styleOf(formatCode: string): CellStyle {
  const code = formatCode.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, '');
  return /[dyhs]/i.test(code) ? 'time' : 'number';
}

/** A sheet's rows as text, a batch at a time. Empty cells at a row's end are filled in up to the widest row so far. */
export async function* sheetRows(part: XmlPart, context: CellContext): AsyncGenerator<string[][]> {
  let cells: string[] = [];
  let value = '';
  let width = 0;
  for await (const elements of xmlElements(part)) {
    const rows: string[][] = [];
    for (const { name, parent, attributes, text } of elements) {
      if (name === 'v' || (name === 't' && parent !== 'rPh')) value += text;
      else if (name === 'c') {
        const index = attributes.r === undefined ? cells.length : columnIndex(attributes.r);
        if (value !== '' || attributes.r === undefined) cells[index] = cellText(value, attributes, context);
        value = '';
      } else if (name === 'row' && cells.length > 0) {
        refuseTooWide(context.file, cells.length);
        width = Math.max(width, cells.length);
        rows.push(Array.from({ length: width }, (_, index) => cells[index] ?? ''));
        cells = [];
      }
    }
    yield rows;
  }
}

function columnIndex(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellText(value: string, { t: type = 'n', s }: Readonly<Record<string, string>>, context: CellContext): string {
  if (value === '' || type === 'e') return '';
  if (type === 's') return context.strings[Number(value)] ?? '';
  const style = context.styles[Number(s ?? 0)] ?? 'number';
  const days = Number(value);
  if (type !== 'n' || style === 'number' || !(days >= 0 && days < LAST_SERIAL_DAY)) return value;
  const ms = Math.round(days * DAY_MS);
  // Under a year's worth of days is a time of day or a duration. More is a date, however it is shown.
  if (days < 366) return `${Math.floor(ms / 3_600_000)}${timestampText(ms).slice(13)}`;
  return timestampText(ms + ((context.from1904 ? DAYS_FROM_1900_TO_1904 : 0) - SERIAL_DAY_OF_1970) * DAY_MS);
}

function timestampText(ms: number): string {
  return new Date(ms)
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
}
