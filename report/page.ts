import { createHash } from "node:crypto";
import type { OpenedRun } from "../shared/analysis/opened-run.js";
import { VERSION } from "../shared/run/stored/version.js";
import { html, Markup } from "./html.js";
import { modesSection } from "./modes-section.js";
import { SCRIPT } from "./script.js";
import { sectionsOf } from "./sections.js";
import { STYLE } from "./style.js";
import { keyFigures, verdict } from "./verdict.js";

/** The content security policy: the browser fetches nothing, and runs no script but ours. */
const POLICY = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`;

/** report.html: one page that needs no other file. */
export function reportPage(run: OpenedRun, names?: readonly string[]): string {
  const { manifest, estimates, job } = run;
  const sections = sectionsOf(run, names);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${manifest.model.name}: nrst report</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${manifest.model.name}</h1>
${verdict(run)}
${estimates && [modesSection(estimates, job), keyFigures(estimates, run)]}
<nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
${sections.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}
<footer><p class="note">Run ${manifest.id}, seed ${job.seed}, model ${manifest.model.sourceHash.slice(0, 12)}, data
${manifest.dataHash.slice(0, 12)}. Written by nrst ${VERSION}.</p></footer>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}
