import { decimalText } from '../../../schemas/avro/any-record.ts';
import { isObject } from '../../../schemas/json/json-fields.ts';

const DECIMAL = 'org.apache.kafka.connect.data.Decimal';
const VARIABLE_DECIMAL = 'io.debezium.data.VariableScaleDecimal';

/** Kafka Connect writes a database's exact numbers, such as coordinates, in Base64. Only its schema tells them. */
export function withConnectDecimals(value: unknown, schema: unknown): unknown {
  if (!isObject(schema)) return value;
  const decimal = (digits: unknown, scale: unknown): unknown =>
    typeof digits === 'string' ? decimalText(Buffer.from(digits, 'base64'), Number(scale ?? 0)) : digits;
  if (schema.name === DECIMAL) return decimal(value, Object(schema.parameters).scale);
  if (!isObject(value) || !Array.isArray(schema.fields)) return value;
  if (schema.name === VARIABLE_DECIMAL) return decimal(value.value, value.scale);
  const schemas = new Map(schema.fields.map((field) => [field?.field, field]));
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [name, withConnectDecimals(field, schemas.get(name))]),
  );
}
