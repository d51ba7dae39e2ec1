import { TripcastError } from '../../../lib/base/errors/tripcast-error.ts';
import { loadPredictor } from '../../../lib/core/models/load-predictor.ts';
import type { RedisModelStore } from '../../../lib/stream/model-store/redis/redis-model-store.ts';
import { KEPT_EVALUATIONS, type Monitor } from '../monitor/monitor.ts';
import { type Following, troubleListener } from './following.ts';

/** Keeps the serving version and the model's history as Redis has them, until the signal. */
export async function followModelStore(modelStore: RedisModelStore, following: Following): Promise<void> {
  const { pipeline, monitor, signal } = following;
  const onTrouble = troubleListener(following, 'Redis', 'predictions come from the last version seen');
  const history = new HistoryCopy(modelStore, monitor);
  await modelStore.follow({
    signal,
    onTrouble,
    accepts: ({ topicIds }) => pipeline.owns(topicIds),
    async onUpdate({ status, serving: { info, parameters } }) {
      const settings = pipeline.adopt(status.settings);
      if (info !== pipeline.serving?.info) {
        pipeline.serve({ info, predictor: loadPredictor(settings, parameters) }, status.topicIds);
      }
      // An outage here is reported by `follow`, and the next change makes up for it.
      await history.catchUp(status.noticesRevision).catch((error) => {
        if (!(error instanceof TripcastError)) throw error;
      });
    },
  });
}

/** Hands the monitor each version, evaluation and notice once. */
class HistoryCopy {
  private version = -1;
  private evaluation = -1;
  private noticesRevision = '';
  private notices = new Set<string>();
  private readonly modelStore: RedisModelStore;
  private readonly monitor: Monitor;

  constructor(modelStore: RedisModelStore, monitor: Monitor) {
    this.modelStore = modelStore;
    this.monitor = monitor;
  }

  async catchUp(noticesRevision: string): Promise<void> {
    const { modelStore, monitor } = this;
    const [versions, evaluations, notices] = await Promise.all([
      modelStore.versions(this.version),
      modelStore.evaluations(this.evaluation, KEPT_EVALUATIONS),
      noticesRevision === this.noticesRevision ? [] : modelStore.notices(),
    ]);
    for (const info of versions) monitor.versioned(info);
    for (const evaluation of evaluations) monitor.evaluated(evaluation);
    for (const notice of notices) if (!this.notices.has(JSON.stringify(notice))) monitor.noticed(notice);
    this.version = versions.at(-1)?.version ?? this.version;
    this.evaluation = evaluations.at(-1)?.number ?? this.evaluation;
    this.noticesRevision = noticesRevision;
    if (notices.length > 0) this.notices = new Set(notices.map((notice) => JSON.stringify(notice)));
  }
}
