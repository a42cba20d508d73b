import type { DataSummary } from "../shared/data/summary.js";
import { summaryLines } from "../shared/data/summary-text.js";
import { html, type Markup } from "./html.js";

/** What the run read, as the terminal says it. */
export function dataMarkup(summary: DataSummary): Markup {
  return html`<ul>${summaryLines(summary).map((line) => html`<li>${line}</li>`)}</ul>
${summary.hints.map((hint) => html`<p><span class="flag">⚠</span> ${hint}</p>`)}`;
}
