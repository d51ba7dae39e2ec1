import type { Attributes } from '../../../schemas/events.ts';
import { splitNames } from '../../base/text/split-names.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { inputError } from '../input-error.ts';
import { columnHint, columnNamed, nameKey, type RawTable } from '../tables/raw-table.ts';
import { isMissing } from '../values/missing.ts';
import { checkedNumberSql, holdsNumbers } from '../values/numbers.ts';
import { quoted } from '../wording.ts';
import type { Dictionary } from './dictionary.ts';

const NO_ATTRIBUTES: Attributes = Object.freeze({});

/** The kinds of the named columns, by the first file that has values for each. */
export function namedFeatures(
  tables: readonly RawTable[],
  names: readonly string[],
  categorical: readonly string[] = [],
): FeatureColumn[] {
  const isName = (text: string): boolean => tables.some((table) => columnNamed(table, text));
  const [features, categories] = [splitNames(names, isName), splitNames(categorical, isName)];
  const among = (some: readonly string[], name: string): boolean =>
    some.some((each) => nameKey(each) === nameKey(name));
  return [...features, ...categories.filter((name) => !among(features, name))].map((name) => {
    const flag = among(categories, name) ? '--categorical' : '--feature';
    const columns = tables.flatMap((table) => columnNamed(table, name) ?? []);
    if (columns.length === 0) {
      throw inputError(
        tables[0].name,
        `there is no column ${quoted(name)} for ${flag}. ${columnHint(tables[0], name)}`,
      );
    }
    const filled = columns.find(({ sample }) => sample.length > 0) ?? columns[0];
    return { name, kind: holdsNumbers(filled) && !among(categories, name) ? 'number' : 'category' };
  });
}

/** SQL for the features of each kind. One that the table lacks is NULL. */
export function featuresSql(
  table: RawTable,
  features: readonly FeatureColumn[],
): { numbers: string[]; words: string[] } {
  const columnsOf = (wanted: FeatureColumn['kind']) =>
    features.filter(({ kind }) => kind === wanted).map(({ name }) => columnNamed(table, name));
  return {
    numbers: columnsOf('number').map((column) => (column ? checkedNumberSql(table, column) : 'NULL')),
    words: columnsOf('category').map((column) => column?.text ?? 'NULL::VARCHAR'),
  };
}

/** Reads the features back from a record in which they begin at the given places. */
export function featureDecoder(
  features: readonly FeatureColumn[],
  dictionary: Dictionary,
  firstNumber: number,
  firstWord: number,
): (records: Float64Array, at: number) => Attributes {
  if (features.length === 0) return () => NO_ATTRIBUTES;
  const next = { number: firstNumber, category: firstWord };
  const slots = features.map(({ name, kind }) => ({ name, kind, place: next[kind]++ }));
  const blank: Attributes = Object.fromEntries(features.map(({ name }) => [name, null]));
  const categories = dictionary.texts.map((text) => (text === null || isMissing(text) ? null : text));
  return (records, at) => {
    const values = { ...blank };
    for (const { name, kind, place } of slots) {
      const value = records[at + place];
      values[name] = kind === 'category' ? categories[value] : Number.isFinite(value) ? value : null;
    }
    return values;
  };
}
