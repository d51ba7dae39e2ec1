import { describe, expect, it } from 'vitest';
import { html } from '../../../../lib/base/html/markup.ts';
import { renderPage } from '../../../../lib/base/html/page.ts';

describe('a page', () => {
  it('keeps values as text in content and attributes, also inside nested markup', () => {
    const name = `<b>"A" & 'B'`;
    expect(html`<p title="${name}">${[html`<i>${name}</i>`, 0, null, false]}</p>`.text).toBe(
      '<p title="&lt;b&gt;&quot;A&quot; &amp; &#39;B&#39;"><i>&lt;b&gt;&quot;A&quot; &amp; &#39;B&#39;</i>0</p>',
    );
  });

  it('carries data that cannot end its script element', () => {
    const data = { name: '</script><!-- <script>' };
    const [, json] = /<script id="data".*?>(.*?)<\/script>/.exec(renderPage({ title: 't', body: html``, data }));
    expect(JSON.parse(json)).toEqual(data);
  });
});
