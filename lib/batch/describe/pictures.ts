import type { Zone } from '../../../schemas/reference.ts';
import { sqlName } from '../../input/tables/sql-text.ts';
import type { EnrichedTable } from '../table/enriched-table.ts';
import { type Description, numericTerms } from './describe-table.ts';
import { type Flows, findFlows, type TripGrid, weekGrid } from './flows.ts';
import { type Grouping, groupBy } from './groupings.ts';
import { type Histogram, histogram } from './histograms.ts';
import { type Measure, tripMeasures } from './measures.ts';
import { findPlaces, type Places } from './places.ts';
import { type Relation, relate } from './relations.ts';
import type { ColumnSummary } from './summaries.ts';
import type { Term } from './terms.ts';

export interface TripPictures {
  readonly shapes: readonly Zone[];
  readonly places: Places;
  readonly flows: Flows | null;
  readonly week: TripGrid;
}

export interface TargetPictures {
  readonly name: string;
  readonly relations: readonly Relation[];
  /** The target's mean by each column of text. */
  readonly byCategory: readonly Grouping[];
}

/** What the page shows beyond the description. */
export interface Pictures {
  readonly trips: TripPictures | null;
  readonly target: TargetPictures | null;
  readonly distributions: readonly Histogram[];
}

interface PictureOptions {
  readonly target: string | null;
  readonly means?: readonly string[];
  readonly miles: boolean;
}

/** Of each kind: a page of a thousand charts is of no use. */
export const MAX_CHARTS = 60;

export async function gatherPictures(
  table: EnrichedTable,
  { columns }: Description,
  options: PictureOptions,
): Promise<Pictures> {
  const terms = (shown: (column: ColumnSummary) => boolean): Term[] =>
    columns
      .filter(shown)
      .slice(0, MAX_CHARTS)
      .map(({ name }) => ({ label: name, sql: sqlName(name) }));
  const numbers = terms(({ kind, min, max }) => kind === 'number' && min !== max);
  const texts = terms(
    ({ kind, distinct, count }) => kind === 'text' && distinct !== null && distinct > 1 && distinct < count / 2,
  );
  const distributions: Histogram[] = [];
  for (const term of terms(needsHistogram)) distributions.push(await histogram(table, term));
  return {
    trips: table.trips && table.count > 0 ? await tripPictures(table, options) : null,
    target: options.target === null ? null : await targetPictures(table, options.target, numbers, texts),
    distributions,
  };
}

/** Codes are shown as categories, and the enriched coordinates on the map. */
function needsHistogram({ name, kind, source, count, categories }: ColumnSummary): boolean {
  return kind === 'number' && count > 0 && categories === null && !(source === 'enriched' && name.endsWith('itude'));
}

async function tripPictures(table: EnrichedTable, { means, miles }: PictureOptions): Promise<TripPictures> {
  const measures = tripMeasures(table, await numericTerms(table, '--mean', means), miles);
  const allBut = (left: Measure['kind']): Measure[] => measures.filter(({ kind }) => kind !== left);
  const places = await findPlaces(table);
  const flows = await findFlows(table, places, allBut('fare'));
  return { shapes: table.reference.zones, places, flows, week: await weekGrid(table, allBut('distance')) };
}

async function targetPictures(
  table: EnrichedTable,
  name: string,
  numbers: readonly Term[],
  texts: readonly Term[],
): Promise<TargetPictures> {
  const [target] = await numericTerms(table, '--target', [table.column(name).name]);
  const relations: Relation[] = [];
  const byCategory: Grouping[] = [];
  for (const term of numbers) if (term.sql !== target.sql) relations.push(await relate(table, term, target));
  for (const term of texts) byCategory.push(await groupBy(table, [term], [target]));
  return { name: target.label, relations, byCategory };
}
