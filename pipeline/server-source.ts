import { basename } from 'node:path';
import type { ServerSource } from '../services/server/server-source.ts';
import type { TrainerSummary } from '../services/trainer/core/trainer.ts';
import type { EmbeddedPipeline } from './embedded-pipeline.ts';
import type { Job } from './job.ts';

/** An embedded pipeline, as the dashboard and the HTTP routes see it. */
export function serverSourceOf(
  name: string,
  job: Job,
  pipeline: Pick<EmbeddedPipeline, 'enricher'> & {
    readonly trainer: Pick<ServerSource, 'serving'> & { summary(): TrainerSummary };
  },
  progress: () => number,
): ServerSource {
  return {
    name,
    label: labelOf(job),
    simulated: job.simulated,
    settings: job.settings,
    enricher: pipeline.enricher,
    get serving() {
      return pipeline.trainer.serving;
    },
    get segments() {
      return pipeline.trainer.summary().scores.segments;
    },
    get progress() {
      return progress();
    },
  };
}

export function labelOf({ history: { sources } }: Job): string {
  return sources.length > 3 ? `${sources.length} files` : sources.map((source) => basename(source.name)).join(', ');
}
