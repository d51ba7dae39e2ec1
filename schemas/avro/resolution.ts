import type { types } from 'avsc';
import { DecodeError } from '../codec.ts';
import { parseSchema, type Schema } from './schema.ts';

export type ReadValue = (bytes: Buffer, start: number) => Record<string, unknown>;

/**
 * Reads what `writer` wrote as a record of `reader`. Throws if the two can never fit.
 *
 * Many tools declare every field nullable. The specification refuses such a field only in a record where it is null,
 * but avsc refuses the whole schema. So it is given a reader whose fields are nullable too, and nulls are settled here.
 */
export function resolvedRead(reader: Schema, writer: Schema): ReadValue {
  if (reader.frame.equals(writer.frame)) return (bytes, start) => reader.type.decode(bytes, start).value;
  const required = (reader.type as types.RecordType).fields.filter(({ type }) => !type.isValid(null));
  const schema: { fields: { name: string; type: unknown }[] } = JSON.parse(reader.text);
  for (const field of schema.fields)
    if (required.some(({ name }) => name === field.name)) field.type = [field.type, 'null'];
  const { type } = parseSchema(JSON.stringify(schema));
  // The specification matches records by their unqualified names.
  const resolver = type.createResolver(writer.type, { ignoreNamespaces: true });
  return (bytes, start) => {
    const { value } = type.decode(bytes, start, resolver);
    for (const field of required) value[field.name] ??= field.defaultValue() ?? refuseNull(field.name);
    return value;
  };
}

function refuseNull(name: string): never {
  throw new DecodeError('invalid_field', `"${name}" is null.`);
}
