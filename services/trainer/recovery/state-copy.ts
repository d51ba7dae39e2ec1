import { decodeState, encodeState } from '../../../lib/base/state-codec.ts';
import type { Blocks } from '../core/waiting/blocks.ts';
import type { SavedTrainerState } from '../trainer-state.ts';

/** A trainer's state at one moment. It stays as it is while the trainer goes on. */
export interface StateCopy {
  /** The encoded `SavedTrainerState`, without its blocks. */
  readonly head: Buffer;
  readonly blocks: Blocks;
}

const withBlocks = (state: SavedTrainerState, blocks: Blocks): SavedTrainerState =>
  state.core ? { ...state, core: { ...state.core, open: { ...state.core.open, blocks } } } : state;

/** A head is seldom larger than this many times the last. */
const HEAD_GROWTH = 1.5;
/** Enough for the default model. What is never written to is not resident. */
const FIRST_ROOM_BYTES = 32 * 1024 * 1024;

/** Copies a state at the cost of its model, however many examples are open. */
export class StateCopier {
  /** Fresh memory for each head would make the pause longer, and often set off a garbage collection within it. */
  #room = Buffer.allocUnsafeSlow(FIRST_ROOM_BYTES);

  /** Valid until the next call. */
  copy(state: SavedTrainerState): StateCopy {
    const head = encodeState(withBlocks(state, []), this.#room);
    if (head.buffer !== this.#room.buffer) this.#room = Buffer.allocUnsafeSlow(Math.ceil(HEAD_GROWTH * head.length));
    return { head, blocks: state.core?.open.blocks ?? [] };
  }
}

export const stateFrom = ({ head, blocks }: StateCopy): SavedTrainerState => withBlocks(decodeState(head), blocks);
