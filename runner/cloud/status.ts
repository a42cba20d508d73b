import { type ExecutionListItem, ListExecutionsCommand } from "@aws-sdk/client-sfn";
import { describeExecution } from "../../functions/aws/executions.js";
import { type Progress, readProgress } from "../../shared/run/stored/progress.js";
import type { CloudRun } from "./find-run.js";
import type { Deployment } from "./stack.js";

const LISTED = 20;

/** What `nrst status RUN --json` prints. A run whose input was refused has nothing but its cause. */
export interface RunStatus {
  id: string;
  status: "running" | "complete" | "incomplete" | "failed" | "cancelled";
  execution?: string;
  cause?: string;
  model?: string;
  place?: string;
  stage?: "tuning" | "tours";
  tours?: { done: number; needed: number };
  evaluations?: number;
  lambdaSeconds?: number;
  dollars?: number;
  maxDollars?: number;
}

function statusOf({ execution }: CloudRun, progress: Progress | undefined): RunStatus["status"] {
  if (execution?.status === "RUNNING") return "running";
  if (execution?.status === "FAILED" || execution?.status === "TIMED_OUT") return "failed";
  const stage = progress?.stage;
  return stage === "complete" || stage === "incomplete" || stage === "failed" ? stage : "cancelled";
}

export async function runStatus(run: CloudRun): Promise<RunStatus> {
  const progress = await readProgress(run.store);
  const status = statusOf(run, progress);
  const cause = status === "failed" ? (run.execution?.cause ?? progress?.failure?.message) : undefined;
  const known = { id: run.id, status, execution: run.execution?.executionArn, cause };
  if (!progress) return known;
  const { manifest, tours, evaluations, cost, job } = progress;
  return {
    ...known,
    model: manifest.model.name,
    place: run.store.place,
    stage: tours.needed > 0 ? "tours" : "tuning",
    tours: { done: tours.done, needed: tours.needed },
    evaluations,
    ...cost,
    maxDollars: job.maxDollars,
  };
}

export interface ExecutionRow {
  name: string;
  /** `duplicate`: a second delivery of a schedule's firing, which did nothing. */
  status: RunStatus["status"] | "duplicate";
  startedAt: string;
}

/** The latest executions, newest first. */
export async function latestExecutions({ stepFunctions, stateMachine }: Deployment): Promise<ExecutionRow[]> {
  const command = new ListExecutionsCommand({ stateMachineArn: stateMachine, maxResults: LISTED });
  const { executions = [] } = await stepFunctions.send(command);
  const rowOf = async ({
    name = "",
    status,
    startDate,
    executionArn = "",
  }: ExecutionListItem): Promise<ExecutionRow> => {
    const row = { name, startedAt: startDate?.toISOString() ?? "" };
    if (status === "RUNNING") return { ...row, status: "running" };
    if (status === "ABORTED") return { ...row, status: "cancelled" };
    // An execution that stopped at a budget has succeeded too.
    const output = status === "SUCCEEDED" && (await describeExecution(stepFunctions, executionArn))?.output;
    return { ...row, status: output ? JSON.parse(output).status : "failed" };
  };
  return Promise.all(executions.map(rowOf));
}
