import { describe, expect, it } from 'vitest';
import { Health } from '../../../../lib/stream/observability/health.ts';

function trainerHealth() {
  const clock = { seconds: 0 };
  const health = new Health(() => clock.seconds * 1000);
  return { clock, health, trainer: health.of('trainer') };
}

describe('health', () => {
  it('fails after a minute with input and no progress, and recovers with progress', () => {
    const { clock, health, trainer } = trainerHealth();
    trainer.setLag(5);
    clock.seconds = 59;
    trainer.setLag(7);
    expect(health.liveness().ok).toBe(true);
    clock.seconds = 61;
    expect(health.liveness().problems).toEqual({ trainer: '7 records wait, and none was handled for 61 s' });
    trainer.progressed();
    expect(health.liveness().ok).toBe(true);
  });

  it('does not count an idle night toward a stall', () => {
    const { clock, health, trainer } = trainerHealth();
    clock.seconds = 30_000;
    expect(health.liveness().ok).toBe(true);
    trainer.setLag(1);
    expect(health.liveness().ok).toBe(true);
  });

  it('is ready only when every service in the process is', () => {
    const { health, trainer } = trainerHealth();
    health.of('enricher').ready();
    expect(health.readiness()).toEqual({ ok: false, problems: { trainer: 'starting' } });
    trainer.ready();
    expect(health.readiness()).toEqual({ ok: true, problems: {} });
  });
});
