import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { packageFile } from '../../../schemas/package-file.ts';
import { describeWithTools } from '../../support/tools.ts';

describeWithTools(['promtool'], "Prometheus's configuration", ({ promtool }) => {
  it.each([
    ['is valid for one machine', 'check config', 'infra/prometheus/prometheus.yml'],
    ['is valid for Compose', 'check config', 'infra/prometheus/compose.yml'],
    ['alerts on each fault and not on a healthy pipeline', 'test rules', 'test/infra/prometheus/alerts.test.yml'],
  ])('%s', (_behaviour, command, path) => {
    const { status, stdout, stderr } = spawnSync(promtool, [...command.split(' '), packageFile(path)]);
    expect(status, `${stdout}${stderr}`).toBe(0);
  });
});
