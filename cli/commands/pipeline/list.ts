import { Cluster } from '../../../lib/stream/kafka/cluster.ts';
import { listPipelines } from '../../../lib/stream/topics/inventory.ts';
import { defineCommand } from '../../command.ts';
import { jsonSetting, printResult } from '../../output/print.ts';
import { textTable } from '../../output/text-table.ts';
import { pipelineOptionsOf, stackSettings } from '../../settings/stack.ts';

const COLUMNS = ['name', 'topics', 'replication', 'enrichers', 'trainers'] as const;

export default defineCommand({
  examples: ['tripcast pipeline list --kafka 127.0.0.1:9092'],
  settings: { ...stackSettings, ...jsonSetting },
  async run({ settings, signal }) {
    const cluster = await Cluster.connect(pipelineOptionsOf(settings).kafka, signal);
    const pipelines = await listPipelines(cluster).finally(() => cluster.close());
    const rows = pipelines.map((pipeline) => COLUMNS.map((column) => String(pipeline[column] ?? '?')));
    printResult(settings.json, { pipelines }, () =>
      rows.length > 0 ? textTable([COLUMNS, ...rows]) : 'Kafka has no pipeline that this user may see.',
    );
  },
});
