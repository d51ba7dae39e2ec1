import type { TableOptions } from '../../lib/batch/table/enriched-table.ts';
import type { Derivation } from '../../lib/batch/table/shape-query.ts';
import { inputOptionsOf, inputSettings } from './input.ts';
import { number, parsed, repeated, text, type Values } from './setting.ts';

// A table has all of its files' columns, so there is none to opt into.
const { feature: _, categorical: __, series: ___, ...readingSettings } = inputSettings;

export const tableSettings = {
  files: repeated(text('FILE', 'the input, where the command line names none')),
  ...readingSettings,
  derive: repeated(parsed('NAME=SQL', 'add a column, as in "minutes=duration / 60"', parseDerivation)),
  where: repeated(text('SQL', 'keep the rows for which this is true')),
  minPairTrips: number('N', 'then keep the origin and destination pairs with this many trips', { min: 0, whole: true }),
  writeTable: parsed('FILE', 'write the enriched table as .parquet, .csv, .csv.gz or .jsonl', parseTablePath),
};

export function tableOptionsOf(values: Partial<Values<typeof tableSettings>>): TableOptions {
  return {
    ...inputOptionsOf(values),
    derived: values.derive,
    filters: values.where,
    minPairTrips: values.minPairTrips,
  };
}

function parseDerivation(written: string): Derivation {
  const match = /^\s*"?([^="<>!()]+?)"?\s*=\s*(\S.*)$/s.exec(written);
  if (match === null) throw new Error('NAME=SQL, such as "minutes=duration / 60"');
  return { name: match[1], expression: match[2] };
}

function parseTablePath(path: string): string {
  if (!/\.(parquet|(csv|jsonl|ndjson)(\.gz)?)$/i.test(path))
    throw new Error('a file name that ends in .parquet, .csv, .csv.gz or .jsonl');
  return path;
}
