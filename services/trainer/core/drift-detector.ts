interface Signal {
  blockSum: number;
  mean: number;
  variance: number;
  rise: number;
  fall: number;
}

export interface DriftState {
  inBlock: number;
  blocks: number;
  readonly bias: Signal;
  readonly size: Signal;
}

const BLOCK = 200;
/** Blocks seen before an alarm may sound, at the start and after each alarm. */
const SETTLING_BLOCKS = 20;
const MEMORY_BLOCKS = 100;
// In deviations of a block's mean. With the cap, no fewer than five bad blocks make an alarm.
const SLACK = 1;
const CAP = 3;
const ALARM = 9;

const newSignal = (): Signal => ({ blockSum: 0, mean: 0, variance: 0, rise: 0, fall: 0 });
const newState = (): DriftState => ({ inBlock: 0, blocks: 0, bias: newSignal(), size: newSignal() });

/** Finds a lasting change in the errors' bias or size: a CUSUM over the means of blocks of outcomes. */
export class DriftDetector {
  readonly #relative: boolean;
  #state: DriftState;

  /** Errors in durations are taken `relative`, as long trips would drown the others. */
  constructor(relative: boolean, state: DriftState = newState()) {
    this.#relative = relative;
    this.#state = state;
  }

  /** Says what changed, or null. */
  add(prediction: number, actual: number): string | null {
    const state = this.#state;
    const error = this.#relative ? (actual - prediction) / (actual + prediction) : actual - prediction;
    state.bias.blockSum += error;
    state.size.blockSum += Math.abs(error);
    if (++state.inBlock < BLOCK) return null;
    state.inBlock = 0;
    state.blocks++;
    closeBlock(state.bias, state.blocks);
    closeBlock(state.size, state.blocks);
    const change = changeIn(state);
    if (change !== null) this.#state = newState();
    return change;
  }

  save(): DriftState {
    return this.#state;
  }
}

function closeBlock(signal: Signal, blocks: number): void {
  const gap = signal.blockSum / BLOCK - signal.mean;
  signal.blockSum = 0;
  if (blocks > SETTLING_BLOCKS) {
    const deviations = Math.max(-CAP, Math.min(CAP, gap / Math.sqrt(signal.variance) || 0));
    signal.rise = Math.max(0, signal.rise + deviations - SLACK);
    signal.fall = Math.max(0, signal.fall - deviations - SLACK);
  }
  const weight = 1 / Math.min(blocks, MEMORY_BLOCKS);
  signal.mean += weight * gap;
  signal.variance = (1 - weight) * (signal.variance + weight * gap * gap);
}

function changeIn({ bias, size }: DriftState): string | null {
  if (bias.rise > ALARM) return 'outcomes run higher than predicted';
  if (bias.fall > ALARM) return 'outcomes run lower than predicted';
  return size.rise > ALARM ? 'errors have grown' : null;
}
