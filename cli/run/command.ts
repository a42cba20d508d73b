import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { REPORT_FILE } from "../../report/file.js";
import { InputError } from "../../shared/errors.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { jobOfFlags } from "../job-flags.js";
import { printable, shellWord, style, wrap } from "../terminal.js";
import { fewerDrawsText } from "./draws-text.js";
import { resultText } from "./result-text.js";
import { type RunFiles, TerminalRun } from "./terminal-run.js";

const EXIT_INCOMPLETE = 3;

interface RunFlags extends RunFiles {
  json?: boolean;
  cloud?: string;
}

function refuseRunAsModel(path: string): void {
  if (!existsSync(join(path, KEYS.manifest))) return;
  throw new InputError(
    `${path} is a run, not a model. To go on with it, give its model and data again, with --out ${shellWord(path)}`,
  );
}

function hasStaleReport(folder: string): boolean {
  const [report, result] = [REPORT_FILE, KEYS.result].map((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false }),
  );
  return report !== undefined && result !== undefined && report.mtimeMs < result.mtimeMs;
}

export async function runCommand(model: string, flags: RunFlags): Promise<void> {
  refuseRunAsModel(model);
  const terminalRun = new TerminalRun(model, flags);
  const result = await terminalRun.run(jobOfFlags(flags), flags.cloud);
  const { stdout, stderr } = process;
  stdout.write(
    flags.json ? `${JSON.stringify(result, undefined, 2)}\n` : resultText(result, style(stdout), stdout.columns || 80),
  );
  const folder = terminalRun.folder ?? "";
  const goOn = result.status === "complete" || flags.out ? "" : `. Go on with --out ${shellWord(folder)}`;
  stderr.write(`${flags.json ? "" : "\n"}Saved ${KEYS.result} and ${KEYS.draws} in ${printable(folder)}${goOn}\n`);
  const fewerDraws = fewerDrawsText(result);
  if (fewerDraws) stderr.write(`${wrap(fewerDraws, stderr.columns || 80, "")}\n`);
  if (hasStaleReport(folder)) {
    stderr.write(`Its ${REPORT_FILE} shows the earlier result. To renew it: nrst report ${shellWord(folder)}\n`);
  }
  if (result.status !== "complete") process.exitCode = EXIT_INCOMPLETE;
}
