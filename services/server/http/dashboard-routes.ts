import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { readDashboardState } from '../dashboard/read-dashboard-state.ts';
import { renderDashboard } from '../dashboard/render-dashboard.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { ServerSource } from '../server-source.ts';

const FRESH_MS = 500;

/** A text that is made at most once in a while, however many browsers ask. */
class SharedBody {
  private made: { text: string; zipped: Promise<Buffer>; atMs: number } | null = null;
  private readonly make: () => string;
  private readonly freshMs: number;

  constructor(make: () => string, freshMs: number) {
    this.make = make;
    this.freshMs = freshMs;
  }

  async send(reply: FastifyReply, type: string): Promise<string | Buffer> {
    if (this.made === null || performance.now() - this.made.atMs > this.freshMs) {
      const text = this.make();
      this.made = { text, zipped: promisify(gzip)(text, { level: 1 }), atMs: performance.now() };
    }
    reply.type(`${type}; charset=utf-8`).headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    if (!reply.request.headers['accept-encoding']?.includes('gzip')) return this.made.text;
    reply.header('content-encoding', 'gzip');
    return this.made.zipped;
  }
}

/** Browsers pull the whole state. The server keeps nothing for any of them, so a slow one holds nothing up. */
export function addDashboardRoutes(app: FastifyInstance, source: ServerSource, monitor: Monitor): void {
  const page = new SharedBody(renderDashboard, Infinity);
  const state = new SharedBody(() => JSON.stringify(readDashboardState(source, monitor)), FRESH_MS);
  app.get('/', (_request, reply) => page.send(reply, 'text/html'));
  app.get('/dashboard.json', (_request, reply) => state.send(reply, 'application/json'));
}
