import type { TreeView } from './tree-view.ts';

/** The trees' shares of the prediction that are tried. */
const SHARES = [0, 0.25, 0.5, 0.75, 1];
const MEMORY = 3000;
const FIRST_EXAMPLES = 30;
/** An example counts for at most this many usual ones, so that a wild outcome cannot settle the matter. */
const WILDEST_LOSS = 30;
/** A share whose summed loss is this many usual losses over the best one's weighs 1/e as much. */
const TOLERANCE = 4;

/** The recent error that each share would have had. */
export interface BlendState {
  readonly losses: number[];
  /** The count of examples, fading as their losses do. */
  examples: number;
  /** The share until there are errors to go by. */
  readonly firstShare: number;
}

export function startBlend(firstShare = 0.25): BlendState {
  return { losses: SHARES.map(() => 0), examples: 0, firstShare };
}

export function learnBlend(state: BlendState, view: TreeView, online: number, trees: number, actual: number): void {
  const { losses } = state;
  const truth = view.outcomeOf(actual);
  const lossAt = (rawScore: number): number => view.loss(view.predictionOf(rawScore) - truth);
  const ofOnline = lossAt(online);
  const worst = Math.max(ofOnline, lossAt(trees));
  const limit = (WILDEST_LOSS * Math.max(losses[0], losses[SHARES.length - 1])) / state.examples;
  const weight = limit > 0 && worst > limit ? limit / worst : 1;
  for (let index = 0; index < SHARES.length; index++) {
    const loss = index === 0 ? ofOnline : lossAt(online + SHARES[index] * (trees - online));
    losses[index] += weight * loss - losses[index] / MEMORY;
  }
  state.examples += 1 - state.examples / MEMORY;
}

/** The mean of the shares, each weighted by how small its recent error is. */
export function treesShare({ losses, examples, firstShare }: BlendState): number {
  if (examples < FIRST_EXAMPLES) return firstShare;
  const best = Math.min(...losses);
  const tolerance = (TOLERANCE * best) / examples;
  const weights = losses.map((loss) => (loss === best ? 1 : Math.exp((best - loss) / tolerance)));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.reduce((sum, weight, index) => sum + weight * SHARES[index], 0) / total;
}
