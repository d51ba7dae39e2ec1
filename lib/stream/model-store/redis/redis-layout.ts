/** Of the keys below and all that they hold. */
export const REDIS_FORMAT = 1;

export function keysOf(pipeline: string) {
  return {
    /** A hash: format, settings, serving, pinned, two revisions, the ids of its topics, and the token of the one writer. */
    head: `${pipeline}:head`,
    /** Each version's info as JSON, sorted by number. */
    versions: `${pipeline}:versions`,
    /** A hash of manifests as JSON, by version. */
    manifests: `${pipeline}:manifests`,
    /** A hash of parts' bytes, by id. */
    parts: `${pipeline}:parts`,
    /** JSON, sorted by number. */
    evaluations: `${pipeline}:evaluations`,
    /** One JSON array, oldest first. */
    notices: `${pipeline}:notices`,
    /** The token of a trainer that is about to become the writer. */
    claim: `${pipeline}:claim`,
  };
}

export type ModelStoreKeys = ReturnType<typeof keysOf>;

const NULLABLE = new Set(['exactLine', 'trial', 'issuedAt']);

/** JSON writes a score that is not finite as null. This reads it back as NaN, so that a number stays a number. */
export function parseStored<Value>(json: string): Value {
  return JSON.parse(json, (key, value) => (value === null && !NULLABLE.has(key) ? Number.NaN : value));
}
