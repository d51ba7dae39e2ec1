// avsc refuses some legal schemas for things that a reader never needs, such as a default that matches the second
// branch of a union. So only what decides the bytes is taken from a writer's schema.

const PRIMITIVES = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'] as const;

/** How a type's values lie in bytes. Names are full ones, and a record may hold itself. */
export type Layout =
  | ({ readonly type: (typeof PRIMITIVES)[number] } & Meaning)
  | { readonly type: 'union'; readonly branches: readonly Layout[] }
  | { readonly type: 'array'; readonly items: Layout }
  | { readonly type: 'map'; readonly values: Layout }
  | ({ readonly name: string; readonly type: 'fixed'; readonly size: number } & Meaning)
  | { readonly name: string; readonly type: 'enum'; readonly symbols: readonly string[] }
  | RecordLayout;

/** The logical types without which a value would be misread. */
interface Meaning {
  /** Of a decimal number. */
  readonly scale?: number;
  /** Of a local clock's reading: its units in a millisecond. */
  readonly localPerMs?: number;
}

const LOCAL_TIMESTAMPS = ['millis', 'micros', 'nanos'].map((unit) => `local-timestamp-${unit}`);

function meaningOf({ logicalType, scale }: Record<string, unknown>): Meaning {
  if (logicalType === 'decimal') return { scale: isSize(scale) ? scale : 0 };
  const local = LOCAL_TIMESTAMPS.indexOf(String(logicalType));
  return local === -1 ? {} : { localPerMs: 1000 ** local };
}

export interface RecordLayout {
  readonly name: string;
  readonly type: 'record';
  readonly fields: { readonly name: string; readonly type: Layout }[];
}

/** Throws if `schema`, which is parsed JSON, describes no type. */
export function layoutOf(schema: unknown, namespace = '', named = new Map<string, Layout>()): Layout {
  const within = (inner: unknown): Layout => layoutOf(inner, namespace, named);
  if (Array.isArray(schema)) {
    const branches = schema.map(within);
    if (branches.some(({ type }) => type === 'union')) invalid('a union within a union', schema);
    return { type: 'union', branches };
  }
  if (typeof schema === 'string') {
    const primitive = PRIMITIVES.find((type) => type === schema);
    if (primitive) return { type: primitive };
    return named.get(fullName(schema, namespace)) ?? named.get(schema) ?? invalid('an undefined type', schema);
  }
  if (typeof schema !== 'object' || schema === null) invalid('something that is no type', schema);
  const given = schema as Record<string, unknown>;
  const { type, size, symbols, fields } = given;
  if (type === 'array') return { type, items: within(given.items) };
  if (type === 'map') return { type, values: within(given.values) };
  if (type === 'bytes' || type === 'long') return { type, ...meaningOf(given) };
  if (type !== 'fixed' && type !== 'enum' && type !== 'record' && type !== 'error') return within(type);

  const name = fullName(nameIn(given.name), typeof given.namespace === 'string' ? given.namespace : namespace);
  if (named.has(name)) invalid('two types of one name', name);
  const define = <Named extends Layout>(layout: Named): Named => {
    named.set(name, layout);
    return layout;
  };
  if (type === 'fixed')
    return define({ name, type, size: isSize(size) ? size : invalid('a wrong size', size), ...meaningOf(given) });
  if (type === 'enum') return define({ name, type, symbols: listIn(symbols).map(nameIn) });
  const record = define<RecordLayout>({ name, type: 'record', fields: [] });
  const ownNamespace = name.replace(/\.?[^.]*$/, '');
  for (const field of listIn(fields).map(Object)) {
    record.fields.push({ name: nameIn(field.name), type: layoutOf(field.type, ownNamespace, named) });
  }
  if (new Set(record.fields.map((field) => field.name)).size < record.fields.length) invalid('a field twice in', name);
  return record;
}

/** The specification's Parsing Canonical Form, which is what a fingerprint is taken of. */
export function canonicalForm(whole: Layout): string {
  const defined = new Set<Layout>();
  const formOf = (layout: Layout): unknown => {
    if (layout.type === 'union') return layout.branches.map(formOf);
    if (layout.type === 'array') return { ...layout, items: formOf(layout.items) };
    if (layout.type === 'map') return { ...layout, values: formOf(layout.values) };
    if (!('name' in layout)) return layout.type;
    if (defined.has(layout)) return layout.name;
    defined.add(layout);
    if (layout.type === 'fixed') return { name: layout.name, type: layout.type, size: layout.size };
    if (layout.type !== 'record') return layout;
    return { ...layout, fields: layout.fields.map(({ name, type }) => ({ name, type: formOf(type) })) };
  };
  return JSON.stringify(formOf(whole));
}

export const unqualified = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

const fullName = (name: string, namespace: string): string =>
  name.includes('.') || namespace === '' ? name : `${namespace}.${name}`;

const isSize = (size: unknown): size is number => Number.isInteger(size) && (size as number) >= 0;
const nameIn = (name: unknown): string => (typeof name === 'string' ? name : invalid('a wrong name', name));
const listIn = (list: unknown): unknown[] => (Array.isArray(list) ? list : invalid('no list where one is due', list));

function invalid(problem: string, found: unknown): never {
  throw new Error(`it has ${problem}: ${JSON.stringify(found)?.slice(0, 80)}`);
}
