import { expect, test } from 'vitest';
import { dryRunText } from '../../../cli/reports/dry-run-report.ts';
import { ended, NOON, started } from '../../support/events.ts';

const [START, END] = [started('a', NOON), ended('a', NOON + 1000)];

test.each([
  ['starts alone', [[START], []], /taken as an end.*learn nothing/],
  ['ends alone', [[END]], /taken as a start.*predict nothing/],
  ['nothing', [[]], /No record was taken, .*predict nothing/],
])('a dry run that takes %s ends by saying what would come of it', (_, taken, verdict) => {
  const findings = taken.map((events) => ({
    verdict: events.length > 0 ? 'taken' : 'passed over',
    text: 'some',
    records: 1,
    example: { topic: 'rides', partition: 0, offset: 0, events },
  }));
  const text = dryRunText({ ready: false, topics: ['rides'], partitions: 1, records: findings.length, findings });
  expect(text.split('\n').at(-1)).toMatch(verdict);
});
