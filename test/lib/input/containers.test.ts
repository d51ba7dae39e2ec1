import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { workbook, zip } from './sample-archives.ts';
import { CLEAN, csv, HEADER, read, TRIPS, tripRows } from './sample-files.ts';

const { write, path } = scratchFolder();
const objects = tripRows({ duration: Number }).map((cells) =>
  Object.fromEntries(HEADER.map((name, column) => [name, cells[column]])),
);
const sheet = [HEADER, ...tripRows({ time: (time) => new Date(time), duration: Number, station: Number })];

async function parquet(name, select) {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (${select}) TO '${path(name)}' (FORMAT parquet)`);
  connection.closeSync();
  return path(name);
}

describe('the same trips come from', () => {
  it.each(
    Object.entries({
      gzip: gzipSync(CLEAN),
      'a zip with a read-me and clutter': zip({
        'a/trips.csv.gz': gzipSync(CLEAN),
        'README.txt': 'Enjoy.',
        '__MACOSX/._trips.csv': '\0',
      }),
      'a workbook whose first sheet is a note': workbook({
        About: [['Trips of March']],
        Trips: [['March', null], ...sheet],
      }),
      'JSON lines': objects.map((object) => JSON.stringify(object)).join('\n'),
      'a JSON document': JSON.stringify({ data: { trips: objects } }, null, 2),
    }),
  )('%s, whatever its name', async (_, content) => {
    expect((await read(write("it's [a] *file*.bin", content))).trips).toEqual(TRIPS);
  });

  it('Parquet', async () => {
    expect((await read(await parquet('trips.parquet', `FROM '${write('typed.csv', CLEAN)}'`))).trips).toEqual(TRIPS);
  });

  it('the sheet that --sheet names', async () => {
    const file = write('two.xlsx', workbook({ Few: sheet.slice(0, 3), All: sheet }));
    expect((await read(file, { sheet: 'all' })).trips).toEqual(TRIPS);
  });

  it('standard input', () => {
    const script = `const { openInput } = await import('./dist/lib/input/open-input.js');
      console.log((await openInput(['-'], { timezone: 'UTC', target: null })).history.count);`;
    mkdirSync(path('left'));
    const options = { input: CLEAN, encoding: 'utf8', env: { ...process.env, TMPDIR: path('left') } };
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], options).stdout).toBe('5\n');
    expect(readdirSync(path('left')), 'an exit without close() leaves no temporary file').toEqual([]);
  });

  it('an address, whose secrets stay out of messages', async () => {
    const server = createServer((request, response) => {
      const allowed = request.headers.authorization === `Basic ${btoa('ana:sesame')}`;
      response.writeHead(allowed ? 200 : 403).end(allowed ? gzipSync(CLEAN) : '');
    }).listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const address = `127.0.0.1:${server.address().port}/trips.gz`;
    expect((await read(`http://ana:sesame@${address}`)).trips).toEqual(TRIPS);
    await expect(read(`http://ana:wrong@${address}?token=secret`)).rejects.toThrow(
      `http://${address}: the server answered 403`,
    );
  });
});

describe('several files', () => {
  const rows = tripRows();
  const other = ['Departure', 'Return', 'Seconds', 'From', 'To', 'Member type'];

  it('are merged by time, whatever their layouts and the order given', async () => {
    const files = [
      write('odd.csv', csv([HEADER, rows[0], rows[2], rows[4]])),
      write('even.tsv', csv([other, rows[1], rows[3]], '\t')),
    ];
    const [forward, backward] = [await read(files), await read(files.toReversed())];
    expect(forward.trips).toEqual(TRIPS);
    expect(backward.rows).toEqual(forward.rows);
  });

  it('with the same content count once, and not at all once replayed', async () => {
    const file = write('once.csv', CLEAN);
    const { trips, notes, sources } = await read([file, file, write('once.csv.gz', gzipSync(CLEAN))]);
    expect(trips).toEqual(TRIPS);
    expect(notes.filter((note) => note.includes('passed over'))).toHaveLength(2);
    expect(await read(file, { skipDigests: [sources[0].digest] })).toMatchObject({ count: 0, sources: [] });
  });
});

describe('what cannot be read is refused in one line', () => {
  afterEach(() => vi.unstubAllEnvs());

  it.each([
    ['an empty file', '', 'it is empty'],
    ['a header alone', csv([HEADER]), 'a header but no rows'],
    ['a web page', '<!DOCTYPE html><p>Not found', 'a web page'],
    ['a picture', Buffer.from('89504e470d0a1a0a0000000d', 'hex'), 'not a table'],
    ['a cut-off gzip', gzipSync(CLEAN).subarray(0, 80), 'cannot be unpacked'],
    ['a cut-off zip', zip({ 'trips.csv': CLEAN }).subarray(0, 80), 'cannot be unpacked'],
    ['a line over the limit', `${CLEAN}${'x'.repeat(1 << 20)}x\n`, 'longer than the limit of 1 MiB'],
    ['too many columns', csv([Array(2001).fill('a'), Array(2001).fill(1)]), 'more than 2000 columns'],
    ['a libsvm index over the limit', '1 1:2 4000000000:3\n', 'more than 2000 columns'],
    ['a gzip bomb', gzipSync(Buffer.alloc(70 << 20)), 'more than 200 times its size'],
    ['a zip bomb', zip({ 'trips.csv': Buffer.alloc(70 << 20) }), 'more than 200 times its size'],
    ['archives within archives', gzipSync(gzipSync(gzipSync(gzipSync(CLEAN)))), 'nested more than 3 deep'],
  ])('%s', async (name, content, problem) => {
    const file = write('bad', content);
    mkdirSync(path(name));
    vi.stubEnv('TMPDIR', path(name));
    await expect(read(file)).rejects.toMatchObject({
      code: 'input',
      message: expect.stringMatching(`^${file}: .*${problem}.*$`),
    });
    expect(readdirSync(path(name))).toEqual([]);
  });

  it('more than --max-unpacked', async () => {
    await expect(read(write('big.gz', gzipSync(CLEAN)), { maxUnpackedBytes: 100 })).rejects.toThrow('--max-unpacked');
  });

  it('a mistyped name', async () => {
    write('march.csv', CLEAN);
    await expect(read(path('marhc.csv'))).rejects.toThrow('no such file or folder. Did you mean march.csv?');
  });

  it('Parquet that is damaged far from its start', async () => {
    const bytes = readFileSync(await parquet('long.parquet', 'SELECT range AS y, range AS x FROM range(500000)'));
    const damaged = bytes.fill(0xff, Math.floor(bytes.length * 0.7), Math.floor(bytes.length * 0.95));
    await expect(read(write('damaged.parquet', damaged), { target: 'y' })).rejects.toThrow('cannot be read');
  });
});
