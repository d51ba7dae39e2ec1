import type { PipelineEvent } from '../../../schemas/events.ts';
import { personalAttributesOf, withPersonalHashed } from '../../core/features/personal-columns.ts';
import type { FeatureColumn } from '../../core/settings/pipeline-settings.ts';
import { unlessDenied } from '../kafka/rights.ts';
import type { Pipeline } from './pipeline.ts';
import { readSettings } from './stored-settings.ts';

/** Hashes the personal attributes of a program's events. It reads the pipeline's columns once an event has any. */
export class PersonalHashing {
  readonly #pipeline: Pipeline;
  readonly #warn: (message: string) => void;
  /** Undefined until they are fixed, and null if they may not be read. */
  #columns: readonly FeatureColumn[] | null | undefined;

  constructor(pipeline: Pipeline, warn: (message: string) => void) {
    this.#pipeline = pipeline;
    this.#warn = warn;
  }

  async of(events: readonly PipelineEvent[]): Promise<readonly PipelineEvent[]> {
    if (!events.some((event) => personalAttributesOf(event).length > 0)) return events;
    if (this.#columns === undefined) await this.#readColumns();
    return events.map((event) => withPersonalHashed(event, this.#columns === null ? numbersIn(event) : this.#columns));
  }

  async #readColumns(): Promise<void> {
    const stored = await unlessDenied(readSettings(this.#pipeline));
    this.#columns = stored === null ? null : stored.features;
    if (stored !== null) return;
    const fix = `Allow this user to Read ${this.#pipeline.topics.settings}.`;
    this.#warn(
      `Personal attributes that are numbers are sent unhashed, as the pipeline may take them as numbers. ${fix}`,
    );
  }
}

function numbersIn(event: PipelineEvent): FeatureColumn[] {
  const attributes = Object.entries('attributes' in event ? event.attributes : {});
  return attributes.flatMap(([name, value]) => (Number.isNaN(Number(value)) ? [] : [{ name, kind: 'number' }]));
}
