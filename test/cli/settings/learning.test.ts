import { expect, it } from 'vitest';
import { givenLearning, learningSettings } from '../../../cli/settings/learning.ts';
import { resolveSettings } from '../../../cli/settings/resolve-settings.ts';
import { DEFAULT_SETTINGS } from '../../../lib/core/settings/pipeline-settings.ts';
import { checkSettingValues } from '../../../lib/core/settings/setting-limits.ts';

it("refuses a minimum duration that is not below the maximum, in the caller's own words", () => {
  const flags = resolveSettings(learningSettings, { flags: { minDuration: ['7200'] }, environment: {}, config: null });
  expect(() => givenLearning(flags)).toThrow('--min-duration (7200) must be below --max-duration (7200).');
  expect(() => checkSettingValues({ ...DEFAULT_SETTINGS, maxDurationSeconds: 60 })).toThrow(
    'minDurationSeconds (60) must be below maxDurationSeconds (60).',
  );
});
