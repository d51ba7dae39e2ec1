// A pipeline's columns are fixed for life, and its producers' are not. This finds where the two have come apart.
import type { EnrichmentSettings, FeatureColumn } from '../../lib/core/settings/pipeline-settings.ts';
import { listed, quoted } from '../../lib/input/wording.ts';
import type { Attributes, StartEvent, TripFinished } from '../../schemas/events.ts';

export const COLUMN_PROBLEMS = ['ignored', 'missing', 'unreadable'] as const;
export type ColumnProblem = (typeof COLUMN_PROBLEMS)[number];

/** By problem and column: the events that have it. */
export type ColumnProblems = Record<ColumnProblem, Map<string, number>>;

export const noColumnProblems = (): ColumnProblems => ({
  ignored: new Map(),
  missing: new Map(),
  unreadable: new Map(),
});

export const isText = (value: unknown): boolean => typeof value === 'string' && Number.isNaN(Number(value));

export function valuesOf(event: StartEvent | TripFinished): Attributes {
  switch (event.type) {
    case 'TripStarted':
    case 'TripFinished':
      return event.attributes;
    case 'Reading':
      return event.values;
  }
}

export function shownNames(columns: readonly FeatureColumn[]): string {
  return listed(columns.map(({ name, kind }) => quoted(name) + (kind === 'category' ? ' (category)' : '')));
}

export class ColumnWatch {
  readonly #features: readonly FeatureColumn[];
  readonly #known: ReadonlySet<string | null>;

  constructor({ features, target }: EnrichmentSettings) {
    this.#features = features;
    this.#known = new Set([target, ...features.map(({ name }) => name)]);
  }

  /** Adds a live event's problems to `found`. A trip's attributes are opted into, so none of them counts as ignored. */
  inspect(event: StartEvent | TripFinished, found: ColumnProblems): void {
    const values = valuesOf(event);
    const add = (counts: Map<string, number>, name: string) => counts.set(name, (counts.get(name) ?? 0) + 1);
    for (const { name, kind } of this.#features) {
      if (!Object.hasOwn(values, name)) add(found.missing, name);
      else if (kind === 'number' && isText(values[name])) add(found.unreadable, name);
    }
    if (event.type !== 'Reading') return;
    for (const name in values) if (!this.#known.has(name) && values[name] !== null) add(found.ignored, name);
  }
}

export function warningOf(problem: ColumnProblem, name: string): string {
  const column = quoted(name);
  switch (problem) {
    case 'ignored':
      return (
        `Readings have the column ${column}, which the pipeline was set up without and ignores. To learn from it, ` +
        'start another pipeline with --name and name it with --feature; --from-model keeps what was learned.'
      );
    case 'missing':
      return `Events lack the pipeline's column ${column}, which is taken as missing. Check its name in the producer.`;
    case 'unreadable':
      return (
        `Events have text in ${column}, which the pipeline takes as a number, and so as missing. ` +
        'If it is a category, start another pipeline with --name and name it with --categorical.'
      );
  }
}
