/**
 * SQL for a whole DOUBLE that tells apart the values of some texts and numbers, nulls included.
 *
 * DuckDB's hash takes text 8 bytes at a time, and differences in the last bytes of two blocks often cancel: 100 names
 * like `station1-dock-02` get 84 hashes. So long text is hashed again, moved by half a block.
 */
export function fingerprintSql(texts: readonly string[], numbers: readonly string[] = []): string {
  const moved = texts.map((text) => `CASE WHEN strlen(${text}) > 8 THEN '....' || ${text} END`);
  return `(hash(${[...texts, ...moved, ...numbers].join(', ')}) >> 12)::BIGINT::DOUBLE`;
}
