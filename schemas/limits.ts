/** What a record from outside may hold. docs/topics.md states these. */
export const LIMITS = {
  /** An event, a station or a route, as Avro or JSON; also a published schema. */
  recordBytes: 256 * 1024,
  /** Objects and arrays within each other. */
  depth: 32,
  /** An id, a name, a rider or a text value. */
  textLength: 1024,
  /** A trip's attributes or a reading's values. */
  values: 4096,
  /** The years 1 to 9999, which ISO 8601 can write plainly. */
  earliestTime: -62_135_596_800_000,
  latestTime: 253_402_300_799_999,
} as const;
