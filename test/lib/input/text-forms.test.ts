import { describe, expect, it } from 'vitest';
import { canonicalId } from '../../../lib/base/geo/canonical-id.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { CLEAN, csv, HEADER, iso, read, TRIPS, tripRows, written } from './sample-files.ts';

const { write } = scratchFolder();
const objects = tripRows().map((cells) => Object.fromEntries(HEADER.map((name, index) => [name, cells[index]])));
const lines = objects.map((object) => `${JSON.stringify(object)}\n`).join('');

describe('full-width forms', () => {
  const wide = (text) => text.replace(/[!-+\--~]/g, (plain) => String.fromCharCode(plain.charCodeAt(0) + 0xfee0));

  it('equal their plain ones, in names, times, numbers and ids', async () => {
    expect((await read(write('wide.csv', wide(CLEAN)))).trips).toEqual(TRIPS);
  });

  it('leave the punctuation of other scripts alone, in a file and in a live id alike', async () => {
    const { trips } = await read(write('names.csv', 'start,from,to\n2021-03-14 08:00,駅（北）Ａ１,０８１\n'));
    expect([trips[0].from, trips[0].to]).toEqual(['駅（北）A1', '81']);
    expect(['駅（北）Ａ１', '０８１'].map(canonicalId)).toEqual(['駅（北）A1', '81']);
  });
});

describe('--delimiter', () => {
  it.each(['^', '\\', '§', '~'])('may be %s', async (delimiter) => {
    const file = write('odd.csv', csv([HEADER, ...tripRows()], delimiter));
    expect((await read(file, { delimiter })).trips).toEqual(TRIPS);
  });

  it('is not forced on a file that it does not split', async () => {
    const { trips, warnings } = await read(write('commas.csv', CLEAN), { delimiter: ';' });
    expect([trips, warnings.join()]).toEqual([TRIPS, expect.stringContaining('--delimiter does not split it')]);
  });
});

describe('JSON', () => {
  it.each([
    ['lines under comments', `\ufeff# export\n\n/* of March */\n${lines}`],
    ['lines in a code fence', `\`\`\`json\n${lines}\`\`\`\n`],
    ['a document in a code fence', `The trips:\n\`\`\`\n${JSON.stringify(objects, null, 2)}\n\`\`\`\n`],
  ])('is read from %s', async (_, text) => {
    expect(await read(write('trips.json', text))).toMatchObject({ trips: TRIPS, read: 5 });
  });

  const buried = (value) => ({ a: { b: { c: { d: { e: { f: value } } } } } });
  it.each([
    [JSON.stringify(buried(objects)), 'all of its values are nested more than 5 deep'],
    [JSON.stringify([{ id: 1, ...buried(objects[0]) }]), 'Fields that are nested more than 5 deep are not read'],
    [`{"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`, 'nested more than 5 deep'],
    ['[[1, 2], [3, 4]]', 'holds no list of objects'],
  ])('that cannot be read is refused with its cause: %#', async (text, message) => {
    await expect(read(write('deep.json', text))).rejects.toThrow(message);
  });
});

it.each(['\n', '\r\n', '\r'])('an oversized line is named by its number, with line ends of %j', async (end) => {
  const text = `${CLEAN}\n${'x'.repeat(2 ** 21)}\n`.replaceAll('\n', end);
  await expect(read(write('long.csv', text))).rejects.toThrow('line 8 is longer');
});

describe('times', () => {
  it.each([' +0100 CET', ' +0100 +01', ' GMT+0100 (Central European Time)', '+01:00[Europe/Oslo]'])(
    'may end in%s',
    async (zone) => {
      const rows = tripRows({ time: (time) => iso(time + 3_600_000) + zone });
      expect((await read(write('zoned.csv', csv([HEADER, ...rows])), { timezone: 'Asia/Tokyo' })).trips).toEqual(TRIPS);
    },
  );

  it.each([
    ['Year,Month,Day,Hour,Minute,Second', 'YYYY,M,D,H,mm,ss', undefined],
    ['Tag,Monat,Jahr,Uhrzeit', 'D.0,M.0,YY,HH:mm:ss', undefined],
    ['start_date,start_hour,start_min,start_sec', 'YYYY-MM-DD,H,mm,ss', undefined],
    ['p,q,r,u,v,w', 'ss,mm,H,D,M,YYYY', 'w+v+u+r+q+p'],
    ['p,q', 'YYYY-MM-DD,HH:mm:ss', 'p+q'],
  ])('may be spread over %s', async (names, pattern, start) => {
    const rows = tripRows().map((cells, row) => [written(TRIPS[row].time, pattern), ...cells.slice(2)]);
    const file = write('spread.csv', csv([[names, ...HEADER.slice(2)], ...rows]));
    expect((await read(file, { columns: start && { start } })).trips).toEqual(TRIPS);
  });

  it('that are spread over columns order readings, which still learn from those columns', async () => {
    const text = 'year,month,day,hour,power\n2021,3,14,9,2\n2021,3,14,8,1\n';
    const [{ start }] = (await read(write('hours.csv', text), { target: 'power' })).rows;
    expect([iso(start.time), start.values.hour]).toEqual(['2021-03-14 08:00:00', 8]);
  });

  it("on a timetable's hours stay as they are", async () => {
    const trips = TRIPS.map((trip, row) => ({ ...trip, time: Date.UTC(2021, 2, 14, row) }));
    expect((await read(write('hourly.csv', csv([HEADER, ...tripRows({}, trips)])))).trips).toEqual(trips);
  });
});
