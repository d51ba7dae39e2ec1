// A dump of a topic is read by the mapper that reads the topic itself, and then as a file of whole rows.

import { createHash } from 'node:crypto';
import { isEnd, isNowhere, isStart } from '../../../schemas/events.ts';
import { checkWritable } from '../../base/files/check-writable.ts';
import { counted } from '../../base/text/counted.ts';
import { streamKindOf } from '../../core/settings/model-settings.ts';
import { type LocalFile, readHead } from '../files/local-file.ts';
import { inputError } from '../input-error.ts';
import type { InputOptions } from '../input-options.ts';
import type { InputSession } from '../input-session.ts';
import { conditionIn } from '../rows/conditions.ts';
import { openRawTable } from '../tables/open-raw-table.ts';
import type { RawTable } from '../tables/raw-table.ts';
import { LINE_BREAK, lineBatches } from '../text/line-blocks.ts';
import { shareOf } from '../values/sample-statistics.ts';
import { listed } from '../wording.ts';
import { DumpJoin, type DumpLine, JOINED_ROLES } from './dump-join.ts';
import { mapLine } from './dump-lines.ts';
import { RecordMapper } from './record-mapper.ts';
import { recordOptionsOf } from './record-options.ts';

const HEAD_BYTES = 1 << 19;
const HEAD_LINES = 500;
const MOST_NOTES = 20;
/** Beyond this share of records set aside, the dump was probably not understood. */
const WORRYING_SHARE = 0.1;

/** What the first records of a file are taken as, if it is JSON lines. */
async function firstTaken(options: InputOptions, file: LocalFile) {
  const head = (await readHead(file.path, HEAD_BYTES)).toString().trim();
  const lines = /^(\{|null)/.test(head)
    ? head.split(LINE_BREAK, HEAD_LINES).filter((line) => /^\s*\{.*\}\s*$/.test(line))
    : [];
  if (lines.length < 2) return [];
  const mapper = new RecordMapper(recordOptionsOf({ ...options, where: [] }));
  const all = lines.flatMap((line, index) => mapLine(mapper, line, { reference: `#${index}`, timestamp: index }));
  return all.filter((mapped) => 'events' in mapped);
}

/** Whether most of the first starts name no destination. */
async function startsAreOpen(options: InputOptions, files: readonly LocalFile[]): Promise<boolean> {
  const taken = (await Promise.all(files.map((file) => firstTaken(options, file)))).flat();
  const starts = taken.flatMap(({ events }) => events.filter((event) => event.type === 'TripStarted'));
  return shareOf(starts, ({ destination }) => isNowhere(destination)) >= 0.5;
}

/** True for JSON lines in envelopes, or with starts and ends apart. Any other JSON lines are rows already. */
export async function isDump({ options }: InputSession, file: LocalFile): Promise<boolean> {
  const taken = await firstTaken(options, file);
  const isTold = Boolean(options.startEvents?.length || options.endEvents?.length || options.columns?.event);
  if (taken.some(({ wrapped }) => wrapped || isTold)) return true;
  const lone = taken.flatMap(({ events }) => (events.length === 1 ? events : []));
  const starts = new Map(lone.filter((event) => !isEnd(event)).map(({ id, time }) => [id, time]));
  return lone.some(
    (event) => isEnd(event) && (isStart(event) ? starts.get(event.id) === event.time : starts.has(event.id)),
  );
}

/** One table of all the dumps, since a trip's start and its end may lie in the dumps of different partitions. */
export async function openDumps(session: InputSession, files: readonly LocalFile[]): Promise<RawTable> {
  const { options } = session;
  const name = listed(
    files.map((file) => file.name),
    2,
  );
  for (const output of options.outputs ?? [])
    checkWritable(
      output,
      files.map((file) => file.name),
    );
  const mapper = new RecordMapper(recordOptionsOf({ ...options, where: options.where?.filter(conditionIn) }));
  const said = {
    understood: new Map<string, number>(),
    setAside: new Map<string, { records: number; first: string }>(),
  };
  const setAside = (reason: string, { file, number, text }: DumpLine, detail = ''): void => {
    const where = `${files.length > 1 ? `${file}, ` : ''}line ${number}${detail && `: ${detail}`}`;
    const { records, first } = said.setAside.get(reason) ?? { records: 0, first: where };
    said.setAside.set(reason, { records: records + 1, first });
    session.setAsideEarly[reason] = (session.setAsideEarly[reason] ?? 0) + 1;
    session.rejects?.add(file, number, reason, [text]);
  };
  session.hidesDestinations = await startsAreOpen(options, files);
  if (session.hidesDestinations)
    session.note(name, 'its starts name no destination, so each is told only at its end, as with --hide-destination');
  const join = new DumpJoin(options.target, session.hidesDestinations, setAside);
  let [records, rows] = [0, 0];
  const textOf = (some: readonly object[]): string => {
    rows += some.length;
    return some.map((row) => `${JSON.stringify(row)}\n`).join('');
  };
  const rowsOf = (line: DumpLine, prefix: string): object[] => {
    // Readings with no time of their own are a second apart, as in any file.
    const context = { reference: `${prefix}-${line.number}`, timestamp: (options.startTime ?? 0) + 1000 * records++ };
    return mapLine(mapper, line.text, context).flatMap((mapped) => {
      if ('reason' in mapped) return setAside(mapped.reason, line, mapped.detail) ?? [];
      const text = 'events' in mapped ? `taken as ${mapped.understood}` : `passed over: ${mapped.understood}`;
      said.understood.set(text, (said.understood.get(text) ?? 0) + 1);
      return 'events' in mapped ? join.add(mapped.events, line) : [];
    });
  };
  async function* joined(): AsyncGenerator<string> {
    for (const file of files) {
      const prefix = createHash('sha256')
        .update(await readHead(file.path, HEAD_BYTES))
        .digest('hex')
        .slice(0, 12);
      let number = 0;
      for await (const lines of lineBatches(file, options.signal)) {
        yield textOf(lines.flatMap((text) => rowsOf({ file: file.name, number: ++number, text }, prefix)));
      }
    }
    yield textOf(join.finish());
  }
  const path = await session.scratch.write(joined());

  const kinds = [...said.understood].sort(([, a], [, b]) => b - a);
  for (const [text, count] of kinds.slice(0, MOST_NOTES)) session.note(name, `${counted(count, 'record')} ${text}`);
  const lost = [...said.setAside].map(
    ([reason, { records, first }]) => `${counted(records, 'record')} as ${reason} (first: ${first})`,
  );
  if (rows === 0) {
    const why = lost.length > 0 ? `Set aside: ${lost.join(', ')}` : `All were ${kinds[0][0]}`;
    throw inputError(name, `no record starts a trip or is a reading. ${why}.`);
  }
  const isWorrying = [...said.setAside.values()].some((each) => each.records > WORRYING_SHARE * records);
  if (lost.length > 0) session[isWorrying ? 'warn' : 'note'](name, `set aside ${lost.join(', ')}`);
  const table = await openRawTable(session, { name, path, found: false });
  return { ...table, roles: JOINED_ROLES[streamKindOf(options)] };
}
