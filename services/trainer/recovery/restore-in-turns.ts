import { setImmediate } from 'node:timers/promises';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { restoreRows } from '../core/saved-rows.ts';
import type { SavedTrainer } from '../core/trainer.ts';
import { trainerBuffer } from '../core/trainer-buffer.ts';
import { WaitingLog } from '../core/waiting/waiting-log.ts';

/** Restores the open examples while heartbeats go on. A trainer that is silent for six seconds loses its work. */
export async function restoreInTurns(
  settings: PipelineSettings,
  state: SavedTrainer,
  signal: AbortSignal,
): Promise<SavedTrainer> {
  const restored = new WaitingLog();
  for (const _ of restoreRows(restored, trainerBuffer(settings, 1), state.open, state.open.blocks)) {
    await setImmediate();
    signal.throwIfAborted();
  }
  return { ...state, open: { ...state.open, restored } };
}
