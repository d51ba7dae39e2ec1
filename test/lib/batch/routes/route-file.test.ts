import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { RouteFile } from '../../../../lib/batch/routes/route-file.ts';
import { scratchFolder } from '../../../support/scratch.ts';

const { write, path } = scratchFolder();
const HEADER = 'origin,destination,metres,seconds\n';
const way = { metres: 900, seconds: 200.5 };

describe('the route table being filled', () => {
  it('is not created until there is an answer', async () => {
    await (await RouteFile.open(path('empty.csv'))).append([]);
    expect(existsSync(path('empty.csv'))).toBe(false);
  });

  it('remembers every answered pair, whatever its ids, and writes no formula', async () => {
    const answers = ['Quai, "Est"', '=A1', 'two\nlines', "'t Zand"].map((origin, i) => ({
      origin,
      destination: '7',
      way: i ? way : null,
    }));
    await (await RouteFile.open(path('ids.csv'))).append(answers);
    const again = await RouteFile.open(path('ids.csv'));
    expect(answers.map((answer) => again.has(answer))).toEqual([true, true, true, true]);
    expect(again.routes[0]).toEqual({ origin: '=A1', destination: '7', ...way, validFrom: 0 });
    expect(readFileSync(path('ids.csv'), 'utf8')).toContain("\n'=A1,7,900,200.5\n");
  });

  it('distrusts a cut-off last line, and replaces it', async () => {
    const file = await RouteFile.open(write('cut.csv', `${HEADER}é,2,800,100\n1,3,900,2`));
    expect([file.cutOff, file.has({ origin: '1', destination: '3' })]).toEqual([true, false]);
    await file.append([{ origin: '1', destination: '3', way }]);
    expect(readFileSync(path('cut.csv'), 'utf8')).toBe(`${HEADER}é,2,800,100\n1,3,900,200.5\n`);
  });

  it('opens after a spreadsheet saved it', async () => {
    const file = await RouteFile.open(write('saved.csv', `\ufeff${HEADER}01,2,800,100\n\n`.replaceAll('\n', '\r\n')));
    expect([file.cutOff, file.has({ origin: '1', destination: '2' })]).toEqual([false, true]);
  });

  it('refuses a table of another layout, and a damaged line', async () => {
    await expect(RouteFile.open(write('other.csv', 'from,to,km\n1,2,3\n'))).rejects.toThrow(/Give it as --routes/);
    await expect(RouteFile.open(write('bad.csv', `${HEADER}1,2,3,4\n1,3,far,4\n`))).rejects.toThrow(
      /Line 3 of .*bad\.csv/,
    );
  });
});
