import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { DAY_MS, HOUR_MS } from '../../lib/base/time/time-units.ts';
import { TimeZone } from '../../lib/base/time/time-zone.ts';
import { servingAt } from '../../lib/stream/model-store/version-history.ts';
import { isoMs, UTC } from '../../schemas/json/json-time.ts';
import { warn } from '../output/print.ts';
import { madeText, timeText } from '../reports/version-list.ts';
import type { StoredModels } from './stored-models.ts';

const UNITS_MS: Record<string, number> = { s: 1000, m: 60_000, h: HOUR_MS, d: DAY_MS, w: 7 * DAY_MS };
const AGE = /^(\d{1,5}(?:\.\d+)?)([smhdw])$/;

/** Only checks it: what it means depends on the pipeline. */
export function parseMoment(text: string): string {
  if (AGE.test(text) || !Number.isNaN(isoMs(text, UTC))) return text;
  throw new Error('a time such as 2026-05-04T09:00, or an age such as 90m, 6h or 2d');
}

/** The version that served at a moment. An age is counted back from the newest version. */
export async function versionAt(moment: string, { modelStore, status }: StoredModels): Promise<number> {
  const [versions, notices] = await Promise.all([modelStore.versions(), modelStore.notices()]);
  const [oldest, newest] = [versions.at(0), versions.at(-1)];
  if (!oldest || !newest) throw await modelStore.noVersionYet();
  const age = AGE.exec(moment);
  const zone = new TimeZone(status.settings.timezone);
  const time = age ? newest.time - Number(age[1]) * UNITS_MS[age[2]] : isoMs(moment, zone);
  const found = servingAt(versions, notices, time);
  if (found === null) {
    const fix = `The oldest is version ${oldest.version}, made ${madeText(oldest)}.`;
    throw new TripcastError('state', `No retained version served at or before ${timeText(time)}. ${fix}`);
  }
  const { info, isExact } = found;
  // A replay's event time is far from the wall clock's, and pinning the newest version would roll nothing back.
  if (time > newest.time) {
    const cause = `${timeText(time)} is after the newest version, which was made ${madeText(newest)} of event time.`;
    throw new TripcastError(
      'state',
      `${cause} Give an earlier time, or keep the one that serves with "tripcast models pin".`,
    );
  }
  if (!isExact) {
    const nearest = `The nearest retained one before it is version ${info.version}, made ${madeText(info)}.`;
    warn(`the versions around ${timeText(time)} have been thinned. ${nearest}`);
  }
  return info.version;
}
