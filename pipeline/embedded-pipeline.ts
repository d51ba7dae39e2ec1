import { Enricher } from '../lib/core/enrichment/enricher.ts';
import type { PipelineEvent } from '../schemas/events.ts';
import { Trainer } from '../services/trainer/core/trainer.ts';
import type { TrainerListener } from '../services/trainer/core/trainer-listener.ts';
import type { Job } from './job.ts';

/** The cores that the Kafka services wrap, called one after the other. */
export class EmbeddedPipeline {
  readonly enricher: Enricher;
  readonly trainer: Trainer;

  constructor({ settings, reference, from }: Pick<Job, 'settings' | 'reference' | 'from'>, listener: TrainerListener) {
    this.enricher = new Enricher(settings, reference);
    this.trainer = new Trainer(settings, listener, { from, enricher: this.enricher });
  }

  async feed(events: readonly PipelineEvent[]): Promise<void> {
    for (const items of this.enricher.inSlices(events)) {
      for (let next = 0; next < items.length; ) {
        next = this.trainer.acceptAll(items, next);
        await this.trainer.blocked;
      }
    }
  }
}
