import { once } from 'node:events';
import { connect } from 'node:net';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { renderReport } from '../../../services/server/dashboard/render-dashboard.ts';
import { startServer } from '../../../services/server/start-server.ts';
import { browserAt } from '../../support/chromium.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeWithTools } from '../../support/tools.ts';
import { eventually, startTripcast } from '../../support/tripcast-process.ts';
import { ODD_NAME, READINGS, servedPipeline } from './served-pipeline.ts';

const CHARTS = ['learning', 'errors', 'map', 'scatter', 'coverage', 'residuals', 'evaluations'];

const scratch = scratchFolder();
const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor({ timeout: 20_000 });
const chartsOn = (page) => page.locator('.card:visible:has(svg)').evaluateAll((cards) => cards.map(({ id }) => id));

describeWithTools(['chromium'], 'the dashboard', ({ chromium }) => {
  const open = browserAt(chromium);

  it('waits, comes alive, says when the server is gone, and comes back by itself', async () => {
    const { url, feed, close, options } = await servedPipeline();
    const page = await open(url);
    await shows(page, '#waiting', 'Waiting for the first prediction');
    feed(1);
    await shows(page, '#errors', 'Too few trips');
    await close();
    await shows(page, '#status', 'Disconnected');
    expect(await page.textContent('#learned-tile .value')).toBe('1');
    feed(1199);
    const again = await startServer({ ...options, http: { host: '127.0.0.1', port: Number(new URL(url).port) } });
    onTestFinished(again.close);
    await shows(page, '#learned-tile', '1,200');
    expect(await page.textContent('#status')).toBe('Live');
    expect(await page.isVisible('#problems, #simulated >> visible=true')).toBe(false);
  });

  it('marks a rollback and drift, and lists rejects, lag and problems', async () => {
    const { url, feed, trainer, monitor, source } = await servedPipeline();
    feed(600);
    const { info, predictor } = trainer.serving;
    feed(300);
    const version = { info, parameters: predictor.parameters };
    trainer.command({ kind: 'rollback', version, reason: '<b>bad</b> week', issuedAt: 1 });
    monitor.noticed({ kind: 'drift', time: trainer.serving.info.time, version: info.version, reason: 'slower' });
    feed(300);
    monitor.rejected('malformed_json', 12);
    Object.assign(source, { lag: { trainer: 3456 }, problems: ['Redis cannot be read.'] });
    const page = await open(url);
    await shows(page, '#versions .notices', '<b>bad</b> week');
    expect(await page.locator('#errors line[aria-label=rollback], #errors line[aria-label=drift]').count()).toBe(2);
    expect(await page.innerText('#versions tbody tr')).toMatch(new RegExp(`^${info.version}\\s.*serving$`));
    expect(await page.innerText('#rejects tbody')).toMatch(/Malformed json\s12/);
    expect(await page.innerText('#flow tbody')).toMatch(/Trainer\s3,456/);
    expect(await page.textContent('#problems')).toBe('Redis cannot be read.');
  });

  it('predicts between two stations chosen by keyboard or on the map, behind a token', async () => {
    const { url, feed } = await servedPipeline({ http: { token: 'sesame' } });
    feed(3000);
    const page = await open(url, { httpCredentials: { username: 'any', password: 'sesame' } });
    await shows(page, '#answer', 'interval');
    for (let tabs = 0; tabs < 6 && !(await page.locator('[name=from]:focus').count()); tabs++)
      await page.keyboard.press('Tab');
    await page.keyboard.type('Harb');
    await page.keyboard.press('Tab');
    await page.keyboard.type('Mark');
    await shows(page, '#answer', 'route estimate 8 min 0 s');
    expect(await page.textContent('#answer .value')).toMatch(/^6\smin/);
    await page.click('#pause');
    // The most northerly station, then the most southerly: three steps of 400 s.
    for (const end of [0, -1]) {
      await page.locator('#map .chart').scrollIntoViewIfNeeded();
      const boxes = await page
        .locator('#map [aria-label=dot] circle')
        .evaluateAll((all) => all.map((dot) => dot.getBoundingClientRect().toJSON()));
      const { x, y } = boxes.sort((a, b) => a.y - b.y).at(end);
      await page.mouse.click(x + 4, y + 4);
    }
    await shows(page, '#answer .value', /^(19|20)\smin/);
    expect(await page.locator('[name=from] :checked').textContent()).toBe(ODD_NAME);
    expect(await page.evaluate('window.ran')).toBeUndefined();
  });

  it('compares with the best baseline, and shows the trips that the headline leaves out', async () => {
    const { url, feed, source, trainer } = await servedPipeline();
    feed(1000);
    feed(40, (events) => events.map((event) => ({ ...event, destination: events[0].origin })));
    source.segments = trainer.summary().scores.segments;
    const page = await open(url, { viewport: { width: 360, height: 700 } });
    const { pair_median, line, route } = trainer.summary().scores.relativeMae;
    const gain = (ratio) => `${(100 * Math.abs(1 - ratio)).toFixed(1)}% ${ratio < 1 ? 'less' : 'more'}`;
    expect(pair_median).toBeGreaterThan(Math.max(line, route));
    await shows(
      page,
      '#rival-tile',
      `${gain(pair_median)} errorthan the pair's median; ${gain(route)} than the route estimate`,
    );
    await shows(page, '#kinds', /cover one-way trips.*Scored apart: 40 round trips \(error \d+ s\)/);
    expect(await page.innerText('#segments')).toMatch(/One way\s1,000\s.*\nRound trip\s40\s/);
    const learned = await page.textContent('#versions tbody tr td:nth-child(3)');
    expect(learned).toBe(trainer.serving.info.learned.toLocaleString('en'));
    const ticks = await page.locator('#errors [aria-label="x-axis tick label"] text').allTextContents();
    expect(ticks.slice(0, 2)).toEqual([expect.stringMatching(/^\d\d:001 May$/), expect.stringMatching(/^\d\d:00$/)]);
  });

  it('maps bare coordinates as cells and zones as shapes, to scale and in the same colours by night', async () => {
    const { url, feed } = await servedPipeline();
    const place = (fields) => ({ station: null, zone: null, latitude: null, longitude: null, ...fields });
    const from =
      (origin) =>
      ([start, end]) => [{ ...start, origin: place(origin), rider: null }, end];
    for (const latitude of [45.501, 45.601]) feed(50, from({ latitude, longitude: -73.601 }));
    feed(50, from({ zone: '70' }));
    const page = await open(url);
    await shows(page, '#answer', 'km apart');
    await page.click('#pause');
    const boxesOf = (selector) =>
      page.locator(selector).evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    const [cells, [zone], [bar]] = await Promise.all(
      ['#map [aria-label=rect] rect', '#map .zones path', '#map .scale path'].map(boxesOf),
    );
    const pixelsPerKm = bar.width / Number.parseFloat(await page.textContent('#map .scale text'));
    expect(cells.length).toBe(2);
    // A tenth of a degree, and a twentieth.
    expect(Math.abs(cells[0].y - cells[1].y) / pixelsPerKm).toBeCloseTo(11.1, 0);
    expect(zone.height / pixelsPerKm).toBeCloseTo(5.6, 0);
    const colours = () =>
      page
        .locator('#map .zones path, #map [aria-label=rect] rect')
        .evaluateAll((all) => all.map((each) => getComputedStyle(each).fill));
    const byDay = await colours();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect([new Set(byDay).size, await colours()]).toEqual([3, byDay]);
    expect(await page.isVisible('#rider')).toBe(false);
  });

  it('asks about an open trip at a given time and under way, and gives the reasons', async () => {
    const { url, feed } = await servedPipeline();
    const nowhere = { station: null, zone: null, latitude: null, longitude: null };
    feed(600, ([start, end]) => [{ ...start, destination: nowhere }, end]);
    const page = await open(url);
    await shows(page, '#kinds', 'cover trips with an open destination');
    await shows(page, '#answer', 'Open destination');
    await page.fill('[name=time]', '2024-05-02T08:15');
    await page.fill('[name=vehicle]', 'cargo');
    await page.fill('[name=elapsed]', '30');
    const asked = page.waitForResponse(/time=2024-05-02T08%3A15&rider=member&vehicle=cargo&elapsed=1800/);
    await page.press('[name=elapsed]', 'Tab');
    const { prediction, contributions } = await (await asked).json();
    expect(Object.values(contributions).reduce((sum, each) => sum + each)).toBeCloseTo(prediction, 6);
    await shows(page, '#answer', /^3\d\smin.*to go.*A typical trip.*Time under way\+\d+\smin/);
  });

  it('says at the top that nothing is learned and that input is lost, until that is mended', async () => {
    const { url, feed, monitor } = await servedPipeline();
    feed(300, ([start]) => [start]);
    monitor.rejected('filtered_out', 5000);
    monitor.rejected('malformed_json', 25);
    const page = await open(url);
    await shows(page, '#problems', 'learning nothing: no outcome was learned during the last 300 predictions');
    await shows(page, '#problems', '25 records were not learned, all as malformed_json');
    expect(await page.textContent('#status')).toBe('Trouble');
    feed(300);
    await page.waitForSelector('#problems', { state: 'hidden' });
  });

  it('is a monitoring station for readings, which fits a phone in the dark', async () => {
    const { url, feed, monitor } = await servedPipeline({ settings: READINGS });
    feed(1000);
    const page = await open(url, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    await shows(page, '#station', 'Expected now');
    const { prediction, actual } = monitor.state().latestOutcomes.at(-1);
    expect(await page.locator('#gauges .value').allTextContents()).toEqual([prediction.toFixed(1), actual.toFixed(1)]);
    expect(await page.isVisible('#map')).toBe(false);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe('rgb(15, 19, 24)');
  });

  it('is one file as a report, with the same charts and with names as text', async () => {
    const { feed, source, monitor } = await servedPipeline();
    feed(1200);
    const file = scratch.write('report.html', renderReport({ ...source, label: ODD_NAME, progress: 1 }, monitor));
    const page = await open(pathToFileURL(file).href, { viewport: { width: 360, height: 700 } });
    expect(await chartsOn(page)).toEqual(CHARTS);
    expect(await page.textContent('#subject')).toBe(ODD_NAME);
    expect(await page.textContent('#error-tile .about')).toBe('all 1,200 scored trips');
    expect(await page.evaluate('[window.ran, document.documentElement.scrollWidth]')).toEqual([undefined, 360]);
  });

  it('goes on for others while a browser reads nothing', async () => {
    const { url, feed } = await servedPipeline();
    const stuck = connect(Number(new URL(url).port), '127.0.0.1').pause();
    await once(stuck, 'connect');
    // More than the sockets' buffers hold.
    stuck.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n'.repeat(100));
    feed(100);
    await shows(await open(url), '#learned-tile', '100');
    stuck.destroy();
  });

  it('shows a simulated city learning, labelled as such, at the address that `run` prints', async () => {
    const run = startTripcast(['run', '--port', 0]);
    onTestFinished(() => run.stop());
    const [url] = await eventually('the address', () => /http:\/\/127\.0\.0\.1:\d+/.exec(run.stdout + run.stderr));
    const page = await open(url);
    await shows(page, '#simulated', 'Simulated city');
    await page.waitForSelector('#flow svg');
    await page.waitForSelector('#evaluations svg');
    const learned = await page.textContent('#learned-tile');
    await eventually('more trips', async () => (await page.textContent('#learned-tile')) !== learned);
    expect(await chartsOn(page)).toEqual([...CHARTS, 'flow']);
  });
});
