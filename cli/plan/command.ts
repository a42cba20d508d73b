import { existsSync } from "node:fs";
import { join } from "node:path";
import { MODEL_FILE } from "../../compiler/model-file.js";
import { openFolder } from "../../runner/folder/open-folder.js";
import { needsTiming, timeStoredModel } from "../../runner/local/warm-timing.js";
import { runTrial } from "../../runner/trial.js";
import type { OpenedRun } from "../../shared/analysis/opened-run.js";
import { type Goal, planOf } from "../../shared/analysis/run-plan.js";
import { InputError } from "../../shared/errors.js";
import { DEFAULT_JOB, type Job } from "../../shared/run/job.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { dataOptionsOf } from "../data-flags.js";
import { flagOf, jobOfFlags } from "../job-flags.js";
import { TerminalRun } from "../run/terminal-run.js";
import { printable, style } from "../terminal.js";
import { assumptionsOf, type PlanFlags } from "./flags.js";
import { planText } from "./plan-text.js";

/** The settings that a stored run can be given anew. */
const CHANGEABLE = ["precision", "confidence", "workers", "search"];

function refuseTrialFlags(path: string, flags: PlanFlags, job: Partial<Job>): void {
  const given = Object.entries({ data: flags.data, out: flags.out, ...dataOptionsOf(flags), ...job }).filter(
    ([, value]) => value !== undefined,
  );
  const [key] = given.map(([name]) => name).filter((name) => !CHANGEABLE.includes(name));
  if (key) throw new InputError(`${flagOf(key)} is for the trial of a model, but ${path} is a run. Leave it out.`);
}

/** A larger search is forecast from the rounds of the run's own. */
function refuseSearch({ folder, tuning }: OpenedRun, search: number): void {
  const starts = tuning?.loads?.some(({ stage }) => stage === "search") ? tuning.search?.starts : undefined;
  if (!starts)
    throw new InputError(`${folder} has no record of a search to plan --search from. Plan its model instead.`);
  if (search < starts) {
    throw new InputError(`--search plans a larger search than the ${starts} starts of ${folder}, but it is ${search}.`);
  }
}

async function trialFolder(model: string, flags: PlanFlags, job: Partial<Job>): Promise<string> {
  const trial = new TerminalRun(model, flags);
  const { run } = await runTrial((settings) => trial.run(settings), job);
  return trial.folder ?? run.place;
}

export async function planCommand(path: string, flags: PlanFlags): Promise<void> {
  const job = jobOfFlags(flags);
  const assumptions = assumptionsOf(flags, job.workers);
  const isModel = MODEL_FILE.test(path) && !existsSync(join(path, KEYS.manifest));
  if (!isModel) refuseTrialFlags(path, flags, job);
  const run = await openFolder(isModel ? await trialFolder(path, flags, job) : path);
  const { precision = isModel ? DEFAULT_JOB.precision : undefined, confidence, search } = job;
  if (!isModel && search !== undefined) refuseSearch(run, search);
  const goal: Goal = { ...(precision && { precision }), ...(confidence && { confidence }), ...(search && { search }) };
  const { plan: first } = planOf(run, goal, assumptions) ?? {};
  if (!first) {
    throw new InputError(
      `${run.folder} has no tour that reached the posterior, so there is nothing to plan from. ` +
        "Let it run further first: start it again with the same --out and a higher --max-evaluations.",
    );
  }
  // A run's folder may come from anyone, so its code is executed only on request. A trial's model is the user's own.
  const isTimed = first.tours.more > 0 && (flags.timing ?? (isModel && needsTiming(run, first)));
  const timing = isTimed && (await timeStoredModel(run, assumptions.localWorkers));
  const plan = (timing && planOf(run, goal, assumptions, timing)?.plan) || first;
  const { stdout, stderr } = process;
  stdout.write(
    flags.json ? `${JSON.stringify(plan, undefined, 2)}\n` : planText(plan, style(stdout), stdout.columns || 80),
  );
  if (isModel) stderr.write(`The trial is in ${printable(run.folder)}. A run with that --out goes on from it.\n`);
}
