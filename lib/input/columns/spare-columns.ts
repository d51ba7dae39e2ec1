import { isPersonal } from '../../core/features/personal-columns.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { listed, quoted } from '../wording.ts';
import { NameMeaning } from './name-meaning.ts';

const MOST_SHOWN = 8;
/** Known only once a trip is over, so that learning from them would give the answer away. */
const CHARGES = /^(fares?|tips?|tolls?|amount|price|cost|fees?|tax|surcharge|extra|payment|rating|speed)$/;
/** Columns that have no name, and what a record says of itself. */
const NO_FEATURE = /^column\d+$|^(meta|metadata|headers?)\./;

/** Of a trip's columns that have no role: those that a model might learn from, the personal ones first. */
export function spareColumns(names: readonly string[]): string[] {
  const others = names.filter((name) => {
    // As a step of a path, `data` is no date.
    const meaning = new NameMeaning(name.replace(/^data\./, ''));
    const isOfTheWay = meaning.has('time', 'duration', 'distance', 'station', 'latitude', 'longitude', 'point');
    const isAfterwards = meaning.side === 'end' || meaning.words.some((word) => CHARGES.test(word));
    return !isPersonal(name) && !isOfTheWay && !isAfterwards && !NO_FEATURE.test(name);
  });
  return [...names.filter(isPersonal), ...others];
}

/** The parts of the note of what was understood that name the user's own columns, and those that could be. */
export function describeOwnColumns(
  features: readonly (Pick<FeatureColumn, 'name'> & Partial<FeatureColumn>)[],
  spare: readonly string[],
): string[] {
  const used = features.map(({ name, kind }) => {
    if (!isPersonal(name)) return quoted(name) + (kind === 'category' ? ' (category)' : '');
    return `${quoted(name)} (personal, ${kind === 'number' ? 'set up as a number and so not hashed' : 'stored as a hash'})`;
  });
  const unused = spare.map((name) => quoted(name) + (isPersonal(name) ? ' (personal)' : ''));
  return [
    ...(used.length > 0 ? [`also ${listed(used)}`] : []),
    ...(unused.length > 0 ? [`--feature or --categorical could add ${listed(unused, MOST_SHOWN)}`] : []),
  ];
}
