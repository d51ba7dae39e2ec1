import { isDeepStrictEqual } from 'node:util';
import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { Enricher } from '../../../lib/core/enrichment/enricher.ts';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { areOtherTopics } from '../../../lib/stream/topics/topic-ids.ts';
import type { Reference } from '../../../schemas/reference.ts';
import type { ServerSource } from '../server-source.ts';

/** A pipeline that runs elsewhere, as far as Redis and Kafka have told of it. What it has, it keeps through outages. */
export class RemotePipeline implements ServerSource {
  readonly name: string;
  /** These three are set by a process that also replays. Elsewhere a simulated city is known by its stations. */
  label = '';
  simulated = false;
  progress: number | null = null;
  settings: PipelineSettings | null = null;
  serving: ServerSource['serving'] = null;
  lag: ServerSource['lag'] = null;
  /** Kafka's ids of the topics as they are now, or null until it has told; and as the serving version's trainer saw them. */
  private topicIds: readonly string[] | null = null;
  private servingTopicIds: readonly string[] = [];
  private building: Enricher | null = null;
  private early: Partial<Reference>[] = [];
  private referenceRead = false;
  private readonly troubles = new Map<string, string>();

  constructor(name: string) {
    this.name = name;
  }

  /** Null until all stations and routes are read: with only some, its answers would differ from the topic's. */
  get enricher(): Enricher | null {
    return this.referenceRead ? this.building : null;
  }

  get problems(): string[] {
    return [...this.troubles.values()];
  }

  /** What an earlier release stored in Redis lacks the settings that were added since. */
  adopt(stored: PipelineSettings): PipelineSettings {
    const settings = { ...DEFAULT_SETTINGS, ...stored };
    if (this.settings === null) {
      this.settings = settings;
      this.building = new Enricher(settings);
      for (const reference of this.early.splice(0)) this.building.add(reference);
    } else if (!isDeepStrictEqual(settings, this.settings)) {
      throw new TripcastError('state', `The pipeline "${this.name}" was made anew with other settings. Start again.`);
    }
    return this.settings;
  }

  /** Whether a version that was trained on these topics is this pipeline's, and not that of an earlier one of its name. */
  owns(topicIds: readonly string[]): boolean {
    return topicIds.length === 0 || (this.topicIds !== null && !areOtherTopics(this.topicIds, topicIds));
  }

  serve(serving: ServerSource['serving'], topicIds: readonly string[]): void {
    this.serving = serving;
    this.servingTopicIds = topicIds;
  }

  seeTopics(topicIds: readonly string[]): void {
    this.topicIds = topicIds;
    if (!this.owns(this.servingTopicIds)) this.serve(null, []);
  }

  addReference(reference: Partial<Reference>): void {
    if (this.building) this.building.add(reference);
    else this.early.push(reference);
  }

  referenceCaughtUp(): void {
    this.referenceRead = true;
  }

  /** Null clears it. */
  setProblem(subject: string, problem: string | null): void {
    if (problem === null) this.troubles.delete(subject);
    else this.troubles.set(subject, problem);
  }
}
