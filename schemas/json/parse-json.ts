import { isUtf8 } from 'node:buffer';
import { DecodeError } from '../codec.ts';
import { LIMITS } from '../limits.ts';

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** `lenient` is tried first, and gives undefined for what it cannot read. */
export function parseJson(bytes: Buffer, lenient?: (text: string) => unknown): unknown {
  // `trim` also drops a byte-order mark.
  const text = isUtf8(bytes) ? bytes.toString().trim() : '';
  if (text[0] !== '{' && text[0] !== '[') {
    const start = bytes.length === 0 ? 'is empty' : `starts with the bytes ${bytes.toString('hex', 0, 4)}`;
    throw new DecodeError(
      'unknown_format',
      `The record is neither a JSON object in UTF-8 nor framed Avro: it ${start}.`,
    );
  }
  refuseDeepNesting(bytes);
  try {
    return lenient?.(text) ?? JSON.parse(text);
  } catch (error) {
    // Python's json module writes these by default.
    const [, field, word] = /"(\w{1,64})"\s{0,8}:\s{0,8}-?(NaN|Infinity)/.exec(text) ?? [];
    if (word) throw new DecodeError('not_finite', `"${field}" is ${word}, which JSON lacks. Write null for no value.`);
    // The message may quote the text around the fault, which must not reach a log.
    const fault = (error as Error).message.replace(/, (\.\.\.)?".* is not valid JSON$/s, '').replace(/\s/g, ' ');
    throw new DecodeError('malformed_json', `The JSON is broken: ${fault}.`);
  }
}

function refuseDeepNesting(bytes: Buffer): void {
  let depth = 0;
  let inText = false;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === QUOTE) inText = !inText;
    else if (inText) i += byte === BACKSLASH ? 1 : 0;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if ((byte === OPEN_ARRAY || byte === OPEN_OBJECT) && ++depth > LIMITS.depth) {
      throw new DecodeError('too_large', `The JSON is nested over ${LIMITS.depth} deep.`);
    }
  }
}
