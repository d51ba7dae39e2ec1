import type { Markup } from '../../../base/html/markup.ts';
import type { Description } from '../describe-table.ts';
import { crossTable, type Group, type Grouping, listedGroups } from '../groupings.ts';
import type { Histogram } from '../histograms.ts';
import { numberText, shareText, valueText } from '../number-text.ts';
import { MAX_CHARTS, type TargetPictures } from '../pictures.ts';
import { groupsLeftOut, groupTable } from '../tables.ts';
import { barList, histogramChart, scatterChart } from './charts.ts';
import { heatMap } from './heat-map.ts';
import { card, type Section, table } from './layout.ts';

const MAX_GROUP_ROWS = 40;
const MAX_BARS = 12;

export function targetSection({ name, relations, byCategory }: TargetPictures): Section {
  const strength = ({ correlation }: (typeof relations)[number]): number => Math.abs(correlation ?? 0);
  const scatters = relations
    .toSorted((a, b) => strength(b) - strength(a))
    .map((relation) =>
      card(
        `${name} against ${relation.name}`,
        `Correlation ${relation.correlation?.toFixed(3) ?? 'unknown'}`,
        scatterChart(relation, name),
      ),
    );
  const means = byCategory.map((grouping) => {
    const bar = ({ values, means: [mean] }: Group) => ({
      label: valueText(values[0]),
      size: mean ?? 0,
      figure: numberText(mean, 4),
    });
    return card(
      `Mean ${name} by ${grouping.keys[0]}`,
      groupsLeftOut(grouping, MAX_BARS),
      barList(listedGroups(grouping, MAX_BARS).map(bar)),
    );
  });
  const about =
    'The strongest correlation first. Dots are a sample of the rows; the line is the mean over all of them.';
  return { title: `Each column against ${name}`, about, size: 'small', cards: [...scatters, ...means] };
}

export function askedSection({ groupings, histograms }: Description): Section {
  const cards = [...groupings.flatMap(groupingCards), ...histograms.map(histogramCard)];
  return {
    title: 'Groups and histograms',
    about: 'As asked for with --by, --mean and --histogram.',
    size: 'large',
    cards,
  };
}

function groupingCards(grouping: Grouping): Markup[] {
  const by = grouping.keys.join(' and ');
  const cross = grouping.keys.length === 2 && grouping.groups.length > 0 ? crossTable(grouping) : null;
  if (cross === null || Math.max(cross.rows.length, cross.columns.length) > MAX_GROUP_ROWS) {
    return [card(`By ${by}`, groupsLeftOut(grouping, MAX_GROUP_ROWS), table(groupTable(grouping, MAX_GROUP_ROWS)))];
  }
  const groups = cross.rows.map((row) => cross.columns.map((column) => cross.at(row, column)));
  const [rows, columns] = [cross.rows, cross.columns].map((levels) => levels.map((level) => valueText(level)));
  const counts = groups.map((line) => line.map((group) => group?.count ?? 0));
  const picture = (title: string, kind: 'amount' | 'level', value: (group: Group) => number | null): Markup => {
    const values = groups.map((line) => line.map((group) => (group ? value(group) : null)));
    const hue = kind === 'amount' ? 'accent' : 'orange';
    return card(title, null, heatMap({ title, rows, columns, values, counts, kind, hue }));
  };
  return [
    picture(`Rows by ${by}`, 'amount', ({ count }) => count),
    ...grouping.means.map((name, i) => picture(`Mean ${name} by ${by}`, 'level', ({ means }) => means[i])),
  ];
}

export function distributionSection(histograms: readonly Histogram[]): Section {
  const limit =
    histograms.length === MAX_CHARTS ? ` These are the first ${MAX_CHARTS} columns: choose others with --only.` : '';
  return {
    title: 'Distributions',
    about: `Share of the rows that have a value.${limit}`,
    size: 'small',
    cards: histograms.map(histogramCard),
  };
}

function histogramCard(histogram: Histogram): Markup {
  return card(histogram.name, null, histogramChart(histogram));
}

export function categorySection({ columns }: Description): Section {
  // Lists of like length side by side leave fewer gaps.
  const longestFirst = columns.toSorted((a, b) => (b.categories?.length ?? 0) - (a.categories?.length ?? 0));
  const cards = longestFirst.flatMap(({ name, count, distinct, categories }) => {
    if (categories === null || distinct === null || (distinct === count && distinct > categories.length)) return [];
    const bars = categories.map(({ value, count: rows, share }) => ({
      label: value,
      size: rows,
      figure: `${numberText(rows)} · ${shareText(share)}`,
    }));
    return [
      card(name, distinct > bars.length ? `The commonest of ${numberText(distinct)} values` : null, barList(bars)),
    ];
  });
  return {
    title: 'Categories',
    about: 'Counts, and shares of the rows that have a value.',
    size: 'small',
    cards: cards.slice(0, MAX_CHARTS),
  };
}
