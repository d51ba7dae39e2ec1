// TEST_DATA_DIR=FOLDER npm run bench:accuracy -- [WORD…] [--only peers|tripcast] [--model NAME]… [--fresh]
// A word chooses the data sets that have it in their names. `--only tripcast` shows the peers' results that are kept.
import { parseArgs } from 'node:util';
import { accuracyText, type Column, MODELS } from './accuracy-table.ts';
import { availableDataSets, type DataSet } from './data-sets.ts';
import { exportEvents } from './export-events.ts';
import { ownScore } from './own-scores.ts';
import { PEERS, type Peer, trialsOf } from './peer-scores.ts';

const { values, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    model: { type: 'string', multiple: true, default: [...MODELS] },
    fresh: { type: 'boolean', default: false },
  },
});
if (![undefined, 'peers', 'tripcast'].includes(values.only)) throw new Error('--only takes peers or tripcast.');
const models = MODELS.filter((model) => values.model.includes(model));
if (models.length < new Set(values.model).size) throw new Error(`--model takes ${MODELS.join(', ')}.`);
const peerRuns = values.only === 'tripcast' ? 'cached' : values.fresh ? 'fresh' : 'missing';

async function byName<Name extends string, Result>(names: readonly Name[], work: (name: Name) => Promise<Result>) {
  const results = {} as Record<Name, Result>;
  for (const name of names) results[name] = await work(name);
  return results;
}

async function columnOf(dataSet: DataSet): Promise<Column> {
  console.error(dataSet.name);
  const { text, scored } = await exportEvents(dataSet);
  const peers = await byName(Object.keys(PEERS) as Peer[], (peer) => trialsOf(peer, text, peerRuns));
  const ours = await byName(values.only === 'peers' ? [] : models, (model) => ownScore(dataSet, model, scored));
  const counts = new Set([...Object.values(ours), ...Object.values(peers).flat()].map(({ n }) => n));
  if (counts.size > 1) throw new Error(`${dataSet.name}: the sides scored ${[...counts].join(' and ')} examples.`);
  return { dataSet, n: scored.size, ours, peers };
}

const all = await availableDataSets();
const isChosen = ({ name }: DataSet): boolean => words.some((word) => name.toLowerCase().includes(word.toLowerCase()));
const chosen = words.length === 0 ? all : all.filter(isChosen);
if (chosen.length === 0) throw new Error(`The data sets are: ${all.map(({ name }) => name).join('; ')}.`);
const columns: Column[] = [];
for (const dataSet of chosen) columns.push(await columnOf(dataSet));
console.log(accuracyText(columns));
