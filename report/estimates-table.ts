import type { DataSummary } from "../shared/data/summary.js";
import { labelOf } from "../shared/data/summary-text.js";
import {
  formatCount,
  formatEstimate,
  formatNumber,
  formatPercent,
  formatQuantiles,
  UNKNOWN,
} from "../shared/format.js";
import type { Histogram } from "./histogram.js";
import { html, type Markup } from "./html.js";
import type { Quantity } from "./quantities.js";

/** From this many rows on, the table can be filtered. */
const FILTER_FROM = 16;
const SKETCH = { width: 96, height: 20, spike: 4 };

/** A histogram that fits a table cell. A table may have ten thousand, so each is a single SVG path. */
function sketch({ bins, scale }: Histogram): Markup | undefined {
  if (bins.length === 0) return undefined;
  const highest = Math.max(...bins.map(({ share }) => share));
  const width = Number((SKETCH.width / bins.length).toFixed(2));
  // Single values stand apart as spikes: side by side, a constant would look like a uniform distribution.
  const gap = Math.max(0, (width - SKETCH.spike) / 2).toFixed(2);
  const bars = bins.map(({ share }) => {
    const rise = `V${SKETCH.height - Math.ceil((SKETCH.height * share) / highest - 0.05)}`;
    return scale === "atoms"
      ? `h${gap}${rise}h${Math.min(width, SKETCH.spike)}V${SKETCH.height}h${gap}`
      : `${rise}h${width}`;
  });
  return html`<svg viewBox="0 0 ${SKETCH.width} ${SKETCH.height}" aria-hidden="true"><path d="M0 ${SKETCH.height}${bars.join("")}V${SKETCH.height}"/></svg>`;
}

function row({ name, estimate, histogram, doubts }: Quantity, label: string | undefined): Markup {
  const { mean, mcse, interval, ess, sd } = estimate;
  const flags = doubts.map((code) => html` <span class="flag">⚠ ${code}</span>`);
  const spread = formatQuantiles(estimate).map((text) => html`<td>${text}</td>`);
  return html`<tr><th scope="row" class="name"><div>${name}${label && html` <small>${label}</small>`}${flags}</div></th>
<td>${formatEstimate(mean, mcse)}</td><td class="shape">${sketch(histogram)}</td>
<td class="group">${formatNumber(mcse, 2)}</td><td>${interval.map((end) => formatEstimate(end, mcse)).join(" to ")}</td>
<td>${Number.isFinite(ess) ? formatCount(ess) : UNKNOWN}</td><td class="group">${formatNumber(sd)}</td>${spread}</tr>`;
}

export function estimatesTable(quantities: readonly Quantity[], confidence: number, data?: DataSummary): Markup {
  const prompt = `Filter ${formatCount(quantities.length)} quantities by name`;
  return html`<p class="note">The <b>Monte Carlo error</b> says how exactly the mean was computed, and shrinks with more
tours. The <b>posterior spread</b> says how uncertain the quantity itself is, given the data.</p>
${quantities.length >= FILTER_FROM && html`<input id="filter" type="search" placeholder="${prompt}" aria-label="${prompt}" hidden>`}
<div class="scroll" tabindex="0"><table>
<thead><tr><th rowspan="2" class="name">Quantity</th><th rowspan="2">Posterior<br>mean</th><th rowspan="2" class="shape">Shape</th>
<th colspan="3" class="group">Monte Carlo error of the mean</th><th colspan="4" class="group">Posterior spread</th></tr>
<tr><th class="group">std. error</th><th>${formatPercent(confidence)} interval</th><th><abbr title="effective sample size">ESS</abbr></th>
<th class="group">sd</th><th>5%</th><th>median</th><th>95%</th></tr></thead>
<tbody>${quantities.map((quantity) => row(quantity, labelOf(quantity.name, data)))}</tbody></table></div>`;
}
