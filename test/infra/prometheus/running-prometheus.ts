import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { freePort } from '../../../infra/launcher/ports.ts';
import { packageFile } from '../../../schemas/package-file.ts';

/** A real Prometheus on the shipped configuration, but for its targets and a quicker pace. */
export async function startPrometheus(program, scratch, urls) {
  const config = parse(readFileSync(packageFile('infra/prometheus/prometheus.yml'), 'utf8'));
  config.global = { scrape_interval: '250ms', evaluation_interval: '1s' };
  config.rule_files = config.rule_files.map((name) => packageFile(`infra/prometheus/${name}`));
  config.scrape_configs[0].static_configs = [{ targets: urls.map((url) => new URL(url).host) }];
  const address = `127.0.0.1:${await freePort()}`;
  const flags = {
    'config.file': scratch.write('prometheus.yml', JSON.stringify(config)),
    'storage.tsdb.path': scratch.path('prometheus'),
    'web.listen-address': address,
  };
  const child = spawn(
    program,
    Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
    { stdio: 'ignore' },
  );
  const exited = once(child, 'exit');
  return {
    /** The query's values; none until Prometheus has started. */
    async values(query) {
      const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`).catch(
        () => null,
      );
      if (response?.status === 400) throw new Error(`Prometheus refuses ${query}: ${await response.text()}`);
      return response?.ok ? (await response.json()).data.result.map(({ value }) => Number(value[1])) : [];
    },
    stop() {
      child.kill('SIGKILL');
      return exited;
    },
  };
}
