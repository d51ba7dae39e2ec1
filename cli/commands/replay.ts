import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { counted } from '../../lib/base/text/counted.ts';
import { replayFiles } from '../../pipeline/kafka-replay.ts';
import { ReplayMetrics } from '../../services/replay/metrics.ts';
import type { ReplayResult } from '../../services/replay/replay-history.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, noteInput, printResult } from '../output/print.ts';
import { ProgressBar } from '../output/progress-bar.ts';
import { asServiceProcess } from '../service-process.ts';
import { httpSettings } from '../settings/http.ts';
import { jobOptionsOf, jobSettings } from '../settings/job.ts';
import { toggle } from '../settings/setting.ts';
import { speedSetting } from '../settings/speed.ts';
import { stackSettings, topicSettings } from '../settings/stack.ts';

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast replay trips.csv --stations stations.csv --timezone America/Montreal --speed 60',
    'tripcast replay --stations stations.csv',
    'tripcast replay --flush',
  ],
  settings: {
    ...jobSettings,
    speed: speedSetting('max'),
    flush: toggle('no later file will follow: also learn the trips that end after the last start'),
    ...httpSettings('replay'),
    ...stackSettings,
    ...topicSettings,
    ...jsonSetting,
  },
  run({ operands, settings, signal }) {
    const { flush, speed = Infinity, stations, routes, zones } = settings;
    if (operands.length + stations.length + routes.length === 0 && !zones && !flush) {
      throw new TripcastError(
        'usage',
        'Name a FILE of trips or readings, or give --stations, --routes, --zones or --flush.',
      );
    }
    const input = { ...jobOptionsOf(settings), signal };
    return asServiceProcess('replay', { settings, signal }, async ({ pipeline, telemetry, logger }) => {
      const bar = new ProgressBar('rows');
      const result = await replayFiles(pipeline, operands, input, {
        ...{ speed, flush, logger, signal },
        metrics: new ReplayMetrics(telemetry),
        onOpened: noteInput,
        onProgress: (rows, total) => bar.update(rows, total),
      }).finally(() => bar.clear());
      printResult(settings.json, result, () => summaryOf(pipeline.name, result));
    });
  },
});

function summaryOf(name: string, { rows, stations, routes, flushed }: ReplayResult): string {
  const published = `Published ${counted(rows, 'row')}, ${counted(stations, 'station')} and ${counted(routes, 'route')} to pipeline "${name}"`;
  if (flushed) return `${published}, and flushed it.`;
  return rows === 0
    ? `${published}.`
    : `${published}. Outcomes after the last start wait for the next replay, or --flush.`;
}
