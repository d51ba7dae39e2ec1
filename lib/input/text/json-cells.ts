// A JSON object as the cells of a row, for files and for the records of a topic alike.
import { isObject } from '../../../schemas/json/json-fields.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

export const MAX_DEPTH = 4;

const TEXT_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

/** Undefined if it is no JSON. */
export function parseLenientJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes NaN and Infinity, which JSON does not have.
    const mended = text.replace(/(": ?)(?:NaN|-?Infinity)(?=\s*[,}])/g, '$1null');
    return mended === text ? undefined : parseLenientJson(mended);
  }
}

/** The same, but whole numbers that a double would round, and so make one id of two, are kept as text. */
export function parseExactJson(text: string): unknown {
  const value = parseLenientJson(text);
  if (value === undefined || !/[:,[]\s*-?\d{16}/.test(text)) return value;
  return parseLenientJson(text.replace(TEXT_OR_LONG_NUMBER, (found) => (found[0] === '"' ? found : `"${found}"`)));
}

/** Nested fields get dotted names. A GeoJSON feature gives its properties, and a point becomes well-known text. */
export function flatten(
  object: JsonObject,
  onTooDeep: () => void,
  prefix = '',
  cells = new Map<string, string>(),
  depth = 0,
): Map<string, string> {
  const feature = object.type === 'Feature' && isObject(object.properties);
  const fields = feature ? { ...(object.properties as JsonObject), geometry: object.geometry } : object;
  for (const [key, value] of Object.entries(fields)) {
    if (isObject(value) && value.type === 'Point' && Array.isArray(value.coordinates)) {
      cells.set(prefix + key, `POINT (${value.coordinates.slice(0, 2).join(' ')})`);
    } else if (isObject(value)) {
      if (depth < MAX_DEPTH) flatten(value, onTooDeep, `${prefix}${key}.`, cells, depth + 1);
      else onTooDeep();
    } else if (isBottomless(value)) onTooDeep();
    else cells.set(prefix + key, cellText(value));
  }
  return cells;
}

/** Lists within lists, thousands deep, would overflow the stack of `JSON.stringify`. */
function isBottomless(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > 100 || Object.values(value).some((each) => isBottomless(each, depth + 1));
}

function cellText(value: unknown): string {
  if (!Array.isArray(value)) return String(value ?? '');
  // GBFS 3 gives each name as a list of translations.
  return typeof value[0]?.text === 'string' ? value[0].text : JSON.stringify(value);
}
