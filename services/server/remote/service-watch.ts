import { STALL_SECONDS } from '../../../lib/stream/observability/health.ts';
import { standingOf } from '../../../lib/stream/topics/lag.ts';
import type { Pipeline } from '../../../lib/stream/topics/pipeline.ts';
import type { RemotePipeline } from './remote-pipeline.ts';

/** Each call puts the other services' trouble on the dashboard, as their consumer groups show it, and gives their lag. */
export function serviceWatch(log: Pipeline, pipeline: RemotePipeline) {
  const lastProgress = new Map<string, { done: number; atMs: number }>();
  return async (nowMs: number): Promise<Record<string, number>> => {
    const lags: Record<string, number> = {};
    for (const service of ['enricher', 'trainer'] as const) {
      const { lag, done, notes } = await standingOf(log, service);
      const last = lastProgress.get(service);
      const atMs = lag > 0 && last?.done === done ? last.atMs : nowMs;
      lastProgress.set(service, { done, atMs });
      const stalled =
        nowMs - atMs > 1000 * STALL_SECONDS ? ['Input waits for it, and it has taken none for over a minute.'] : [];
      const trouble = [...stalled, ...notes].join(' ');
      pipeline.setProblem(service, trouble ? `The ${service}: ${trouble}` : null);
      lags[service] = lag;
    }
    return lags;
  };
}
