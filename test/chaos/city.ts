import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_SETTINGS } from '../../lib/core/settings/pipeline-settings.ts';
import { readModelFile } from '../../lib/stream/model-store/model-file.ts';
import { tripcastJson } from '../support/tripcast-process.ts';

const PARSERS = { id: String, time: Date.parse, origin: String, destination: String };

const startOf = (row) => Date.parse(`${row.slice(0, row.indexOf(','))}Z`);

const cities = new Map();

/**
 * A simulated city's trips in one file for each round, and what an undisturbed backtest makes of those files.
 * Runs that want the same city share the first one's files.
 */
export function prepareCity(folder, wanted) {
  const key = JSON.stringify(wanted);
  if (!cities.has(key)) cities.set(key, writeCity(folder, wanted));
  return cities.get(key);
}

async function writeCity(folder, { seed, trips, rounds, cityFlags }) {
  const { files } = await tripcastJson(['simulate', '--out', folder, '--seed', seed, '--trips', trips]);
  const [header, ...rows] = readFileSync(files.trips, 'utf8').trimEnd().split('\n');
  const parts = splitByTime(rows, rounds).map((part, i) => {
    const file = join(folder, `round-${String(i + 1).padStart(3, '0')}.csv`);
    writeFileSync(file, `${[header, ...part].join('\n')}\n`);
    return { file, firstStart: startOf(part[0]), lastStart: startOf(part.at(-1)) };
  });
  const referenceFlags = ['--stations', files.stations, '--routes', files.routes];
  return { parts, referenceFlags, expected: await backtest(folder, parts, [...referenceFlags, ...cityFlags]) };
}

/** Trips that start in the same second stay together. */
function splitByTime(rows, count) {
  const cuts = Array.from({ length: count + 1 }, (_, i) => {
    let cut = Math.round((i * rows.length) / count);
    while (cut > 0 && cut < rows.length && startOf(rows[cut]) === startOf(rows[cut - 1])) cut++;
    return cut;
  });
  return cuts.slice(1).map((cut, i) => rows.slice(cuts[i], cut));
}

async function backtest(folder, parts, flags) {
  const [table, model] = [join(folder, 'backtest.csv'), join(folder, 'backtest.model')];
  const outputs = ['--predictions', table, '--save-model', model];
  await tripcastJson(['backtest', ...parts.map(({ file }) => file), ...flags, ...outputs]);
  const [names, ...rows] = readFileSync(table, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const predictions = rows.map((cells) =>
    Object.fromEntries(names.map((name, i) => [name, (PARSERS[name] ?? Number)(cells[i])])),
  );
  const { minDurationSeconds, maxDurationSeconds } = DEFAULT_SETTINGS;
  const outcomes = predictions.filter(({ actual }) => actual >= minDurationSeconds && actual <= maxDurationSeconds);
  const { info, parameters } = await readModelFile(model);
  return { predictions, outcomes, lastVersion: { info, parameters } };
}
