import { readFileSync } from 'node:fs';
import { renderPage } from '../../../lib/base/html/page.ts';
import { packageFile } from '../../../schemas/package-file.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { ServerSource } from '../server-source.ts';
import { LAYOUT } from './layout.ts';
import { readDashboardState } from './read-dashboard-state.ts';

/** The live page, which asks its server for the state. */
export function renderDashboard(): string {
  return renderPage({ title: 'tripcast', body: LAYOUT, ...bundle() });
}

/** The same page as one file, with the final state built in. */
export function renderReport(source: ServerSource, monitor: Monitor): string {
  const title = `tripcast backtest: ${source.simulated ? 'a simulated city' : source.label}`;
  return renderPage({ title, body: LAYOUT, ...bundle(), data: readDashboardState(source, monitor) });
}

/** Written by scripts/bundle-dashboard.mjs. */
function bundle(): { script: string; styles: string } {
  const read = (name: string): string => readFileSync(packageFile(`dist/services/server/dashboard/${name}`), 'utf8');
  return { script: read('bundle.js'), styles: read('bundle.css') };
}
