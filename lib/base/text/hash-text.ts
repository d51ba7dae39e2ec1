/** A 31-bit FNV-1a hash, never 0, so that 0 can mean "none". Stored models depend on it: it must not change. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 1 || 1;
}
