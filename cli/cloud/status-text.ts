import type { ExecutionRow, RunStatus } from "../../runner/cloud/status.js";
import { formatCount, formatNumber } from "../../shared/format.js";
import { printable, printableLines, table } from "../terminal.js";

export function statusText({ id, status, cause, model, place, stage, tours, ...spent }: RunStatus): string {
  const rows = [
    ["Run", id],
    ["Status", status],
  ];
  if (tours) {
    const cap = spent.maxDollars === undefined ? "" : ` of at most $${spent.maxDollars}`;
    const done = stage === "tours" ? `${formatCount(tours.done)} of ${formatCount(tours.needed)} tours` : "tuning";
    rows.push(
      ["Model", printable(model ?? "")],
      ["Progress", `${done}, ${formatCount(spent.evaluations ?? 0)} evaluations`],
      ["Cost", `about $${formatNumber(spent.dollars, 2)}${cap}; ${formatNumber(spent.lambdaSeconds)} Lambda seconds`],
      ["Stored in", place ?? ""],
    );
  }
  if (cause) rows.push(["Cause", printableLines(cause)]);
  return rows.map(([label, value]) => `${label.padEnd(11)}${value}`).join("\n");
}

export function executionsText(rows: ExecutionRow[], stack: string): string {
  if (rows.length === 0) return `${stack} has had no execution in the last 90 days.`;
  const cells = rows.map(({ name, status, startedAt }) => [
    printable(name),
    status,
    startedAt.slice(0, 19).replace("T", " "),
  ]);
  return table([["Execution", "Status", "Started (UTC)"], ...cells]).join("\n");
}
