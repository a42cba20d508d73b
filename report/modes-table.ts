import { MEAN_BETWEEN_MODES, modesTable } from "../shared/analysis/modes-table.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import { html, type Markup } from "./html.js";

const MOST = { rows: 32, quantities: 8 };

/** Undefined for a posterior with one mode. */
export function modesMarkup({ modes }: Estimates): Markup | undefined {
  const table = modesTable(modes, MOST);
  if (!table) return undefined;
  const rows = table.rows.map(
    ({ weight, cells }, index) => html`<tr><th scope="row" class="name">${index + 1}</th><td>${weight}</td>
${cells.map(({ mean, sd }) => html`<td class="group">${mean}</td><td>${sd}</td>`)}</tr>`,
  );
  const grid = html`<div class="scroll" tabindex="0"><table>
<thead><tr><th rowspan="2" class="name">Mode</th><th rowspan="2">Weight ±<br>std. error</th>
${table.names.map((name) => html`<th colspan="2" class="group"><div class="label">${name}</div></th>`)}</tr>
<tr>${table.names.map(() => html`<th class="group">mean</th><th>sd</th>`)}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
  return html`<p class="note">Each mode's share of the posterior, and within it the quantities that tell the modes apart.
<b>${MEAN_BETWEEN_MODES}</b> ${table.omissions.join(" ")}</p>
${rows.length > 0 && grid}`;
}
