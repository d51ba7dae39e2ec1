import { type LocalFile, readHead } from '../files/local-file.ts';
import { WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { MAX_LINE_BYTES } from '../limits.ts';
import { findDialect, splitsIntoColumns } from '../text/dialect.ts';
import { fromCodePage, fromUtf16, utf16Of } from '../text/encodings.ts';
import { fromJson, linesAboveJson } from '../text/json-rows.ts';
import { fromLineLayout } from '../text/line-layouts.ts';
import { surveyText } from '../text/survey-text.ts';
import { openDelimited } from './delimited-table.ts';
import { openParquet } from './parquet-table.ts';
import type { RawTable } from './raw-table.ts';

const HEAD_BYTES = 1 << 18;
const FOREIGN_FORMATS: readonly [RegExp, string][] = [
  [/^d0cf11e0/, 'it is an old or locked Excel workbook. Save it as xlsx or CSV.'],
  [/^(425a68..3141|fd377a58|28b52ffd|377abcaf|52617221)/, 'only gzip and zip are unpacked. Unpack it first.'],
  [/^25504446/, 'it is a PDF document, not a table.'],
];

/** Opens a table of any format, known by its content. All text formats are brought to UTF-8 CSV first. */
export async function openRawTable(session: InputSession, file: LocalFile): Promise<RawTable> {
  const start = await readHead(file.path, 1024);
  const foreign = FOREIGN_FORMATS.find(([magic]) => magic.test(start.toString('hex', 0, 8)));
  if (foreign !== undefined) throw new WrongKindError(file.name, foreign[1]);
  if (start.toString('latin1', 0, 4) === 'PAR1' && start.includes(0)) return openParquet(session, file);
  const utf16 = utf16Of(start);
  if (utf16 === null && isBinary(start)) {
    throw new WrongKindError(file.name, 'it is not a table. Give CSV, Parquet, xlsx or JSON, packed or not.');
  }
  return openText(session, utf16 === null ? file : await fromUtf16(session, file, utf16));
}

/** Text from a fixed-width export may hold NULs, but not in its header. */
function isBinary(start: Buffer): boolean {
  const firstZero = start.indexOf(0);
  return firstZero !== -1 && (firstZero < 16 || !start.subarray(0, firstZero).includes(0x0a));
}

async function openText(session: InputSession, original: LocalFile): Promise<RawTable> {
  const { signal } = session.options;
  let head = await headText(original);
  if (head.trim() === '') throw new WrongKindError(original.name, 'it is empty.');
  if (/^\s*<(!doctype|html|\?xml)/i.test(head)) {
    throw new WrongKindError(original.name, 'it is a web page or XML, not a table. Download the file itself.');
  }
  const above = linesAboveJson(head);
  let file = above === null ? original : await fromJson(session, original, head, above);
  let survey = await surveyText(file, signal);
  if (!survey.utf8) file = await fromCodePage(session, file);
  if (file !== original) head = await headText(file);
  const given = givenDelimiter(session, file, head);
  const rewritten = given === undefined ? await fromLineLayout(session, file, head) : null;
  if (rewritten !== null) head = await headText(rewritten);
  file = rewritten ?? file;
  if (rewritten !== null || !survey.utf8) survey = await surveyText(file, signal);
  return openDelimited(session, file, findDialect(head, given), survey);
}

/** Like `--column`, `--delimiter` holds for the files that it fits, so that layouts can be mixed. */
function givenDelimiter(session: InputSession, file: LocalFile, head: string): string | undefined {
  const { delimiter } = session.options;
  if (delimiter === undefined || file.delimiter !== undefined) return undefined;
  if (splitsIntoColumns(head, delimiter)) return delimiter;
  session.warn(file.name, '--delimiter does not split it into columns, so it is not followed here');
  return undefined;
}

/** The first whole lines, without a byte order mark. */
async function headText(file: LocalFile, bytes = HEAD_BYTES): Promise<string> {
  const head = await readHead(file.path, bytes);
  const text = new TextDecoder().decode(head);
  if (head.length < bytes) return text;
  if (bytes === HEAD_BYTES && text.split(/[\r\n]+/, 10).length < 10) return headText(file, 4 * MAX_LINE_BYTES);
  return text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1) || text;
}
