// Reads the records of a topic that is not ours, for which there is no schema to read them into.
import { DecodeError } from '../codec.ts';
import { LIMITS } from '../limits.ts';
import { ByteReader } from './byte-reader.ts';
import { frameLength } from './framing.ts';
import { type Layout, unqualified } from './layout.ts';
import { unknownFrame } from './record-reader.ts';
import type { SchemaBook } from './schema-book.ts';

/** Enough for a decimal of 76 digits, and little enough that no record can stall the conversion. */
const MOST_DECIMAL_BYTES = 32;

/** A framed record as JSON would hold it, and the name of its type. Numbers that a double would round are text. */
export function readAnyRecord(bytes: Buffer, book: SchemaBook): { value: unknown; name: string | undefined } {
  const writer = book.writerOf(bytes);
  if (writer === undefined) throw unknownFrame(bytes, book);
  const from = new ByteReader(bytes, frameLength(bytes));
  let { layout } = writer;
  if (layout.type === 'union') layout = layout.branches[from.branch(layout.branches.length)];
  const value = read(layout, from, 0);
  from.expectEnd();
  return { value, name: 'name' in layout ? unqualified(layout.name) : undefined };
}

/** `digits` is a big-endian whole number in two's complement, of which the last `scale` digits are decimals. */
export function decimalText(digits: Buffer, scale: number): string {
  if (digits.length === 0 || digits.length > MOST_DECIMAL_BYTES) {
    throw new DecodeError('invalid_field', `A decimal number has ${digits.length} bytes.`);
  }
  const whole = BigInt.asIntN(8 * digits.length, BigInt(`0x${digits.toString('hex')}`));
  return scale === 0 ? String(whole) : String(Number(`${whole}e${-scale}`));
}

function read(layout: Layout, from: ByteReader, depth: number): unknown {
  if (depth > LIMITS.depth) from.fail(`is nested over ${LIMITS.depth} deep`);
  switch (layout.type) {
    case 'null':
      return null;
    case 'boolean':
      return from.byte() !== 0;
    case 'int':
      return from.int();
    case 'long': {
      const value = from.exactLong();
      return layout.localPerMs === undefined ? value : localTimeText(Number(value) / layout.localPerMs);
    }
    case 'float':
      return from.float();
    case 'double':
      return from.double();
    case 'string':
      return from.string();
    case 'bytes':
    case 'fixed': {
      const bytes = from.bytes(layout.type === 'fixed' ? layout.size : undefined);
      return layout.scale === undefined ? bytes.toString('hex') : decimalText(bytes, layout.scale);
    }
    case 'enum':
      return layout.symbols[from.branch(layout.symbols.length)];
    case 'union':
      return read(layout.branches[from.branch(layout.branches.length)], from, depth);
    case 'array': {
      const items: unknown[] = [];
      from.items(() => items.push(read(layout.items, from, depth + 1)));
      return items;
    }
    case 'map': {
      const entries: [string, unknown][] = [];
      from.items(() => entries.push([from.string(), read(layout.values, from, depth + 1)]));
      return Object.fromEntries(entries);
    }
    case 'record': {
      from.expectValues(layout.fields.length);
      const record = Object.fromEntries(
        layout.fields.map(({ name, type }) => {
          if (depth === 0) from.field = name;
          return [name, read(type, from, depth + 1)];
        }),
      );
      if (layout.name !== 'io.debezium.data.VariableScaleDecimal') return record;
      return decimalText(Buffer.from(String(record.value), 'hex'), Number(record.scale));
    }
  }
}

/** With no offset, so that it is read in the pipeline's time zone. */
function localTimeText(ms: number): string {
  return new Date(Math.floor(ms)).toJSON()?.slice(0, -1) ?? String(ms);
}
