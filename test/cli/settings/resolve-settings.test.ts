import { expect, test } from 'vitest';
import { readConfigFile } from '../../../cli/settings/config-file.ts';
import { resolveSettings } from '../../../cli/settings/resolve-settings.ts';
import { choice, number, repeated, text, toggle, withDefault } from '../../../cli/settings/setting.ts';
import { scratchFolder } from '../../support/scratch.ts';

const scratch = scratchFolder();
const settings = {
  maxWait: withDefault(number('N', 'a wait', { min: 1 }), 4),
  station: repeated(text('ID', 'a station')),
  exit: toggle('stop'),
};
const resolve = async ({ flags = {}, environment = {}, yaml = '' }) =>
  resolveSettings(settings, { flags, environment, config: await readConfigFile(scratch.write('c.yaml', yaml)) });

test('a flag wins over a variable, that over the config file, and that over the default', async () => {
  const [flags, environment, yaml] = [{ maxWait: ['1'] }, { TRIPCAST_MAX_WAIT: '2' }, 'max-wait: 3'];
  const waits = [];
  for (const sources of [{ flags, environment, yaml }, { environment, yaml }, { yaml }, {}]) {
    waits.push((await resolve(sources)).maxWait);
  }
  expect(waits).toEqual([1, 2, 3, 4]);
});

test('a config file keeps text as written, and takes lists and camelCase', async () => {
  const yaml = 'station: [081, no]\nmaxWait: 9\nexit: true';
  expect(await resolve({ yaml })).toEqual({ station: ['081', 'no'], maxWait: 9, exit: true });
});

test('a config file may end its lines with CR, stand in a code fence, and write a choice in any case', async () => {
  const config = await readConfigFile(scratch.write('c.yaml', '```yaml\rmodel:\u00a0SGD\rstation:\r  - 7\r```\r'));
  const choices = { model: choice(['sgd', 'blend'], 'a model'), station: settings.station };
  expect(resolveSettings(choices, { flags: {}, environment: {}, config })).toEqual({ model: 'sgd', station: ['7'] });
});

test.each([
  [{ flags: { maxWait: ['soon'] } }, '--max-wait takes a number of 1 or more.'],
  [{ environment: { TRIPCAST_EXIT: 'maybe' } }, 'TRIPCAST_EXIT takes true or false.'],
  [{ yaml: 'max-wait: 0' }, /"max-wait" in .*c\.yaml takes a number of 1 or more/],
  [{ yaml: 'exit: [' }, /Cannot read the config file .*c\.yaml: .* line 1/],
])('a bad value is refused where it was given: %j', async (sources, message) => {
  await expect(resolve(sources)).rejects.toThrow(message);
});
