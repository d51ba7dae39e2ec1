export const MAX_LINE_BYTES = 1 << 20;
export const MAX_COLUMNS = 2000;
/** A JSON document, unlike JSON lines, is parsed whole. */
export const MAX_JSON_DOCUMENT_BYTES = 256 << 20;
/** Of everything that one command unpacks, downloads or takes from standard input. */
export const DEFAULT_MAX_UNPACKED_GIGABYTES = 64;
/** Real tables pack 3 to 30 times. Below the grace size the ratio is not looked at. */
export const MAX_PACKING_RATIO = 200;
export const PACKING_GRACE_BYTES = 64 << 20;
export const MAX_ARCHIVE_DEPTH = 3;
export const MAX_ARCHIVE_ENTRIES = 10_000;
/** Of a cell that goes into an event. Several such still fit in one record of Kafka. */
export const MAX_EVENT_CELL_BYTES = 16 << 10;
