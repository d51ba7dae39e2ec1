import { versionOf } from '../peers/python-environment.ts';
import type { DataSet } from './data-sets.ts';
import type { OwnScore } from './own-scores.ts';
import { PEERS, type Peer, type Trial } from './peer-scores.ts';

export const MODELS = ['sgd', 'trees', 'blend'] as const;

export interface Column {
  readonly dataSet: DataSet;
  readonly n: number;
  /** Those that were run. */
  readonly ours: Readonly<Partial<Record<(typeof MODELS)[number], OwnScore>>>;
  /** Each best first, and empty for a peer that has not been run. */
  readonly peers: Readonly<Record<Peer, readonly Trial[]>>;
}

const BASELINES = {
  route: "the route's estimate",
  line: 'least-squares line',
  pair_median: "pair's running median",
  previous: 'previous outcome',
};
const PEER_NAMES = Object.keys(PEERS) as Peer[];

const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
const table = ([head, ...rows]: readonly string[][]): string =>
  [head, head.map(() => '---'), ...rows].map(line).join('\n');
const errorText = (error: number | undefined): string => error?.toFixed(error < 10 ? 3 : 1) ?? '';
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function margin({ ours, peers }: Column): string {
  if (!ours.blend || PEER_NAMES.some((peer) => peers[peer].length === 0)) return '';
  const change = ours.blend.error / Math.min(...PEER_NAMES.map((peer) => peers[peer][0].error)) - 1;
  return `${percent(Math.abs(change))} ${change < 0 ? 'lower' : 'HIGHER'}`;
}

const ownText = (score?: OwnScore): string => (score ? `${errorText(score.error)} (${percent(score.coverage)})` : '');

/** Each peer has the setting that came nearest to 1. */
function slowDayText({ dataSet, ours, peers }: Column): string[] {
  if (!dataSet.slowDay) return [];
  const nearest = (trials: readonly Trial[]): number | undefined =>
    trials.flatMap(({ ratio }) => ratio ?? []).sort((a, b) => Math.abs(a - 1) - Math.abs(b - 1))[0];
  const ratios = table([
    ['', ...PEER_NAMES.map((peer) => PEERS[peer]), ...MODELS.map((model) => `\`${model}\``)],
    [
      dataSet.name,
      ...[...PEER_NAMES.map((peer) => nearest(peers[peer])), ...MODELS.map((model) => ours[model]?.ratio)].map(
        errorText,
      ),
    ],
  ]);
  return ['The median of actual ÷ predicted:', ratios];
}

export function accuracyText(columns: readonly Column[]): string {
  const row = (title: string, cell: (column: Column) => string): string[] => [title, ...columns.map(cell)];
  const scores = table([
    row('', ({ dataSet }) => dataSet.name),
    row('scored', ({ n }) => n.toLocaleString('en')),
    ...Object.entries(BASELINES).map(([name, title]) =>
      row(title, ({ ours }) => errorText(Object.values(ours)[0]?.baselines[name])),
    ),
    ...PEER_NAMES.map((peer) =>
      row(`${PEERS[peer]} ${versionOf(peer)}`, ({ peers }) => errorText(peers[peer].at(0)?.error)),
    ),
    ...MODELS.map((model) => row(`\`${model}\``, ({ ours }) => ownText(ours[model]))),
    row('`blend` against the best peer', margin),
  ]);
  const settings = table([
    ['data', 'peer', 'settings tried', 'best'],
    ...columns.flatMap(({ dataSet, peers }) =>
      PEER_NAMES.map((peer) => [
        dataSet.name,
        PEERS[peer],
        `${peers[peer].length}`,
        peers[peer].at(0)?.setting ?? 'not run',
      ]),
    ),
  ]);
  return [
    `Trips: mean absolute error in seconds. Readings: RMSE. In brackets, the 80% interval's coverage.`,
    scores,
    ...columns.flatMap(slowDayText),
    'Our models have their default settings. Each peer has its best setting for each column, chosen in hindsight.',
    settings,
  ].join('\n\n');
}
