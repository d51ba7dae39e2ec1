import type { Explanation } from '../../lib/batch/fitting/explanation.ts';
import type { Descent } from '../../lib/batch/fitting/linear/descent.ts';
import type { ModelResult } from '../../lib/batch/fitting/results.ts';
import type { Criterion } from '../../lib/batch/fitting/scores.ts';
import { count, percent, textTable } from '../output/text-table.ts';
import { flagName } from '../settings/setting.ts';

export const METRIC_TITLES = {
  rmse: 'RMSE',
  mse: 'MSE',
  mae: 'MAE',
  pinball: 'pinball loss',
  r2: 'R²',
  explainedVariance: 'expl. var.',
  withinOneRmse: '≤1 RMSE',
  withinTwoRmse: '≤2 RMSE',
  accuracy: 'accuracy',
  logLoss: 'log loss',
  auc: 'AUC',
};

const LINE_WIDTH = 116;

/** A model's parameters, its grid, and what it learned. */
export function modelSections(model: ModelResult, criterion: Criterion): string[] {
  const limited = Object.entries(model.parameters).filter(([, value]) => Number.isFinite(value));
  const title = `${model.algorithm}: ${limited.map(([name, value]) => `${flagName(name)} ${value}`).join(', ')}`;
  const explanations = 'byClass' in model ? model.byClass : [model];
  const [first, ...rest] = [...gridSections(model, criterion), ...explanations.flatMap(explanationSections)].map(
    indent,
  );
  return [`${title}\n${first}`, ...rest];
}

function gridSections({ crossValidation: trials }: ModelResult, criterion: Criterion): string[] {
  if (trials.length === 0) return [];
  const points = trials.map(({ parameters }): Record<string, number> => parameters);
  const varied = Object.keys(points[0]).filter((name) => points.some((point) => point[name] !== points[0][name]));
  const rows = trials.map(({ score }, index) => [
    ...varied.map((name) => String(points[index][name])),
    Number.isFinite(score) ? score.toPrecision(6) : 'diverged',
  ]);
  const scoreTitle = `${METRIC_TITLES[criterion]}, mean of ${trials[0].foldScores.length} folds`;
  return [textTable([[...varied.map(flagName), scoreTitle], ...rows], 0)];
}

function explanationSections(explanation: Explanation): string[] {
  if ('equation' in explanation) {
    return [...(explanation.descent ? [descentText(explanation.descent)] : []), wrapped(explanation.equation)];
  }
  const { predicts, importance, base, trees } = explanation;
  const shares = Object.entries(importance).sort(([, a], [, b]) => b - a);
  const start = base === 0 ? [] : [`Start from ${Number(base.toPrecision(8))}, and add a leaf of every tree.`];
  return [
    textTable([
      [`what ${predicts} rests on`, 'out of sample'],
      ...shares.map(([name, share]) => [name, percent(share)]),
    ]),
    ...(trees.length > 0 ? start : []),
    ...trees.map((text, index) => (trees.length > 1 ? `tree ${index + 1}\n${indent(text)}` : text)),
  ];
}

function descentText({ losses, ending, weights }: Descent): string {
  const table = textTable(
    [['step', 'loss'], ...losses.map(({ step, loss }) => [count(step), loss.toPrecision(12)])],
    0,
  );
  const why = { iterations: 'Took every step', tolerance: 'Stopped as the weights hardly moved', diverged: 'Diverged' };
  const shown =
    weights.length <= 8 ? ` Weights, as scaled: ${weights.map((each) => each.toPrecision(10)).join(', ')}` : '';
  return `${table}\n${why[ending]}.${shown}`;
}

/** Breaks an equation before the sign of a term. */
function wrapped(equation: string): string {
  const lines: string[] = [];
  for (const term of equation.split(/(?= [+-] \S+ × )/)) {
    if (lines.length === 0) lines.push(term);
    else if (lines[lines.length - 1].length + term.length > LINE_WIDTH) lines.push(` ${term}`);
    else lines[lines.length - 1] += term;
  }
  return lines.join('\n');
}

function indent(text: string): string {
  return text.replace(/^/gm, '  ');
}
