import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { labelWidth } from "./axes.js";
import { html, Markup } from "./html.js";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = {
  main: "#0072b2",
  second: "#d55e00",
  third: "#009e73",
  fourth: "#cc79a7",
  faint: "#8a94a0",
  ink: "#1c2530",
  axis: "#566170",
  frame: "#dde2e8",
};

const { document } = parseHTML("<!doctype html><html><body></body></html>");

/** A plot as SVG, sized to be read on a phone; wider screens show several side by side. */
export function svg(description: string, options: Plot.PlotOptions): Markup {
  const element = Plot.plot({
    document,
    width: 340,
    height: 210,
    marginTop: 24,
    marginRight: Math.max(18, labelWidth(options.x) / 2),
    marginBottom: 38,
    marginLeft: Math.max(46, labelWidth(options.x) / 2, 15 + labelWidth(options.y)),
    className: "plot",
    ariaLabel: description,
    ...options,
    x: { labelAnchor: "center", labelOffset: 33, labelArrow: "none", ticks: 5, ...options.x },
    y: { labelArrow: "none", ticks: 5, ...options.y },
  });
  element.setAttribute("role", "img");
  element.setAttribute("font-size", "11");
  element.querySelector("style")?.remove();
  return new Markup(shortenCoordinates(element.outerHTML));
}

/** A tenth of a pixel is all that a screen shows, and the other digits would be most of the file. */
function shortenCoordinates(markup: string): string {
  return markup.replace(/ (?:d|cx|cy|x|y|x1|x2|y1|y2|width|height|transform)="[^"]*"/g, (attribute) =>
    attribute.replace(/(\.\d)\d+(?![\de])/g, "$1"),
  );
}

function figure(kind: string, title: string, picture: Markup | undefined, caption?: Markup | string): Markup {
  const save =
    picture && html`<button class="save" type="button" aria-label="Save ${title} as SVG" hidden>Save SVG</button>`;
  return html`<figure class="${kind}"><header><h3>${title}</h3>${save}</header><div class="picture">${picture}</div>${caption && html`<figcaption>${caption}</figcaption>`}</figure>`;
}

export function panel(title: string, picture: Markup | undefined, caption?: Markup | string): Markup {
  return figure("narrow", title, picture, caption);
}

/** A figure that takes a whole row. On a phone it scrolls, since its text would be too small if it shrank. */
export function widePanel(title: string, picture: Markup, caption?: Markup | string): Markup {
  return figure("wide", title, picture, caption);
}

/** Names a series in a caption, in the colour of its line. */
export function key(colour: string, name: string): Markup {
  return html`<span class="key" style="--colour:${colour}">${name}</span>`;
}
