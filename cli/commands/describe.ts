import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { TripcastError } from '../../lib/base/errors/tripcast-error.ts';
import { describeTable } from '../../lib/batch/describe/describe-table.ts';
import { describePage } from '../../lib/batch/describe/page/describe-page.ts';
import { gatherPictures } from '../../lib/batch/describe/pictures.ts';
import { isSimulated, SIMULATED_LABEL } from '../../lib/input/simulation/is-simulated.ts';
import { defineCommand } from '../command.ts';
import { jsonSetting, note, printResult } from '../output/print.ts';
import { descriptionReport } from '../reports/description-report.ts';
import { number, parsed, repeated, text, toggle, withDefault } from '../settings/setting.ts';
import { tableSettings } from '../settings/table.ts';
import { filesOf, withTable } from '../table-of-call.ts';

export default defineCommand({
  operands: '[FILE...]',
  examples: [
    'tripcast describe trips.csv --stations stations.csv --html trips.html',
    'tripcast describe yellow.parquet --by weekday,hour_band --mean "tip_amount / fare_amount"',
    'tripcast describe plant.csv --target PE --html plant.html',
  ],
  settings: {
    by: repeated(text('KEY[,KEY]', 'count rows by one or two columns or SQL expressions')),
    mean: repeated(text('SQL', 'add the mean of this to each --by, and to the page as heat maps')),
    histogram: repeated(text('SQL', 'print a histogram of this')),
    bins: number('N', 'bins in each --histogram', { min: 1, max: 1000, whole: true }),
    range: parsed('FROM,TO', 'what each --histogram spans (default: all but outliers)', parseRange),
    only: repeated(text('COLUMN[,...]', 'summarise only these columns')),
    head: withDefault(number('N', 'first rows to show', { min: 0, max: 10_000, whole: true }), 5),
    top: withDefault(
      number('N', 'commonest categories and largest groups to show', { min: 1, max: 100_000, whole: true }),
      10,
    ),
    html: text('FILE', 'also write one self-contained page of pictures'),
    miles: toggle('give distances on the page in miles, as it does anyway for taximeters'),
    ...tableSettings,
    ...jsonSetting,
  },
  async run(call) {
    const { settings } = call;
    const { html, by, mean: means, histogram: histograms, only, top } = settings;
    if (means.length > 0 && by.length === 0 && html === undefined) {
      throw new TripcastError('usage', '--mean needs groups. Add --by, as in --by weekday.');
    }
    await withTable({ ...call, outputs: [html] }, async (table) => {
      const description = await describeTable(table, { ...settings, means, histograms });
      if (html !== undefined) {
        const pictures = await gatherPictures(table, description, {
          target: settings.target ?? null,
          means,
          miles: settings.miles,
        });
        const label = isSimulated(table.reference.stations) ? ` ${SIMULATED_LABEL}` : '';
        const title = titleOf(filesOf(call)) + label;
        const notes = [
          ...table.notes,
          ...table.warnings,
          ...settings.where.map((condition) => `Kept where ${condition}`),
        ];
        await writeFile(html, describePage({ title, notes }, description, pictures));
        note(`Wrote ${html}.`);
      }
      const overview = only.length > 0 || by.length + histograms.length === 0;
      printResult(settings.json, description, () => descriptionReport(description, { top, overview }));
    });
  },
});

/** Names alone: a URL's query may hold a token. */
function titleOf(paths: readonly string[]): string {
  const first =
    paths[0] === '-' ? 'Standard input' : basename(URL.canParse(paths[0]) ? new URL(paths[0]).pathname : paths[0]);
  return paths.length === 1 ? first : `${first} and ${paths.length - 1} more`;
}

function parseRange(written: string): [number, number] {
  const [from, to, ...more] = written.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  if (!(from < to && Number.isFinite(to - from)) || more.length > 0)
    throw new Error('two rising numbers, such as 0,25');
  return [from, to];
}
