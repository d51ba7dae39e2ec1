import type { Notice, VersionInfo } from '../../../../../schemas/results.ts';
import { element, emptyNote, fill, keyOf, setText, table } from '../dom.ts';
import { count, percent } from '../format.ts';
import { noticeKey } from '../series.ts';
import type { View } from '../view.ts';

const SHOWN_NOTICES = 3;
const HEAD = ['Version', 'Made', 'Learned', 'Error in trial', 'Tried on', 'Status'];
const STATUS_WORDS = { served: 'served', refused: 'refused', held: 'held back' };

export function drawVersions(view: View): void {
  const { versions, notices, serving } = view.state;
  setText(
    '#versions .about',
    'The newest versions, the latest that had a trial, and steps back in time. A trial is too short to rank versions.',
  );
  const notable = notices.slice(-SHOWN_NOTICES);
  fill('#versions .notices', ...notable.reverse().map((notice) => noticeLine(view, notice)));
  const latest = versions.toReversed();
  // After a rollback the one that serves is old, and still belongs on top.
  const listed = serving ? [serving, ...latest.filter(({ version }) => version !== serving.version)] : latest;
  const rows = listed.map((version) => versionRow(view, version));
  fill('#versions .scroll', rows.length > 0 ? table(HEAD, rows) : emptyNote('No version has been made.'));
}

function noticeLine(view: View, { kind, time, version, reason }: Notice): HTMLElement {
  const detail = `${time === 0 ? 'at the start' : view.when(time)}, version ${version}${reason ? `: ${reason}` : ''}`;
  return element('li', '', keyOf(noticeKey(kind)), element('span', 'muted', detail));
}

function versionRow(view: View, { version, time, learned, trial, status, reason }: VersionInfo): (Node | string)[] {
  const serves = version === view.state.serving?.version;
  const verdict = element('span', serves ? 'serving' : status, serves ? 'serving' : STATUS_WORDS[status]);
  verdict.title = reason;
  const made = learned === 0 ? 'at the start' : view.when(time);
  return [String(version), made, count(learned), ...(trial ? [changeOf(trial), count(trial.n)] : ['–', '–']), verdict];
}

function changeOf({ mae, servingMae }: NonNullable<VersionInfo['trial']>): string {
  const change = mae === servingMae ? 0 : mae / servingMae - 1;
  return `${Math.abs(change) < 0.0005 ? '' : change < 0 ? '−' : '+'}${percent(Math.abs(change), 1)}`;
}
