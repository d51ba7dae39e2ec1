import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { isObject } from '../../../schemas/json/json-fields.ts';
import { counted } from '../../base/text/counted.ts';
import type { LocalFile } from '../files/local-file.ts';
import { inputError, WrongKindError } from '../input-error.ts';
import type { InputSession } from '../input-session.ts';
import { MAX_JSON_DOCUMENT_BYTES } from '../limits.ts';
import { codePageCaveat, codePageDecoder, fromCodePage } from './encodings.ts';
import { flatten, type JsonObject, MAX_DEPTH, parseLenientJson } from './json-cells.ts';
import { LINE_BREAK, lineBatches } from './line-blocks.ts';
import { joinCells, refuseTooWide } from './records.ts';
import { surveyText } from './survey-text.ts';

/** A string is a line that is not a JSON object. */
type Batches = () => AsyncIterable<(JsonObject | string)[]> | Iterable<JsonObject[]>;

type Rows = Promise<{ batches: Batches; utf8: boolean }>;

const TOO_DEEP = `nested more than ${MAX_DEPTH + 1} deep`;
const MOST_LINES_ABOVE = 20;
const JSON_START = /^\s*(\{\s*"|\[\s*[[{\]])/;
/** A comment, or the fence of a block of code in Markdown. */
const REMARK = /^\s*(\/\/|\/?\*|#|--|```|~~~)/;

/** The lines of remarks above the JSON, not counting empty ones; null if the text is not JSON. */
export function linesAboveJson(head: string): number | null {
  const lines = filledLines(head, 2 * MOST_LINES_ABOVE);
  const first = lines.findIndex((_, at) => JSON_START.test(lines.slice(at, at + 2).join('')));
  if (first === -1 || first > MOST_LINES_ABOVE) return null;
  const remarks = lines.slice(0, first).every((line) => REMARK.test(line)) || lines[first - 1].startsWith('```');
  return remarks || lines.slice(first, first + 2).every((line) => isObject(parseLenientJson(line))) ? first : null;
}

function filledLines(text: string, most: number): string[] {
  return text
    .split(LINE_BREAK, 5 * most)
    .map((line) => line.trim())
    .filter(Boolean)
    .slice(0, most);
}

/** Rewrites JSON lines, or the list of objects in a JSON document such as a GBFS feed, as CSV. */
export async function fromJson(
  session: InputSession,
  file: LocalFile,
  head: string,
  above: number,
): Promise<LocalFile> {
  const [first, second] = filledLines(head, above + 2).slice(above);
  const { batches, utf8 } = await (isJsonLines(first, second) ? lineRows : documentRows)(session, file, above);
  if (above > 0) session.note(file.name, `${counted(above, 'line')} above the JSON`);
  const names = new Set<string>();
  let tooDeep = false;
  const onTooDeep = (): void => {
    tooDeep = true;
  };
  for await (const rows of batches()) {
    for (const row of rows)
      if (typeof row !== 'string') for (const name of flatten(row, onTooDeep).keys()) names.add(name);
    refuseTooWide(file.name, names.size);
  }
  if (names.size === 0) {
    const problem = tooDeep ? `all of its values are ${TOO_DEEP}, which is the limit` : 'its JSON objects are empty';
    throw new WrongKindError(file.name, `${problem}. Give a list of flat objects, or one on each line.`);
  }
  if (tooDeep) session.note(file.name, `fields that are ${TOO_DEEP} are not read`);
  const caveats = [tooDeep && `Fields that are ${TOO_DEEP} are not read.`, !utf8 && codePageCaveat(session)];
  const header = [...names];
  const cellsOf = (row: JsonObject | string): string[] => {
    // As one cell, a broken line is set aside for having too few fields.
    if (typeof row === 'string') return [row];
    const cells = flatten(row, onTooDeep);
    return header.map((name) => cells.get(name) ?? '');
  };
  async function* text(): AsyncGenerator<string> {
    yield `${joinCells(header, ',')}\n`;
    for await (const rows of batches()) yield rows.map((row) => `${joinCells(cellsOf(row), ',')}\n`).join('');
  }
  return {
    ...file,
    delimiter: ',',
    caveat: caveats.filter(Boolean).join(' '),
    path: await session.scratch.write(text()),
  };
}

function isJsonLines(first: string, second = ''): boolean {
  return isObject(parseLenientJson(first))
    ? second !== '' && !/^(```|~~~)/.test(second)
    : /^\{.*\}$/.test(first) && /^\{.*\}$/.test(second);
}

async function lineRows(session: InputSession, original: LocalFile, above: number): Rows {
  const { signal } = session.options;
  const { utf8 } = await surveyText(original, signal);
  const file = utf8 ? original : await fromCodePage(session, original);
  async function* batches(): AsyncGenerator<(JsonObject | string)[]> {
    let seen = 0;
    for await (const lines of lineBatches(file, signal)) {
      const rows = lines.filter((line) => ++seen > above && !/^(```|~~~)$/.test(line));
      yield rows.map((line) => [parseLenientJson(line)].find(isObject) ?? line);
    }
  }
  return { batches, utf8 };
}

async function documentRows(session: InputSession, file: LocalFile, above: number): Rows {
  if ((await stat(file.path)).size > MAX_JSON_DOCUMENT_BYTES) {
    const limit = MAX_JSON_DOCUMENT_BYTES >> 20;
    throw inputError(file.name, `a JSON document may hold at most ${limit} MiB. Write it as JSON lines.`);
  }
  const bytes = await readFile(file.path);
  const utf8 = isUtf8(bytes);
  const text = (utf8 ? bytes.toString() : (await codePageDecoder(session, file))(bytes)).trim();
  const below = text.replace(new RegExp(String.raw`^(?:[^\r\n]+[\r\n]\s*){${above}}`), '');
  const document = parseLenientJson(above > 0 ? below.split(/[\r\n](?:```|~~~)/, 1)[0] : below);
  if (document === undefined) throw inputError(file.name, 'it is not valid JSON. Was it cut off or edited?');
  const [longest] = listsIn(document, 0).sort((a, b) => b.length - a.length);
  const rows = longest ?? [document].filter(isObject);
  if (rows.length === 0) throw new WrongKindError(file.name, 'the JSON holds no list of objects.');
  return { batches: () => [rows], utf8 };
}

function listsIn(value: unknown, depth: number): JsonObject[][] {
  if (Array.isArray(value)) return value.length > 0 && value.every(isObject) ? [value] : [];
  return isObject(value) && depth < MAX_DEPTH ? Object.values(value).flatMap((each) => listsIn(each, depth + 1)) : [];
}
