import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { smallCity } from '../../lib/batch/table/sample-tables.ts';
import { box, feature, geoJson } from '../../lib/input/zones/sample-shapes.ts';
import { browserAt } from '../../support/chromium.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithTools } from '../../support/tools.ts';
import { tripcast, tripcastJson } from '../../support/tripcast-process.ts';

const { write, path } = scratchFolder();
const { trips, stations } = smallCity(write);

describe('tripcast describe', () => {
  it('prints a cross-tabulation from a config file alone', async () => {
    const config = write(
      'c.yaml',
      `files: [${trips}]\nderive:\n  long: duration > 500\nwhere: [duration >= 60]\nby: rider,long\nmean: fare\n`,
    );
    const { stdout } = await tripcast(['describe', '--config', config]);
    expect(stdout).toMatch(/^5 rows of 6\. Left out: 1 filtered\./);
    expect(stdout).toMatch(/Count by rider \(down\) and long \(across\)\n +0 +1\ncasual +1 +1\nmember +2 +1\n/);
    expect(stdout).toMatch(/Mean fare .*\n.*\ncasual +20 +40\nmember +10 +0\n/);
  });

  it('never writes over its input', async () => {
    const before = readFileSync(trips, 'utf8');
    const { status, stderr } = await tripcast(['describe', trips, '--write-table', trips]);
    expect([status, readFileSync(trips, 'utf8')]).toEqual([2, before]);
    expect(stderr).toMatch(/one of the inputs/);
  });
});

describeWithTools(['chromium'], 'the page of tripcast describe', ({ chromium }) => {
  const open = browserAt(chromium);
  const pageOf = async (name, args, options) => {
    await tripcastJson(['describe', ...args, '--html', path(name)]);
    return open(pathToFileURL(path(name)).href, options);
  };
  const card = (page, title) => page.locator('.card', { has: page.getByRole('heading', { name: title, exact: true }) });

  it('draws the zones and flows, with a name that looks like markup kept as text', async () => {
    const name = '<img src=x onerror=alert(1)>';
    const zones = write(
      'marked.json',
      geoJson([
        feature({ name }, box(9.9, 44.9, 10.1, 45.015)),
        feature({ name: 'North' }, box(9.9, 45.015, 10.1, 45.1)),
      ]),
    );
    const page = await pageOf('trips.html', [trips, '--stations', ...stations, '--zones', zones]);
    expect(await card(page, 'Zone map').locator('.zones title').allTextContents()).toEqual([
      `${name}: 5 trips`,
      'North: 1 trip',
    ]);
    expect((await card(page, 'Share by origin').locator('rect title').allTextContents()).sort()).toEqual([
      `${name} → ${name}: 75.0% (n = 3)`,
      `${name} → North: 25.0% (n = 1)`,
      'North → North: 100.0% (n = 1)',
    ]);
    expect(await card(page, 'Trips by weekday and hour band').locator('rect').count()).toBe(6);
    expect(await page.locator('img, script').count()).toBe(0);
  });

  it('labels the files of tripcast simulate as simulated, and fits a phone', async () => {
    const { files, simulated } = await tripcastJson([
      'simulate',
      '--out',
      path('city'),
      '--trips',
      2000,
      '--station-count',
      40,
    ]);
    const page = await pageOf('city.html', [files.trips, '--stations', files.stations], {
      viewport: { width: 375, height: 700 },
    });
    expect([simulated, await page.locator('h1').textContent()]).toEqual([true, 'simulated-trips.csv (simulated)']);
    expect(await card(page, 'Map').locator('circle').count()).toBe(40);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
  });

  it('draws each column of readings against the target', async () => {
    const rows = Array.from({ length: 40 }, (_, t) => `${(t * 7) % 5},${t},${t % 2 ? 'day' : 'night'},${500 - 2 * t}`);
    const page = await pageOf('plant.html', [
      write('plant.csv', `wind,heat,shift,power\n${rows.join('\n')}\n`),
      '--target',
      'power',
    ]);
    expect(await page.locator('section').first().locator('h3').allTextContents()).toEqual([
      'power against heat',
      'power against wind',
      'Mean power by shift',
    ]);
    expect(await card(page, 'power against heat').locator('circle').count()).toBe(40);
  });
});
