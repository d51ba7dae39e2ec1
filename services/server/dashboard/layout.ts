import { html, type Markup } from '../../../lib/base/html/markup.ts';

function card(id: string, title: string, content: Markup, control: Markup | null = null): Markup {
  return html`<section class="card" id="${id}" aria-labelledby="${id}-title">
  <header><div><h2 id="${id}-title">${title}</h2><p class="muted about"></p></div>${control}</header>
  ${content}
</section>`;
}

function tile(id: string): Markup {
  return html`<div class="card tile" id="${id}"><p class="muted name"></p><p class="value"></p><p class="muted about"></p></div>`;
}

const CHART = html`<div class="chart"></div>`;
const LEGEND = html`<ul class="legend"></ul>`;

const RANGE = html`<fieldset class="switch" id="range" aria-label="Time range" hidden>
  <label><input type="radio" name="range" value="whole" checked>All</label>
  <label><input type="radio" name="range" value="recent">Recent</label>
</fieldset>`;

const TRIP_FORM = html`<form id="trip" aria-label="Predict a trip">
  <label class="pick">From<select name="from"></select></label>
  <label class="pick">To<select name="to"></select></label>
  <label class="type">From<input name="fromPoint" placeholder="latitude,longitude" autocomplete="off"></label>
  <label class="type">To<input name="toPoint" placeholder="latitude,longitude" autocomplete="off"></label>
  <label>Start, if not now<input name="time" type="datetime-local"></label>
  <label class="half">Minutes under way<input name="elapsed" type="number" min="0" step="any" placeholder="0"></label>
  <label class="half" id="rider">Rider<select name="rider"><option>member</option><option>casual</option><option value="">unknown</option></select></label>
  <label class="half" id="vehicle">Kind of vehicle<input name="vehicle" placeholder="optional" autocomplete="off"></label>
  <output id="answer" aria-live="off"></output>
</form>`;

/** The page's skeleton. It holds nothing from the pipeline: the browser fills it in, as text. */
export const LAYOUT = html`<header id="top">
  <h1>tripcast</h1>
  <span id="simulated" class="badge" hidden>Simulated city</span>
  <span id="subject" class="muted"></span>
  <span id="clock" class="muted"></span>
  <progress id="progress" aria-label="Share of the input replayed" hidden></progress>
  <span id="status" role="status">Connecting</span>
  <button id="pause" type="button" hidden>Pause</button>
</header>
<noscript><p class="card">This page draws its charts with JavaScript.</p></noscript>
<ul id="problems" role="alert" hidden></ul>
<section id="waiting" class="card" hidden><h2></h2><p class="muted"></p></section>
<main hidden>
${['error-tile', 'rival-tile', 'coverage-tile', 'learned-tile'].map(tile)}
<p id="kinds" class="muted"></p>
${card('station', 'Monitoring station', html`<div class="split"><dl id="gauges"></dl><div class="stack">${LEGEND}${CHART}</div></div>`)}
${card('learning', 'Learning curve', CHART)}
${card('errors', 'Error over time', html`${LEGEND}${CHART}`, RANGE)}
${card('map', 'Error by origin', html`<div class="split"><div class="stack">${LEGEND}${CHART}</div>${TRIP_FORM}</div>`)}
${card('scatter', 'Predicted against actual', html`${LEGEND}${CHART}`)}
${card('segments', 'Error by segment', html`<div class="tables"></div>`)}
${card('coverage', 'Interval coverage', CHART)}
${card('residuals', 'Residuals', CHART)}
${card('evaluations', 'Full-batch evaluations', html`${CHART}<div class="scroll" tabindex="0" role="group" aria-label="Scores in the latest evaluation"></div>`)}
${card('versions', 'Versions', html`<ul class="notices"></ul><div class="scroll" tabindex="0" role="group" aria-label="Latest versions"></div>`)}
${card('flow', 'Throughput and lag', html`${CHART}<div class="table"></div>`)}
${card('rejects', 'Rejected or set aside', html`<div class="table"></div>`)}
</main>`;
