import { baselineLabel } from '../../../../lib/core/baselines/baseline-table.ts';
import type { Notice } from '../../../../schemas/results.ts';
import type { Key } from './dom.ts';
import { sentenceCase } from './format.ts';

const MODELS: Readonly<Record<string, readonly [label: string, colour: string]>> = {
  served: ['Served model', 'var(--accent)'],
  route: ['Route estimate', 'var(--orange)'],
  line: ['Distance line', 'var(--grey)'],
  pair_median: ["Pair's median", 'var(--green)'],
  origin_median: ["Origin's median", 'var(--red)'],
  least_squares: ['Least squares', 'var(--orange)'],
  previous_outcome: ['Previous outcome', 'var(--green)'],
  exact_line: ['Exact line (in-sample)', 'var(--purple)'],
};

/** A model has the same name and colour in every chart. */
export function modelKey(model: string): Key {
  const [label, colour] = MODELS[model] ?? [sentenceCase(baselineLabel(model)), 'var(--red)'];
  return { label, colour, shape: 'line' };
}

export function noticeKey(kind: Notice['kind']): Key {
  const colour = kind === 'drift' ? 'var(--red)' : 'var(--purple)';
  return { label: sentenceCase(kind), colour, shape: 'rule' };
}
