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

/** Its cost is that of the model, however many examples are open. See `encodeState` for `likelyBytes`. */
export function copyOf(state: SavedTrainerState, likelyBytes = 0): StateCopy {
  return { head: encodeState(withBlocks(state, []), likelyBytes), blocks: state.core?.open.blocks ?? [] };
}

export const stateFrom = ({ head, blocks }: StateCopy): SavedTrainerState => withBlocks(decodeState(head), blocks);
