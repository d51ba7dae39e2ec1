import { keptBy, type Plan } from '../../../lib/stream/model-store/retention.ts';
import { outlineOf } from '../../../lib/stream/model-store/version-history.ts';
import type { VersionInfo } from '../../../schemas/results.ts';

/** Enough to find a version near each age that an outline shows. */
const PLAN: Plan = { newest: 10, starts: [65, 26, 32, 14, 4] };
const MOST_VERSIONS = 1000;

/** The versions that the dashboard lists, out of any number, in bounded memory. */
export class VersionOutline {
  private infos: VersionInfo[] = [];

  add(info: VersionInfo): void {
    if (this.infos.push(info) <= MOST_VERSIONS) return;
    const kept = keptBy(PLAN, this.infos);
    for (const { version } of this.list()) kept.add(version);
    this.infos = this.infos.filter(({ version }) => kept.has(version));
  }

  /** Oldest first. */
  list(): VersionInfo[] {
    return outlineOf(this.infos);
  }
}
