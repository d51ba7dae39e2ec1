import { html } from '../../../base/html/markup.ts';
import { renderPage } from '../../../base/html/page.ts';
import type { Description } from '../describe-table.ts';
import type { Pictures } from '../pictures.ts';
import { headTable, rowsSentence, summaryTable } from '../tables.ts';
import { card, DESCRIBE_STYLES, linkedSections, table } from './layout.ts';
import { askedSection, categorySection, distributionSection, targetSection } from './table-sections.ts';
import { tripSections } from './trip-sections.ts';

export interface PageSubject {
  readonly title: string;
  /** How the files were read and filtered. */
  readonly notes: readonly string[];
}

/** One file of HTML and SVG, with no script. */
export function describePage({ title, notes }: PageSubject, description: Description, pictures: Pictures): string {
  const { trips, target, distributions } = pictures;
  const summary = card('', null, table(summaryTable(description)), 'wide');
  const head = description.head.length > 0 ? [card('', null, table(headTable(description)), 'wide')] : [];
  const read = notes.length > 0 ? [card('', null, html`${notes.map((line) => html`<p>${line}</p>`)}`, 'wide')] : [];
  const body = html`<header><h1>${title}</h1><p>${rowsSentence(description.rows)}</p></header>
${linkedSections([
  askedSection(description),
  ...(trips ? tripSections(trips) : []),
  ...(target ? [targetSection(target)] : []),
  {
    title: 'Columns',
    about: trips || target ? '' : 'Give --target to see each column against one.',
    size: 'large',
    cards: [summary],
  },
  distributionSection(distributions),
  categorySection(description),
  { title: 'First rows', about: '', size: 'large', cards: head },
  { title: 'How it was read', about: '', size: 'large', cards: read },
])}`;
  return renderPage({ title: `${title} · tripcast describe`, body, styles: DESCRIBE_STYLES });
}
