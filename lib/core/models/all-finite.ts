/** Whether plain data holds no NaN and no infinity. Arrays and Maps of more than `longest` members are passed over. */
export function allFinite(value: unknown, longest = Number.POSITIVE_INFINITY): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'number' || Number.isFinite(value);
  if (value instanceof Map) return value.size > longest || allFinite([...value.values()], longest);
  const isFloats = value instanceof Float64Array || value instanceof Float32Array;
  if (!isFloats && ArrayBuffer.isView(value)) return true;
  const members: ArrayLike<unknown> = isFloats || Array.isArray(value) ? value : Object.values(value);
  if (members.length > longest) return true;
  for (let index = 0; index < members.length; index++) {
    const member = members[index];
    if (typeof member === 'number' ? !Number.isFinite(member) : !allFinite(member, longest)) return false;
  }
  return true;
}
