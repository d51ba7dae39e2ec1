import { versionOf } from '../peers/python-environment.ts';
import { type DataSet, UNSCORED_READINGS } from './data-sets.ts';
import type { OwnScore } from './own-scores.ts';
import { PEERS, type Peer, type Trial } from './peer-scores.ts';

export const MODELS = ['sgd', 'trees', 'blend'] as const;

export interface Column {
  readonly dataSet: DataSet;
  readonly ours: Readonly<Record<(typeof MODELS)[number], OwnScore>>;
  /** Each best first. */
  readonly peers: Readonly<Record<Peer, readonly Trial[]>>;
}

const BASELINES = { route: "the route's estimate", line: 'least-squares line', pair_median: "pair's running median" };
const PEER_NAMES = Object.keys(PEERS) as Peer[];

const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
const table = ([head, ...rows]: readonly string[][]): string =>
  [head, head.map(() => '---'), ...rows].map(line).join('\n');
const errorText = (error: number | undefined): string => error?.toFixed(error < 10 ? 3 : 1) ?? '';
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function margin({ ours, peers }: Column): string {
  const change = ours.blend.error / Math.min(...PEER_NAMES.map((peer) => peers[peer][0].error)) - 1;
  return `${percent(Math.abs(change))} ${change < 0 ? 'lower' : 'HIGHER'}`;
}

export function accuracyText(columns: readonly Column[]): string {
  const row = (title: string, cell: (column: Column) => string): string[] => [title, ...columns.map(cell)];
  const scores = table([
    row('', ({ dataSet }) => dataSet.name),
    row('scored', ({ ours }) => ours.blend.n.toLocaleString('en')),
    ...Object.entries(BASELINES).map(([name, title]) => row(title, ({ ours }) => errorText(ours.sgd.baselines[name]))),
    ...PEER_NAMES.map((peer) =>
      row(`${PEERS[peer]} ${versionOf(peer)}`, ({ peers }) => errorText(peers[peer][0].error)),
    ),
    ...MODELS.map((model) =>
      row(`\`${model}\``, ({ ours }) => `${errorText(ours[model].error)} (${percent(ours[model].coverage)})`),
    ),
    row('`blend` against the best peer', margin),
  ]);
  const settings = table([
    ['data', 'peer', 'settings tried', 'best'],
    ...columns.flatMap(({ dataSet, peers }) =>
      PEER_NAMES.map((peer) => [dataSet.name, PEERS[peer], `${peers[peer].length}`, peers[peer][0].setting]),
    ),
  ]);
  return [
    `Trips: mean absolute error in seconds. Readings: RMSE after row ${UNSCORED_READINGS}. In brackets, the 80% interval's coverage.`,
    scores,
    'Our models have their default settings. Each peer has its best setting for each column, chosen in hindsight.',
    settings,
  ].join('\n\n');
}
