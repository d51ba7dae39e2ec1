import type { Predictor } from '../../../lib/core/models/model.ts';
import type { PipelineSettings } from '../../../lib/core/settings/pipeline-settings.ts';
import { offsetsOf } from '../../../lib/stream/kafka/offsets.ts';
import { readRange } from '../../../lib/stream/kafka/read-log.ts';
import type { OutgoingRecord } from '../../../lib/stream/kafka/records.ts';
import { ModelStoreContent } from '../../../lib/stream/model-store/model-store-content.ts';
import { worthNotingWhenBehind, worthStoring } from '../../../lib/stream/model-store/retention.ts';
import { VersionEncoder } from '../../../lib/stream/model-store/version-encoder.ts';
import { decodeOwn, type Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { Codec } from '../../../schemas/codec.ts';
import type { Evaluation, Notice, VersionInfo } from '../../../schemas/results.ts';
import type { VersionManifest, VersionPart } from '../../../schemas/versions.ts';

/** Records for the versions topic, and what to do to the content once they are committed. */
export interface Staged {
  readonly records: readonly OutgoingRecord[];
  apply(): void;
}

/** The compacted versions topic: Kafka's own copy of all that Redis holds. Keys are `KIND/ID`. */
export class VersionLog {
  /** Null until `open`. */
  content: ModelStoreContent | null = null;
  /** Set while so much input waits that today's versions would be thinned away before anyone could use them. */
  isFarBehind = false;
  readonly #pipeline: Pipeline;
  readonly #encoder = new VersionEncoder();
  /** The evaluations and notices on the topic, by key; until `open`, the versions too. */
  readonly #held = new Map<string, unknown>();
  #tombstones: string[] = [];
  #notices = 0;
  #noted: VersionInfo | undefined;
  /** The newest version, if it was passed over. Its predictor holds until the next one. */
  #passed: { info: VersionInfo; predictor: Pick<Predictor, 'parameters'> } | null = null;

  private constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  static async read(pipeline: Pipeline): Promise<VersionLog> {
    const { cluster, topics, codecs } = pipeline;
    const log = new VersionLog(pipeline);
    const byKind: Record<string, Codec<unknown>> = { evaluation: codecs.evaluations, notice: codecs.notices };
    const [end] = await offsetsOf(cluster, [{ topic: topics.versions, partition: 0 }], 'end');
    for await (const records of readRange(cluster, { ...end, offset: 0 }, end.offset)) {
      for (const record of records) {
        const key = String(record.key);
        const [kind, id] = key.split('/');
        if (kind === 'notice') log.#notices = Math.max(log.#notices, Number(id));
        if (record.value === null) log.#held.delete(key);
        else log.#held.set(key, decodeOwn(byKind[kind] ?? codecs.versions, topics.versions, record));
      }
    }
    return log;
  }

  /** Whether Kafka had a version when the log was read. Ask before `open`. */
  get hadVersion(): boolean {
    return [...this.#held.keys()].some((key) => key.startsWith('manifest/'));
  }

  /** `now` is what the recovered trainer serves; a new pipeline has none. */
  open(settings: PipelineSettings, now: { serving: number | null; pinned: boolean }): ModelStoreContent {
    const keysOf = (kind: string): string[] => [...this.#held.keys()].filter((key) => key.startsWith(`${kind}/`));
    const all = <Value>(kind: string): Value[] => keysOf(kind).map((key) => this.#held.get(key) as Value);
    this.content = new ModelStoreContent(settings, {
      manifests: all<VersionManifest>('manifest'),
      parts: all<VersionPart>('part'),
      evaluations: all<Evaluation>('evaluation'),
      notices: all<Notice>('notice'),
      ...now,
    });
    for (const key of [...keysOf('manifest'), ...keysOf('part')]) this.#held.delete(key);
    return this.content;
  }

  /** Finding what has changed in each version would slow a replay of a large history by a quarter. */
  noteVersion(info: VersionInfo, predictor: Pick<Predictor, 'parameters'>): void {
    // Refused trees leave the newest version as it is, and it may go on serving.
    if (info.status === 'refused' && info.trial !== null) this.#notePassed();
    this.#passed = { info, predictor };
    if (!this.isFarBehind || worthNotingWhenBehind(info, this.#noted)) this.#notePassed();
  }

  /** Of the versions noted since the last call, those that are worth storing. */
  stageVersions(): Staged[] {
    const { versions } = this.#pipeline.codecs;
    this.#notePassed();
    return this.#encoder.take(worthStoring).map((encoded) => ({
      records: [
        ...encoded.newParts.map((part) => ({ key: `part/${part.id}`, value: versions.encode(part) })),
        { key: `manifest/${encoded.manifest.info.version}`, value: versions.encode(encoded.manifest) },
      ],
      apply: () => {
        const evicted = this.content?.addVersion(encoded);
        for (const version of evicted?.versions ?? []) this.#tombstones.push(`manifest/${version}`);
        for (const id of evicted?.parts ?? []) this.#tombstones.push(`part/${id}`);
      },
    }));
  }

  stageEvaluation(evaluation: Evaluation): Staged {
    const value = this.#pipeline.codecs.evaluations.encode(evaluation);
    return this.#stage(`evaluation/${evaluation.number}`, value, evaluation, () =>
      this.content?.addEvaluation(evaluation),
    );
  }

  stageNotice(notice: Notice): Staged {
    const value = this.#pipeline.codecs.notices.encode(notice);
    return this.#stage(`notice/${++this.#notices}`, value, notice, () => this.content?.addNotice(notice));
  }

  /** For what the content has dropped. If these are never committed, the next trainer drops the same again. */
  takeTombstones(): OutgoingRecord[] {
    return this.#tombstones.splice(0).map((key) => ({ key, value: null }));
  }

  #notePassed(): void {
    if (this.#passed === null) return;
    this.#noted = this.#passed.info;
    this.#encoder.note(this.#noted, this.#passed.predictor.parameters);
    this.#passed = null;
  }

  #stage(key: string, value: Buffer, item: unknown, add: () => void): Staged {
    const apply = (): void => {
      add();
      this.#held.set(key, item);
      const kept = new Set<unknown>([...(this.content?.evaluations ?? []), ...(this.content?.notices ?? [])]);
      for (const [heldKey, held] of this.#held) {
        if (!kept.has(held) && this.#held.delete(heldKey)) this.#tombstones.push(heldKey);
      }
    };
    return { records: [{ key, value }], apply };
  }
}
