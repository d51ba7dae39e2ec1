import { expect, it } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { RemotePipeline } from '../../../services/server/remote/remote-pipeline.ts';

it('takes settings that an upgrade has added to for the same ones, and refuses others', () => {
  const { versionIntervalSeconds: _, ...released } = DEFAULT_SETTINGS;
  const pipeline = new RemotePipeline('city');
  pipeline.adopt(released);
  expect(pipeline.adopt(DEFAULT_SETTINGS)).toEqual(DEFAULT_SETTINGS);
  expect(() => pipeline.adopt({ ...DEFAULT_SETTINGS, coverage: 0.9 })).toThrow('made anew');
});
