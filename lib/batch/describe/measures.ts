import { sqlName } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import type { Term } from './terms.ts';

/** A figure of a group of trips, for a heat map. */
export interface Measure {
  readonly kind: 'distance' | 'pace' | 'tip' | 'fare' | 'asked';
  readonly title: string;
  readonly about: string;
  /** SQL over a group. */
  readonly aggregate: string;
}

const METRES_PER_MILE = 1609.344;

/** Distance and pace, tips and fares where the files have them, and the means that were asked for. */
export function tripMeasures({ schema }: EnrichedTable, asked: readonly Term[], inMiles: boolean): Measure[] {
  const named = (pattern: RegExp): string | undefined => {
    const column = schema.find(({ name, kind }) => kind === 'number' && pattern.test(name));
    return column && sqlName(column.name);
  };
  const [fare, tip] = [named(/^fare(.?(amount|amt))?$/i), named(/^tips?(.?(amount|amt))?$/i)];
  // New York and Chicago publish it in miles.
  const metered = fare && named(/^trip.?(distance|miles)$/i);
  const unit = metered || inMiles ? 'mile' : 'kilometre';
  const distance = metered ?? `(geodesic_m / ${unit === 'mile' ? METRES_PER_MILE : 1000})`;
  const along = metered ? 'on the taximeter' : 'in a straight line';

  const measures: Measure[] = [];
  const add = (kind: Measure['kind'], title: string, about: string, aggregate: string): void => {
    measures.push({ kind, title, about, aggregate });
  };
  add('distance', 'Distance', `Mean ${unit}s ${along}`, `avg(${distance})`);
  add('pace', `Minutes per ${unit}`, `Geometric mean, for ${unit}s ${along}`, rate('duration / 60', distance));
  if (fare) add('fare', 'Fare per minute', 'Geometric mean', rate(fare, 'duration / 60'));
  if (fare && tip) {
    const paid = (amount: string): string => `sum(${amount}) FILTER (${fare} > 0)`;
    add('tip', 'Tip share', 'Tips as a share of fares', `${paid(tip)} / ${paid(fare)}`);
  }
  for (const { label, sql } of asked) add('asked', label, 'Mean', `avg(${sql})`);
  return measures;
}

/** The page keeps every trip, so a rate is a geometric mean: one trip that lasts for days barely moves it. */
function rate(amount: string, per: string): string {
  return `exp(avg(CASE WHEN ${amount} > 0 AND ${per} > 0 THEN ln(${amount}) - ln(${per}) END))`;
}
