import { MEAN_BETWEEN_MODES, modesTable } from "../shared/analysis/modes-table.js";
import { searchText } from "../shared/analysis/search-text.js";
import type { Estimates } from "../shared/estimate/estimates.js";
import { formatCount } from "../shared/format.js";
import type { Job } from "../shared/run/job.js";
import { html, type Markup } from "./html.js";

const MOST = { rows: 32, quantities: 8 };

/** The quantities that tell the modes apart. */
export function modeNames({ modes }: Estimates): string[] {
  return modesTable(modes, MOST)?.names ?? [];
}

/** Undefined for a posterior with one mode. */
function tableMarkup({ modes }: Estimates): Markup | undefined {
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

function headline({ modes, search }: Estimates): string {
  if (!modes || modes.length === 0) return "Modes: not counted";
  const count = modes.length === 1 ? "One mode" : `${formatCount(modes.length)} modes`;
  return `${count} found${search?.isComplete === false ? ", and there may be more" : ""}`;
}

/** What the page leads with: how many modes there are, and how small a one the search would have found. */
export function modesSection(estimates: Estimates, job: Job): Markup {
  return html`<section id="modes"><h2>${headline(estimates)}</h2>
<p id="search"><b>Search for modes:</b> ${searchText(estimates.search, job)}.</p>
${tableMarkup(estimates)}</section>`;
}
