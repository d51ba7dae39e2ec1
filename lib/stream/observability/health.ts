import { counted } from '../../base/text/counted.ts';

/** Longer than a consumer group's rebalance, a recovery or a refit takes. */
export const STALL_SECONDS = 60;
/** How long a concern is shown after its cause was last met. */
const CONCERN_SECONDS = { throttled: 60, recordsLost: 3600, backlog: Infinity };

/** What one service says of itself. It starts alive and not ready. */
export class ServiceHealth {
  private unreadyReason: string | null = 'starting';
  private fault: string | null = null;
  private waiting = 0;
  private readonly concerns = new Map<string, { text: string; untilMs: number }>();
  private lastProgressMs: number;
  private readonly nowMs: () => number;

  constructor(nowMs: () => number) {
    this.nowMs = nowMs;
    this.lastProgressMs = nowMs();
  }

  ready(): void {
    this.unreadyReason = null;
  }

  /** The reason is shown without a token, so it must hold no secret. */
  notReady(reason: string): void {
    this.unreadyReason = reason;
  }

  /** Why the pipeline is losing data or will, or null once it is mended. It is shown without a token too. */
  setFault(reason: string | null): void {
    this.fault = reason;
  }

  /** Something that an operator should know, though the service still works. It must hold no secret. */
  raise(concern: keyof typeof CONCERN_SECONDS, text: string): void {
    this.concerns.set(concern, { text, untilMs: this.nowMs() + 1000 * CONCERN_SECONDS[concern] });
  }

  withdraw(concern: keyof typeof CONCERN_SECONDS): void {
    this.concerns.delete(concern);
  }

  /** The concerns that stand, or null. */
  get warning(): string | null {
    const raised = [...this.concerns.values()].filter(({ untilMs }) => untilMs > this.nowMs());
    return raised.map(({ text }) => text).join(' ') || null;
  }

  /** Sentences for the dashboard; empty if all is well. */
  get notice(): string {
    return [this.fault, this.warning].filter((text) => text !== null).join(' ');
  }

  progressed(): void {
    this.lastProgressMs = this.nowMs();
  }

  /** How many input records wait. Time spent with none does not count toward a stall. */
  setLag(records: number): void {
    if (this.waiting === 0) this.progressed();
    this.waiting = records;
  }

  get lag(): number {
    return this.waiting;
  }

  get whyNotReady(): string | null {
    return this.unreadyReason;
  }

  get whyUnhealthy(): string | null {
    return [this.fault, this.whyStalled].filter((reason) => reason !== null).join(' ') || null;
  }

  get whyStalled(): string | null {
    const idleSeconds = Math.floor((this.nowMs() - this.lastProgressMs) / 1000);
    if (this.waiting === 0 || idleSeconds < STALL_SECONDS) return null;
    return `${counted(this.waiting, 'record waits', 'records wait')}, and none was handled for ${idleSeconds} s`;
  }
}

export interface Verdict {
  readonly ok: boolean;
  /** By service. */
  readonly problems: Readonly<Record<string, string>>;
  /** By service: trouble that a restart would not mend, and that fails no probe. Left out if there is none. */
  readonly warnings?: Readonly<Record<string, string>>;
}

/** The health of every service in this process. */
export class Health {
  private readonly services = new Map<string, ServiceHealth>();
  private readonly nowMs: () => number;

  constructor(nowMs: () => number = () => performance.now()) {
    this.nowMs = nowMs;
  }

  of(service: string): ServiceHealth {
    const health = this.services.get(service) ?? new ServiceHealth(this.nowMs);
    this.services.set(service, health);
    return health;
  }

  liveness(): Verdict {
    const { ok: isCalm, problems: warnings } = this.verdict((service) => service.warning);
    return { ...this.verdict((service) => service.whyUnhealthy), ...(isCalm ? {} : { warnings }) };
  }

  readiness(): Verdict {
    return this.verdict((service) => service.whyNotReady);
  }

  private verdict(problemOf: (service: ServiceHealth) => string | null): Verdict {
    const problems: Record<string, string> = {};
    for (const [name, service] of this.services) {
      const problem = problemOf(service);
      if (problem !== null) problems[name] = problem;
    }
    return { ok: Object.keys(problems).length === 0, problems };
  }
}
