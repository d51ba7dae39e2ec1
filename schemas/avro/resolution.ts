// Avro's rules of schema resolution. By them, a branch of a writer's union that does not fit refuses only the records
// that take it. avsc refuses the whole schema, and so every record of a writer that declares its fields nullable.
import type { Type, types } from 'avsc';
import { DecodeError } from '../codec.ts';
import type { ByteReader } from './byte-reader.ts';
import { type Layout, type RecordLayout, unqualified } from './layout.ts';
import { skip } from './skip.ts';

export type Read = (from: ByteReader) => unknown;

/** Where a value goes. */
interface Target {
  /** The types that it may have there. */
  readonly types: readonly Type[];
  /** Such as `origin.station`; empty for the whole record. */
  readonly path: string;
  /** What a null stands for, where the reader takes none. */
  readonly fallback?: Read | undefined;
}

class Misfit extends Error {}

const PROMOTIONS: Readonly<Record<string, readonly string[] | undefined>> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};

/** Reads what `writer` wrote as one of the `readers`. If they are several, the record's `type` says which. */
export function resolvedRead(writer: Layout, readers: readonly Type[]): Read {
  const read = attempt(writer, { types: readers, path: '' });
  return read instanceof Misfit ? refusing(read, '') : read;
}

function attempt(writer: Layout, target: Target): Read | Misfit {
  try {
    return resolve(writer, target);
  } catch (error) {
    if (error instanceof Misfit) return error;
    throw error;
  }
}

function refusing({ message }: Misfit, path: string): Read {
  return () => {
    if (path !== '') throw new DecodeError('invalid_field', `${message}.`);
    throw new DecodeError('incompatible_schema', `The writer's schema does not fit this topic: ${message}.`);
  };
}

function resolve(writer: Layout, target: Target): Read {
  if (writer.type === 'union') return unionRead(writer.branches, target);
  const reader = readerOf(writer, target.types);
  if (reader === undefined) return (writer.type === 'null' && target.fallback) || misfit(writer, target);
  switch (writer.type) {
    case 'null':
      return () => null;
    case 'boolean':
      return (from) => from.byte() !== 0;
    case 'int':
      return (from) => from.int();
    case 'long':
      return reader.typeName === 'long' ? (from) => from.long() : (from) => from.roundedLong();
    case 'float':
      return (from) => from.float();
    case 'double':
      return (from) => from.double();
    case 'bytes':
    case 'string':
      return reader.typeName === 'string' ? (from) => from.string() : (from) => Buffer.from(from.bytes());
    case 'fixed':
      if (writer.size !== (reader as types.FixedType).size) misfit(writer, target);
      return (from) => Buffer.from(from.bytes(writer.size));
    case 'enum':
      return enumRead(writer.symbols, reader as types.EnumType, target.path);
    case 'array':
      return arrayRead(resolve(writer.items, targetOf((reader as types.ArrayType).itemsType, target.path)));
    case 'map':
      return mapRead(resolve(writer.values, targetOf((reader as types.MapType).valuesType as Type, target.path)));
    case 'record':
      return recordRead(writer, reader as types.RecordType, target);
  }
}

/** Named types match by their names, whatever their namespaces. */
function readerOf(writer: Layout, readers: readonly Type[]): Type | undefined {
  const isNamedSo = (name = ''): boolean => !('name' in writer) || unqualified(name) === unqualified(writer.name);
  return (
    readers.find(({ typeName, name }) => typeName === writer.type && isNamedSo(name)) ??
    readers.find(({ typeName }) => PROMOTIONS[writer.type]?.includes(typeName))
  );
}

function targetOf(type: Type, path: string, fallback?: Read): Target {
  return {
    types: type.typeName === 'union:unwrapped' ? (type as types.UnwrappedUnionType).types : [type],
    path,
    fallback,
  };
}

function misfit(writer: Layout, { types, path }: Target): never {
  const subject = path === '' ? 'the record' : `"${path}"`;
  if (writer.type === 'null') throw new Misfit(`${subject} is null`);
  const found = 'name' in writer ? `${writer.type} ${shown(unqualified(writer.name))}` : writer.type;
  const wanted = types.map(({ name, typeName }) => unqualified(name ?? typeName));
  throw new Misfit(`${subject} has the type ${found}, and must be ${wanted.join(' or ')}`);
}

const shown = (writersName: string): string => JSON.stringify(writersName.slice(0, 64));

function unionRead(branches: readonly Layout[], target: Target): Read {
  const attempts = branches.map((branch) => attempt(branch, target));
  if (attempts.length > 0 && attempts.every((read) => read instanceof Misfit)) {
    throw attempts.find((_, index) => branches[index].type !== 'null') ?? attempts[0];
  }
  const reads = attempts.map((read) => (read instanceof Misfit ? refusing(read, target.path) : read));
  return (from) => reads[from.branch(reads.length)](from);
}

function enumRead(symbols: readonly string[], reader: types.EnumType & { default?: string }, path: string): Read {
  const meanings = symbols.map((symbol) => (reader.symbols.includes(symbol) ? symbol : reader.default));
  return (from) => {
    const index = from.branch(symbols.length);
    if (meanings[index] !== undefined) return meanings[index];
    throw new DecodeError('invalid_field', `"${path}" is the unknown symbol ${shown(symbols[index])}.`);
  };
}

function arrayRead(readItem: Read): Read {
  return (from) => {
    const items: unknown[] = [];
    from.items(() => items.push(readItem(from)));
    return items;
  };
}

function mapRead(readValue: Read): Read {
  return (from) => {
    const entries: Record<string, unknown> = {};
    from.items(() => {
      entries[from.string()] = readValue(from);
    });
    return entries;
  };
}

function recordRead(writer: RecordLayout, reader: types.RecordType, { types, path }: Target): Read {
  const pathOf = (name: string): string => (path === '' ? name : `${path}.${name}`);
  const defaultOf = (field: types.Field) =>
    field.defaultValue() === undefined ? undefined : () => field.defaultValue();
  const steps = writer.fields.map(({ name, type }): { name: string; read: Read; isKept: boolean } => {
    const field = reader.fields.find((own) => own.name === name);
    if (field === undefined) return { name, read: (from) => skip(type, from), isKept: false };
    return { name, read: resolve(type, targetOf(field.type, pathOf(name), defaultOf(field))), isKept: true };
  });
  for (const field of reader.fields) {
    if (writer.fields.some(({ name }) => name === field.name)) continue;
    const read = defaultOf(field);
    if (read === undefined) throw new Misfit(`${unqualified(writer.name)}.${field.name} is missing`);
    steps.push({ name: field.name, read, isKept: true });
  }
  const tag = path === '' && types.length > 1 ? { type: unqualified(writer.name) } : {};
  // Copies of one blank share their shape, with the fields in the reader's order.
  const blank = { ...tag, ...Object.fromEntries(reader.fields.map(({ name }) => [name, null])) };
  return (from) => {
    const record: Record<string, unknown> = { ...blank };
    from.expectValues(steps.length);
    for (const { name, read, isKept } of steps) {
      if (path === '') from.field = name;
      const value = read(from);
      if (isKept) record[name] = value;
    }
    return record;
  };
}
