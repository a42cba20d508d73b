import { html, type Markup } from "./html.js";

export interface Section {
  id: string;
  title: string;
  body: Markup;
}

/** A section of figures side by side; none if there is no figure. */
export function gallery(
  id: string,
  title: string,
  note: Markup | string,
  figures: readonly (Markup | undefined)[],
): Section[] {
  if (!figures.some(Boolean)) return [];
  return [{ id, title, body: html`<p class="note">${note}</p><div class="figures">${figures}</div>` }];
}
