import type { PlotOptions } from "@observablehq/plot";
import { svg } from "../../report/figure.js";
import { html } from "../../report/html.js";

const PANEL = { width: 290, height: 190 };
const COLUMNS = 3;
const LEGEND = { height: 24, entry: 150 };

export interface Panel extends PlotOptions {
  title: string;
}

/** Panels in rows under a legend, as an SVG file of its own. */
export function sheet(panels: readonly Panel[], legend: Record<string, string> = {}, size = PANEL): string {
  const entries = Object.entries(legend);
  const top = entries.length > 0 ? LEGEND.height : 0;
  const width = size.width * Math.min(COLUMNS, panels.length);
  const height = top + size.height * Math.ceil(panels.length / COLUMNS);
  const keys = entries.map(
    ([name, colour], index) => html`<text x="${12 + index * LEGEND.entry}" y="16" fill="${colour}">● ${name}</text>`,
  );
  const placed = panels.map(({ title, ...options }, index) => {
    const [x, y] = [size.width * (index % COLUMNS), top + size.height * Math.floor(index / COLUMNS)];
    const heading = html`<text x="${size.width - 18}" y="13" text-anchor="end" font-weight="bold">${title}</text>`;
    return html`<g transform="translate(${x},${y})">${heading}${svg(title, { ...size, ...options })}</g>\n`;
  });
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
font-family="system-ui, sans-serif" font-size="13" color="#1c2530"><title>${panels.map(({ title }) => title).join(", ")}</title>
<rect width="100%" height="100%" fill="#fff"/>
${keys}${placed}</svg>\n`.text;
}
