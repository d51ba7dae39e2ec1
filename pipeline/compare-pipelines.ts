import { type CompareOptions, type Comparison, compareFiles } from '../lib/batch/compare/compare-files.ts';
import { ScratchSpace } from '../lib/input/files/scratch-space.ts';
import { offsetsOf, partitionsOf } from '../lib/stream/kafka/offsets.ts';
import { readRange } from '../lib/stream/kafka/read-log.ts';
import { awaitPipeline } from '../lib/stream/topics/await-pipeline.ts';
import type { Pipeline, PipelineOptions } from '../lib/stream/topics/pipeline.ts';
import { PredictionsFile } from './predictions-file.ts';

/** Compares the scored outcomes that two pipelines' topics hold now. It only reads. */
export async function comparePipelines(
  pipelines: readonly [PipelineOptions, PipelineOptions],
  options: CompareOptions & { readonly signal: AbortSignal },
): Promise<Comparison> {
  const scratch = new ScratchSpace(options);
  const paths = [scratch.newPath(), scratch.newPath()] as const;
  try {
    for (const [side, each] of pipelines.entries()) {
      const pipeline = await awaitPipeline(each, {
        needs: ['outcomes'],
        signal: options.signal,
        patienceMs: 0,
        onWaiting() {},
      });
      await saveOutcomes(pipeline, paths[side], options.signal).finally(() => pipeline.close());
    }
    // Each pipeline has already applied its own limits.
    return await compareFiles(paths, {
      ...options,
      minDurationSeconds: 0,
      maxDurationSeconds: Number.MAX_SAFE_INTEGER,
    });
  } finally {
    scratch.remove();
  }
}

async function saveOutcomes({ cluster, topics, codecs }: Pipeline, path: string, signal: AbortSignal): Promise<void> {
  const partitions = await partitionsOf(cluster, topics.outcomes);
  const [firsts, ends] = [
    await offsetsOf(cluster, partitions, 'first'),
    await offsetsOf(cluster, partitions, 'stable'),
  ];
  const file = new PredictionsFile(path, true);
  try {
    for (const [at, first] of firsts.entries()) {
      for await (const records of readRange(cluster, first, ends[at].offset)) {
        await codecs.learnSchemas(records.map(({ value }) => value));
        for (const outcome of records.map(({ value }) => codecs.outcomes.decode(value)))
          file.addPrediction(outcome, outcome.actual);
        await file.flush();
        signal.throwIfAborted();
      }
    }
    await file.finish();
  } finally {
    file.close();
  }
}
