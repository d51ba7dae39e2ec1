import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { followResults } from '../../../lib/stream/topics/follow.ts';
import { waitUntilProcessed } from '../../../lib/stream/topics/lag.ts';
import { openPipeline } from '../../../lib/stream/topics/pipeline.ts';
import { publishEvents } from '../../../lib/stream/topics/publish.ts';
import { eventFromJson } from '../../../schemas/json/json-event.ts';
import { packageFile } from '../../../schemas/package-file.ts';
import { startPrometheus } from '../../infra/prometheus/running-prometheus.ts';
import { startPrivateRedis } from '../../support/private-servers.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithStack } from '../../support/stack.ts';
import { describeWithTools } from '../../support/tools.ts';
import { eventually, startTripcast, tripcastJson } from '../../support/tripcast-process.ts';

const scratch = scratchFolder();
const getJson = async (url) => (await fetch(url)).json();

describeWithStack('serve, beside an enricher and a trainer', (stack) => {
  describeWithTools(['prometheus', 'promtool'], 'watched by Prometheus', (tools) => {
    const name = stack.pipeline();
    const services = [];
    let [redis, prometheus, log, urls, server, statusAtFirst, trip] = [];

    async function start(command) {
      const service = startTripcast([
        command,
        '--kafka',
        stack.kafka,
        '--redis',
        redis.url,
        '--name',
        name,
        '--port',
        0,
      ]);
      services.push(service);
      return (await eventually(command, () => /http:\/\/127\.0\.0\.1:\d+/.exec(service.stdout + service.stderr)))[0];
    }

    beforeAll(async () => {
      redis = await startPrivateRedis();
      urls = await Promise.all(['serve', 'enrich', 'train'].map(start));
      [server] = urls;
      prometheus = await startPrometheus(tools.prometheus, scratch, urls);
      statusAtFirst = (await fetch(`${server}/predict?from=1&to=2`)).status;
      await tripcastJson(['simulate', '--out', scratch.path('city'), '--trips', 3000, '--station-count', 12]);
      await tripcastJson([
        'replay',
        scratch.path('city'),
        '--kafka',
        stack.kafka,
        '--name',
        name,
        '--flush',
        '--port',
        0,
      ]);
      log = await openPipeline({ kafka: { brokers: [stack.kafka] }, name }, { create: false });
      await waitUntilProcessed(log);
      await eventually('readiness', async () => (await fetch(`${server}/readyz`)).ok);
      const { places, periods } = await eventually('outcomes', async () => {
        const state = await getJson(`${server}/dashboard.json`);
        // Outcomes come from Kafka and evaluations from Redis, each in its own time.
        return state.outcomes > 2500 && state.evaluation?.learned > 2500 && state;
      });
      trip = { time: periods.whole.at(-1).time + 3_600_000, from: places[0].id, to: places[1].id, rider: 'casual' };
    });

    afterAll(async () => {
      log?.close();
      await Promise.all([...services.map((service) => service.stop('SIGKILL')), prometheus?.stop(), redis?.close()]);
    });

    const ask = (id) => getJson(`${server}/predict?${new URLSearchParams({ id, ...trip })}`);

    it('has no answer before the first version, and then the very record of the topic', async () => {
      expect(statusAtFirst).toBe(503);
      await publishEvents(log, [eventFromJson({ id: 'live', ...trip })]);
      let streamed = null;
      for await (const { values } of followResults(log, 'predictions', { from: { last: 5 } })) {
        streamed = values.find(({ id }) => id === 'live');
        if (streamed) break;
      }
      await eventually('that version', async () => (await ask('live')).version === streamed.version);
      expect(streamed.routeMetres).toBeGreaterThan(0);
      expect(await ask('live')).toEqual(streamed);
    });

    it('knows a simulated city by its stations, and shows versions, evaluations and lag', async () => {
      const { simulated, versions, evaluation, lag } = await getJson(`${server}/dashboard.json`);
      expect([simulated, Object.keys(lag)]).toEqual([true, ['enricher', 'trainer']]);
      const numbers = versions.map(({ version }) => version);
      expect([numbers[0], numbers.at(-1) - numbers.at(-3)]).toEqual([1, 2]);
      expect(evaluation.learned).toBeGreaterThan(2500);
    });

    it('has metrics that promtool finds nothing wrong with', async () => {
      for (const url of urls) {
        const input = await (await fetch(`${url}/metrics`)).text();
        const { status, stderr } = spawnSync(tools.promtool, ['check', 'metrics'], { input, encoding: 'utf8' });
        expect([status, stderr]).toEqual([0, '']);
      }
    });

    it('gives data for every query of the Grafana dashboard', async () => {
      const { panels } = JSON.parse(readFileSync(packageFile('infra/grafana/dashboards/tripcast.json'), 'utf8'));
      const queries = panels.flatMap(({ targets }) => targets.map(({ expr }) => expr));
      expect(queries.length).toBeGreaterThan(15);
      await eventually('a first scrape', async () => (await prometheus.values('up == 1')).length === 3);
      await publishEvents(log, [eventFromJson({ id: 'for-latency', ...trip })]);
      for (const query of queries) {
        const filled = query.replaceAll('$pipeline', name).replaceAll('$__rate_interval', '1m');
        await eventually(filled, async () => (await prometheus.values(filled)).some(Number.isFinite), 20_000);
      }
    });

    it('answers from the last version while Redis is down, says so, and follows again', async () => {
      const problems = async () => (await getJson(`${server}/dashboard.json`)).problems;
      const before = await ask('x');
      await redis.kill();
      await eventually('the problem', async () => (await problems())[0]?.startsWith('Redis cannot be read'));
      expect(await ask('x')).toEqual(before);
      expect((await fetch(`${server}/readyz`)).status).toBe(200);
      await redis.start();
      await eventually('Redis to be filled', async () => (await problems()).length === 0);
      const flags = ['--kafka', stack.kafka, '--redis', redis.url, '--name', name];
      await eventually('the rollback', () => tripcastJson(['models', 'rollback', ...flags]).catch(() => null));
      await eventually('an older version', async () => (await ask('x')).version < before.version);
      await eventually(
        'its notice',
        async () => (await getJson(`${server}/dashboard.json`)).notices.at(-1)?.kind === 'rollback',
      );
    });

    it('stops with status 0 on SIGTERM', async () => {
      expect((await services[0].stop()).status).toBe(0);
    });
  });
});
