import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createLogger } from '../../../../lib/stream/observability/logger.ts';

function logged(isTTY, write) {
  const before = process.stderr.isTTY;
  const spy = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  process.stderr.isTTY = isTTY;
  onTestFinished(() => {
    spy.mockRestore();
    process.stderr.isTTY = before;
  });
  write(createLogger('trainer'));
  return spy.mock.calls[0][0];
}

describe('a log line', () => {
  it("is JSON for a collector, with an error's message and nothing else of it", () => {
    const err = Object.assign(new Error('refused'), { command: { args: ['hunter2'] } });
    expect(JSON.parse(logged(false, (logger) => logger.warn({ err }, 'Redis is down.')))).toEqual({
      level: 'warn',
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      service: 'trainer',
      err: 'refused',
      msg: 'Redis is down.',
    });
  });

  it('is plain on a terminal, and cannot steer it', () => {
    const line = logged(true, (logger) => logger.warn({ open: 3 }, 'Odd \u001b[2J id'));
    expect(line.slice(9)).toBe('trainer warn: Odd \ufffd[2J id open=3\n');
  });
});
