import { counted } from '../../lib/base/text/counted.ts';
import type { FitResult } from '../../lib/batch/fitting/results.ts';
import type { ResidualBin } from '../../lib/core/evaluation/residual-histogram.ts';
import { count, figure, percent, textTable } from '../output/text-table.ts';
import { METRIC_TITLES, modelSections } from './fitted-model-text.ts';

const SHARES = ['withinOneRmse', 'withinTwoRmse', 'accuracy'];
const BAR_WIDTH = 40;

const SPLIT_WORDS = {
  random: 'drawn at random',
  last: 'the last ones',
  distinct: 'by distinct values',
  none: '',
};

export function fitReport(result: FitResult): string {
  const { models, residuals, algorithm, test } = result;
  return [
    heading(result),
    ...models.flatMap((model) => modelSections(model, result.criterion)),
    ...(residuals ? [`Residuals of ${algorithm} on the ${test ? 'test' : 'training'} rows\n${bars(residuals)}`] : []),
    scoreTable(result),
    ...(models.length > 1 ? [`Best by ${METRIC_TITLES[result.criterion]} (${result.chosenOn}): ${algorithm}`] : []),
  ].join('\n\n');
}

function heading({ label, features, rows, split }: FitResult): string {
  const tested = rows.test > 0 ? `${count(rows.test)} to test (${SPLIT_WORDS[split]})` : 'none to test';
  const reasons = Object.entries(rows.rejected).map(([reason, n]) => `${count(n)} ${reason.replaceAll('_', ' ')}`);
  return [
    `Predicting ${label} from ${features.join(', ')}`,
    `${counted(rows.read, 'row')} read: ${count(rows.train)} to train, ${tested}`,
    ...(reasons.length > 0 ? [`Left out: ${reasons.join(', ')}`] : []),
  ].join('\n');
}

function scoreTable({ models, route, train, classes }: FitResult): string {
  const hidden = classes ? ['rmse', 'mse', 'r2'] : [];
  const metrics = Object.entries(METRIC_TITLES).filter(([key]) => key in train && !hidden.includes(key));
  const scored: readonly ({ algorithm: string } & Record<'train' | 'test', { n: number } | null>)[] = [
    ...models,
    ...(route ? [{ algorithm: "route's estimate", ...route }] : []),
  ];
  const lines = (['train', 'test'] as const).flatMap((part) =>
    scored.flatMap(({ algorithm, [part]: scores }) => {
      if (!scores) return [];
      const values: Record<string, number> = scores;
      const cells = metrics.map(([key]) => (SHARES.includes(key) ? percent : figure)(values[key]));
      return [[part === 'train' ? 'train (in-sample)' : part, algorithm, count(scores.n), ...cells]];
    }),
  );
  return textTable([['', 'model', 'rows', ...metrics.map(([, title]) => title)], ...lines], 2);
}

function bars(bins: readonly ResidualBin[]): string {
  const most = Math.max(1, ...bins.map((bin) => bin.count));
  const rangeOf = ({ from, to }: ResidualBin, index: number): string => {
    if (index === 0) return `under ${to.toFixed(1)}`;
    return index === bins.length - 1 ? `${from.toFixed(1)} or more` : `${from.toFixed(1)} to ${to.toFixed(1)}`;
  };
  const lines = textTable(
    [['  RMSEs', 'rows'], ...bins.map((bin, index) => [`  ${rangeOf(bin, index)}`, count(bin.count)])],
    0,
  );
  return lines
    .split('\n')
    .map((line, index) =>
      `${line} ${'#'.repeat(Math.ceil(((bins[index - 1]?.count ?? 0) / most) * BAR_WIDTH))}`.trimEnd(),
    )
    .join('\n');
}
