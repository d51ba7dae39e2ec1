// TEST_DATA_DIR=FOLDER npm run bench:accuracy -- [--fresh]
import { parseArgs } from 'node:util';
import { accuracyText, type Column, MODELS } from './accuracy-table.ts';
import { availableDataSets, type DataSet } from './data-sets.ts';
import { exportEvents } from './export-events.ts';
import { ownScore } from './own-scores.ts';
import { PEERS, type Peer, trialsOf } from './peer-scores.ts';

const { values } = parseArgs({ options: { fresh: { type: 'boolean', default: false } } });

async function byName<Name extends string, Result>(names: readonly Name[], work: (name: Name) => Promise<Result>) {
  const results = {} as Record<Name, Result>;
  for (const name of names) results[name] = await work(name);
  return results;
}

async function columnOf(dataSet: DataSet): Promise<Column> {
  console.error(dataSet.name);
  const events = await exportEvents(dataSet);
  const peers = await byName(Object.keys(PEERS) as Peer[], (peer) => trialsOf(peer, events, values));
  const ours = await byName(MODELS, (model) => ownScore(dataSet, model));
  const counts = new Set([...Object.values(ours), ...Object.values(peers).flat()].map(({ n }) => n));
  if (counts.size > 1) throw new Error(`${dataSet.name}: the sides scored ${[...counts].join(' and ')} examples.`);
  return { dataSet, ours, peers };
}

const columns: Column[] = [];
for (const dataSet of await availableDataSets()) columns.push(await columnOf(dataSet));
console.log(accuracyText(columns));
