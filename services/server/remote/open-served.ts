import { unlessDenied } from '../../../lib/stream/kafka/rights.ts';
import {
  NoSuchPipeline,
  openPipeline,
  type Pipeline,
  type PipelineOptions,
} from '../../../lib/stream/topics/pipeline.ts';
import { SERVED_ROLES } from '../../../lib/stream/topics/service-rights.ts';

/**
 * A server only reads. Services start in any order, so it creates a pipeline that is missing if its user may. Null if
 * it has to wait for someone else to do that.
 */
export async function openServed(options: PipelineOptions, signal: AbortSignal): Promise<Pipeline | null> {
  try {
    return await openPipeline(options, { create: false, needs: SERVED_ROLES, signal });
  } catch (error) {
    if (!(error instanceof NoSuchPipeline)) throw error;
    return unlessDenied(openPipeline(options, { create: true, signal }));
  }
}
