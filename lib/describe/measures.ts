import { sqlName } from '../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import type { Term } from './terms.ts';

/** A figure of a group of trips, for a heat map. */
export interface Measure {
  readonly title: string;
  readonly about: string;
  /** SQL over a group. */
  readonly aggregate: string;
  readonly isShare?: boolean;
}

export interface TripMeasures {
  readonly distance: Measure;
  readonly pace: Measure;
  /** Only where the files have fares. */
  readonly tip: Measure | null;
  readonly farePerMinute: Measure | null;
  readonly asked: readonly Measure[];
}

const METRES_PER_MILE = 1609.344;

/** The page keeps every trip, so rates are geometric means: one trip that lasts for days barely moves them. */
export function tripMeasures(table: EnrichedTable, asked: readonly Term[], inMiles: boolean): TripMeasures {
  const named = (pattern: RegExp): string | undefined =>
    table.schema
      .filter(({ name, kind }) => kind === 'number' && pattern.test(name))
      .map(({ name }) => sqlName(name))[0];
  const [fare, tip] = [named(/^fare(.?(amount|amt))?$/i), named(/^tips?(.?(amount|amt))?$/i)];
  // A taximeter's distance, which New York and Chicago publish in miles.
  const metered = fare && named(/^trip.?(distance|miles)$/i);
  const unit = metered || inMiles ? 'mile' : 'kilometre';
  const distance = metered ?? `(geodesic_m / ${unit === 'mile' ? METRES_PER_MILE : 1000})`;
  const measured = metered ? 'by the meter' : 'in a straight line';
  const rate = (amount: string, per: string): string =>
    `exp(avg(CASE WHEN ${amount} > 0 AND ${per} > 0 THEN ln(${amount}) - ln(${per}) END))`;
  return {
    distance: { title: 'Distance', about: `Mean ${unit}s, ${measured}`, aggregate: `avg(${distance})` },
    pace: {
      title: `Minutes per ${unit}`,
      about: `Geometric mean, with distance ${measured}`,
      aggregate: rate('duration / 60', distance),
    },
    tip:
      fare && tip
        ? {
            title: 'Tip share',
            about: 'Tips as a share of fares',
            aggregate: `sum(${tip}) FILTER (${fare} > 0) / sum(${fare}) FILTER (${fare} > 0)`,
            isShare: true,
          }
        : null,
    farePerMinute: fare
      ? { title: 'Fare per minute', about: 'Geometric mean', aggregate: rate(fare, 'duration / 60') }
      : null,
    asked: asked.map(({ label, sql }) => ({ title: label, about: 'Mean', aggregate: `avg(${sql})` })),
  };
}
