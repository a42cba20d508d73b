import { checkFiles } from "../runner/check.js";
import { InputError } from "../shared/errors.js";
import { formatNumber } from "../shared/format.js";
import type { CheckReport } from "../shared/model/check/check-model.js";
import { type DataFlags, dataOptionsOf } from "./data-flags.js";
import { dataLines } from "./data-text.js";
import { jobOfFlags } from "./job-flags.js";
import { printable, printableLines, style, wrap } from "./terminal.js";

function checkText({ ok, checks, secondsPerEvaluation, note, data }: CheckReport): string {
  const { green, yellow, red, dim } = style(process.stdout);
  const colours = { passed: green, warning: yellow, failed: red, skipped: dim };
  const nameWidth = Math.max(...checks.map(({ name }) => name.length));
  const indent = " ".repeat(nameWidth + 11);
  const width = Math.max(40, (process.stdout.columns ?? Infinity) - indent.length);
  const lines = checks.map(({ name, status, message }) => {
    const text = printableLines(message).replace(/.+/g, (line) => (line.length > width ? wrap(line, width, "") : line));
    return `${colours[status](status.padEnd(7))}  ${printable(name).padEnd(nameWidth)}  ${text.replaceAll("\n", `\n${indent}`)}`;
  });
  if (data) lines.unshift(...dataLines(data, style(process.stdout), process.stdout.columns || 80), "");
  lines.push("");
  if (secondsPerEvaluation !== undefined) {
    lines.push(`One evaluation takes about ${formatNumber(secondsPerEvaluation * 1e6, 2)} µs.`);
  }
  if (note) lines.push(printable(note));
  lines.push(ok ? "No check failed." : "Mend what failed before you run the model.");
  return lines.join("\n");
}

/** `nrst check`. A failed check is the model's fault, so it exits with 2. */
export async function checkCommand(
  path: string | undefined,
  flags: DataFlags & { json?: boolean; cloud?: string },
): Promise<void> {
  const { cloud, json, ...others } = flags;
  if (cloud !== undefined) {
    if (path === undefined && Object.keys(others).length === 0) {
      return (await import("./cloud/check.js")).checkStackCommand(cloud, { json });
    }
    throw new InputError(
      "--cloud checks a stack with a model of its own, and takes only --json. Check yours without it.",
    );
  }
  if (path === undefined)
    throw new InputError("missing required argument 'MODEL'. Give a model file, or --cloud STACK.");
  const report = await checkFiles(path, flags.data, jobOfFlags(flags), dataOptionsOf(flags));
  process.stdout.write(`${flags.json ? JSON.stringify(report, null, 2) : checkText(report)}\n`);
  if (!report.ok) process.exitCode = 2;
}
