import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { declareTopicMetrics } from '../../lib/stream/topics/watch-topics.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { EnricherMetrics } from '../../services/enricher/metrics.ts';
import { IngestMetrics } from '../../services/ingest/metrics.ts';
import { ReplayMetrics } from '../../services/replay/metrics.ts';
import { createApp } from '../../services/server/create-app.ts';
import { OPENAPI } from '../../services/server/http/openapi.ts';
import { TrainerMetrics } from '../../services/trainer/metrics.ts';
import { servedPipeline } from '../services/server/served-pipeline.ts';
import { declaredIn } from '../support/scrape.ts';

const read = (path) => readFileSync(packageFile(path), 'utf8');
const frozen = (name) => [1, 2].flatMap((n) => read(`test/formats/fixtures/${name}-${n}.txt`).trim().split('\n'));
const namesIn = (text) => [...new Set(text.match(/\btripcast_\w+/g))].sort();

async function everyService() {
  const { options } = await servedPipeline();
  for (const Metrics of [ReplayMetrics, IngestMetrics, EnricherMetrics, TrainerMetrics]) new Metrics(options.telemetry);
  declareTopicMetrics(options.telemetry, 'trainer', () => []);
  const declared = declaredIn(await options.telemetry.registry.text());
  return { declared, names: namesIn(declared.join(' ')), app: createApp({ ...options, http: {} }) };
}

describe('what alerts and clients rely on', () => {
  it('still has every metric that was released, with its type', async () => {
    expect((await everyService()).declared).toEqual(expect.arrayContaining(frozen('metrics')));
  });

  it('still has every route that was released, each in the manual, and all that OpenAPI names', async () => {
    const { app } = await everyService();
    const described = Object.entries(OPENAPI.paths).flatMap(([url, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${url}`),
    );
    for (const route of [...frozen('routes'), ...described]) {
      const [method, url] = route.split(' ');
      expect(app.hasRoute({ method, url }), route).toBe(true);
      expect(read('docs/http.md')).toContain(`\`${route}\``);
    }
  });

  it('lists in the manual exactly the metrics that exist', async () => {
    expect(namesIn(read('docs/operations.md'))).toEqual((await everyService()).names);
  });

  it('links every alert to an entry of its own in the runbook, which has no others', () => {
    const rules = parse(read('infra/prometheus/alerts.yml')).groups.flatMap(({ rules }) => rules);
    const links = rules.filter(({ alert }) => alert).map(({ alert, annotations }) => [alert, annotations.runbook]);
    const entries = read('docs/runbook.md').match(/(?<=^## )\w+(?=\n\n[^#])/gm);
    expect(links).toEqual(entries.map((name) => [name, `docs/runbook.md#${name.toLowerCase()}`]));
  });

  it('alerts only on metrics that exist', async () => {
    const used = namesIn(read('infra/prometheus/alerts.yml').replaceAll('instance:tripcast_rejects:sum', ''));
    expect((await everyService()).names).toEqual(expect.arrayContaining(used));
  });
});
