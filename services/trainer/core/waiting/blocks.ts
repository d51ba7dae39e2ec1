/**
 * The parts of a saved state that never change. The state names each by its index. A later state holds the very same
 * object for as long as it needs it, so a snapshot stores a block once and copies none.
 */
export type Blocks = Uint8Array[];

/** The block, or a copy of it where doubles could not be read from it in place. */
export const aligned = (block: Uint8Array): Uint8Array => (block.byteOffset % 8 === 0 ? block : new Uint8Array(block));
