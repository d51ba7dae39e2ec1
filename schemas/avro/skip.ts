import { LIMITS } from '../limits.ts';
import type { ByteReader } from './byte-reader.ts';
import type { Layout } from './layout.ts';

/** Passes over a value that the reader has no field for. */
export function skip(layout: Layout, from: ByteReader, depth = 1): unknown {
  const isNested = layout.type === 'record' || layout.type === 'array' || layout.type === 'map';
  if (isNested && depth >= LIMITS.depth) from.fail(`is nested over ${LIMITS.depth} deep`);
  switch (layout.type) {
    case 'null':
      return;
    case 'boolean':
      return from.byte();
    case 'int':
    case 'long':
      return from.roundedLong();
    case 'float':
      return from.float();
    case 'double':
      return from.double();
    case 'bytes':
    case 'string':
      return from.bytes();
    case 'fixed':
      return from.bytes(layout.size);
    case 'enum':
      return from.branch(layout.symbols.length);
    case 'union':
      return skip(layout.branches[from.branch(layout.branches.length)], from, depth);
    case 'array':
      return from.items(() => skip(layout.items, from, depth + 1));
    case 'map':
      return from.items(() => {
        from.bytes();
        skip(layout.values, from, depth + 1);
      });
    case 'record':
      from.expectValues(layout.fields.length);
      for (const { type } of layout.fields) skip(type, from, depth + 1);
  }
}
