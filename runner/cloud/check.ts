import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Summary } from "../../functions/protocol/events.js";
import { InputError } from "../../shared/errors.js";
import type { Estimate } from "../../shared/estimate/quantity.js";
import type { Timing } from "../../shared/run/stored/result.js";
import { openFolder } from "../folder/open-folder.js";
import { timeStoredModel } from "../local/warm-timing.js";
import { openCloudRun } from "./find-run.js";
import { KNOWN } from "./known-model.js";
import { runInCloud } from "./run.js";
import { withDeployment } from "./stack.js";

/** About 15 seconds of one core, so that each Lambda's code is warm for most of its batch. */
const JOB = { precision: 0.006, search: 0, draws: 0, maxDollars: 0.05 };
/** The seed is fixed, so a sound stack is this close every time. The cap keeps a wide interval from passing. */
const MOST_ERRORS = 4;
const MOST_MCSE = 0.005;

/** What `nrst check --cloud --json` prints. */
export interface StackCheck {
  ok: boolean;
  stack: string;
  run: string;
  answers: { name: string; estimate: number; mcse: number; exact: number; agrees: boolean }[];
  /** The most Lambdas that one run may use. */
  concurrency: number;
  /** What a Distributed Map took beyond its longest item. Absent if each Map lost items. */
  mapSeconds?: number;
  /** The time of an evaluation on Lambda over its time on this machine. */
  slowdown: number;
  node: string[];
  cpu: string[];
  dollars: number;
}

function against(name: string, { mean, mcse }: Estimate, exact: number): StackCheck["answers"][number] {
  return {
    name,
    estimate: mean,
    mcse,
    exact,
    agrees: mcse < MOST_MCSE && Math.abs(mean - exact) <= MOST_ERRORS * mcse,
  };
}

const rateOf = ({ seconds, evaluations }: Timing): number => seconds / evaluations;

/** Runs a known model through a Distributed Map of a deployed stack, and measures what a plan assumes. */
export async function checkStack(stack: string): Promise<StackCheck> {
  const out = mkdtempSync(join(tmpdir(), "nrst-check-"));
  try {
    const { model, data } = KNOWN;
    const result = await runInCloud({ stack, model, data, job: JOB, out, isProbe: true }).catch((error: unknown) => {
      const isOlder = error instanceof InputError && /no setting "(probe|search)"/.test(error.message);
      throw isOlder
        ? new InputError(`${stack} runs an earlier release of nrst. Deploy it again, which keeps its runs.`)
        : error;
    });
    const { id, timings, versions, dollars } = result.run;
    const { execution } = await withDeployment(stack, (deployment) => openCloudRun(deployment, id));
    const { workers }: Summary = JSON.parse(execution?.output ?? "{}");
    const run = await openFolder(out);
    const overhead = run.progress.mapOverhead;
    const there = timings.warmTours?.evaluations ? timings.warmTours : timings.tours;
    const answers = [
      against("mean", result.quantities.mean, KNOWN.mean),
      against("log evidence", result.logEvidence, KNOWN.logEvidence),
    ];
    return {
      ok: result.status === "complete" && answers.every(({ agrees }) => agrees),
      stack,
      run: id,
      answers,
      concurrency: workers,
      mapSeconds: overhead && overhead.seconds / overhead.maps,
      slowdown: rateOf(there) / rateOf(await timeStoredModel(run, 1)),
      node: versions.node,
      cpu: versions.cpu ?? [],
      dollars,
    };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
