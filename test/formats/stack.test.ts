import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { addressesOf, readState } from '../../infra/launcher/stack-state.ts';
import { scratchFolder } from '../support/scratch.ts';

const { folder, write } = scratchFolder();
const frozen = readFileSync(new URL('fixtures/stack-1.json', import.meta.url), 'utf8');

describe("the local stack's state file", () => {
  it('still opens in format 1', () => {
    write('stack.json', frozen);
    const state = readState(folder);
    expect(addressesOf(state)).toEqual({ kafka: '127.0.0.1:9092', redis: 'redis://127.0.0.1:6379' });
    expect(state.processes.kafka.pid).toBe(4242);
  });

  it('is refused in a newer format', () => {
    write('stack.json', frozen.replace('"format":1', '"format":2'));
    expect(() => readState(folder)).toThrow(/format 2, from a newer tripcast/);
  });

  it('is called damaged when cut off', () => {
    write('stack.json', frozen.slice(0, 40));
    expect(() => readState(folder)).toThrow(/stack\.json is damaged/);
  });
});
