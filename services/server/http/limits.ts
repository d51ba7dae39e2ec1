export const MOST_BODY_BYTES = 1024 * 1024;
/** A batch is answered in one turn of the event loop, so other requests wait for it. */
export const MOST_BATCH_ITEMS = 1000;
