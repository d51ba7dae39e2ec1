import { createHash } from 'node:crypto';
import { html, Markup } from './markup.ts';
import { PAGE_STYLES } from './page-styles.ts';

const ICON =
  "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'><rect width='16' height='16' rx='4' fill='%231f66d0'/><path d='M3 4c2 6 4 7 10 8' fill='none' stroke='white' stroke-width='2' stroke-linecap='round'/></svg>";

export interface Page {
  readonly title: string;
  readonly body: Markup;
  /** Our own code, never a user's text. */
  readonly styles?: string;
  readonly script?: string;
  /** For the script, as the JSON text of the element `#data`. */
  readonly data?: unknown;
}

/** One file that needs nothing else. Its policy lets no other script run, and nothing load from another site. */
export function renderPage({ title, body, styles = '', script, data }: Page): string {
  const scripts = script === undefined ? "'none'" : `'sha256-${createHash('sha256').update(script).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${scripts}; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'`;
  const json = data === undefined ? null : new Markup(JSON.stringify(data).replaceAll('<', '\\u003c'));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${title}</title>
<link rel="icon" href="${ICON}">
<style>${new Markup(PAGE_STYLES + styles)}</style>
</head>
<body>
${body}
${json && html`<script id="data" type="application/json">${json}</script>`}
${script !== undefined && html`<script>${new Markup(script)}</script>`}
</body>
</html>
`.text;
}
