import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { describeWithStack } from '../support/stack.ts';
import { describeWithTools } from '../support/tools.ts';
import { followPage } from './follow-page.ts';
import { isPrinted } from './shown-output.ts';

const scratch = scratchFolder();

test.each([
  ['blend  9,720  156.3', true],
  ['blend 9,720 160.0', true],
  ['blend  9,720  256.3', false],
  ['blend  9,721  156.3', false],
  ['trees  9,720  156.3', false],
])('a shown line may differ from the printed one only a little, and only in its decimals: %s', (shown, holds) => {
  expect(isPrinted(shown, 'line  9,720  206.0\nblend  9,720  156.3\n')).toBe(holds);
});

test('the backtest tutorial leads from files to a report, a comparison and a prediction', async () => {
  const { printedBy } = await followPage('docs/tutorial-backtest.md', scratch.folder);
  expect(readFileSync(scratch.path('history.html'), 'utf8')).toContain('<html');
  expect(printedBy('tripcast predict').trim().split('\n')).toHaveLength(2);
});

describeWithStack('the tutorials on Kafka', (stack) => {
  describeWithTools(['kcat', 'curl', 'jq'], 'with their commands as they stand', () => {
    test('lead from a topic of dock events to a dashboard, a new ride’s prediction and a clean stop', async () => {
      const { url, interrupt } = await followPage('docs/tutorial-live.md', scratch.folder, stack);
      expect((await (await fetch(`${url}/dashboard.json`)).json()).outcomes).toBeGreaterThan(0.95 * 3000);
      expect(await interrupt()).toBe(0);
    });

    test('flag the hot pump, and not the healthy one', async () => {
      const { printedBy } = await followPage('docs/tutorial-sensor.md', scratch.folder, stack);
      expect(JSON.parse(printedBy('tripcast tail')).id).toBe('well-1');
    });
  });
});
