/** Whether plain data holds no NaN and no infinity. Arrays and Maps of more than `longest` members are passed over. */
export function allFinite(value: unknown, longest = Number.POSITIVE_INFINITY): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'number' || Number.isFinite(value);
  const isSound = (member: unknown): boolean => allFinite(member, longest);
  if (Array.isArray(value)) return value.length > longest || value.every(isSound);
  if (ArrayBuffer.isView(value)) {
    const isFloats = value instanceof Float64Array || value instanceof Float32Array;
    return !isFloats || value.length > longest || holdsOnlyFinite(value);
  }
  if (value instanceof Map) return value.size > longest || [...value.values()].every(isSound);
  for (const key in value) if (!isSound(value[key as keyof object])) return false;
  return true;
}

function holdsOnlyFinite(values: Float64Array | Float32Array): boolean {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return false;
  return true;
}
