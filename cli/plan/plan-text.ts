import { adviceText, needText } from "../../shared/analysis/plan-advice.js";
import type { RunPlan } from "../../shared/analysis/run-plan.js";
import { formatCount, formatDollars, formatDuration, formatPercent } from "../../shared/format.js";
import type { Band } from "../../shared/planner/forecast.js";
import type { NewRun } from "../../shared/planner/new-run.js";
import { printable, type Style, shellWord, table, warningText, wrap } from "../terminal.js";

/** A mean and its band, as in "12 s (10–15)". The ends repeat the unit only if theirs differs. */
function banded({ mean, lower, upper }: Band, format: (value: number) => string): string {
  const unit = / \S+$/.exec(format(mean))?.[0] ?? "";
  const ends = [lower, upper].map(format);
  const shared = unit !== "" && ends.every((end) => end.endsWith(unit));
  return `${format(mean)} (${ends.map((end) => (shared ? end.slice(0, -unit.length) : end)).join("–")})`;
}

/** The rows up to the fastest. With more workers than that there are too few batches, so later rows would be alike. */
function upToFastest(lambda: RunPlan["lambda"]): RunPlan["lambda"] {
  const fastest = Math.min(...lambda.map(({ seconds }) => seconds.mean));
  return lambda.slice(0, 1 + lambda.findIndex(({ seconds }) => seconds.mean === fastest));
}

function titled(title: string, rows: string[][], { bold }: Style, width: number): string {
  const [head, ...body] = table(rows);
  return [wrap(title, width, ""), bold(head), ...body].join("\n");
}

function tables({ pools, lambda, local, assumptions }: RunPlan, paint: Style, width: number): string[] {
  const poolRows = pools.map(({ workers, seconds, hpcCost, cloudCost }) => [
    formatCount(workers),
    ...[seconds, hpcCost, cloudCost].map((band) => banded(band, formatDuration)),
  ]);
  const lambdaRows = upToFastest(lambda).map(({ workers, seconds, dollars, batches }) => [
    formatCount(workers),
    banded(seconds, formatDuration),
    banded(dollars, formatDollars),
    formatCount(batches),
  ]);
  const poolTitle = "A pool of such cores. HPC pays for every core to the end, a cloud for busy ones:";
  const lambdaTitle = `AWS Lambda, up to ${formatCount(assumptions.cloud.concurrency)} at once:`;
  return [
    `This machine, on ${local.workers} ${local.workers === 1 ? "worker" : "workers"}: ${banded(local.seconds, formatDuration)}`,
    titled(poolTitle, [["workers", "time", "core time, HPC", "core time, cloud"], ...poolRows], paint, width),
    titled(lambdaTitle, [["workers", "time", "dollars", "batches"], ...lambdaRows], paint, width),
  ];
}

/** This machine, and the fewest Lambdas that are fastest. */
function newRunTable({ coreSeconds, local, lambda }: NewRun, paint: Style, width: number): string {
  const [search, tuning, tours] = [coreSeconds.search, coreSeconds.otherTuning, coreSeconds.tours].map(formatDuration);
  const searching = coreSeconds.search > 0 ? `${search} to search, ` : "";
  const title = `A new run, as on fresh data, takes one core ${searching}${tuning} to tune and ${tours} for its tours:`;
  const rows = [local, ...upToFastest(lambda).slice(-1)].map(({ place, workers, seconds, dollars }) => [
    place === "local" ? "this machine" : "AWS Lambda",
    formatCount(workers),
    banded(seconds, formatDuration),
    place === "local" ? "free" : banded(dollars, formatDollars),
  ]);
  return titled(title, [["where", "workers", "time", "dollars"], ...rows], paint, width);
}

function legend({ assumptions: { cloud } }: RunPlan): string {
  return (
    "Brackets hold 80% of 30 simulations. Lambda's figures are not measured: they assume " +
    `${cloud.slowdown} × the measured time of a tour, cold starts of ${cloud.coldStartSeconds} s, ` +
    `${cloud.mapSeconds} s a wide Map and ` +
    `${cloud.dispatchRate} starts a second. The dollars cover Lambda, Step Functions and S3.`
  );
}

/** How to act on the recommendation. A stack has limits of its own, which a plan cannot see. */
function nextStep({ recommendation: { place, workers }, run, precision, confidence, warnings }: RunPlan): string[] {
  const isNewRun = warnings.some(({ code }) => code === "other-confidence");
  const folder = isNewRun ? `--out NEW --confidence ${confidence}` : `--out ${shellWord(run)}`;
  const flags = `  ${folder} --precision ${precision} --workers ${workers}`;
  const lead = "Give `nrst run` the run's model, data and settings, and:";
  return place === "local"
    ? [lead, flags]
    : [lead, `${flags} --cloud STACK`, "The stack's concurrency and --max-dollars must allow that."];
}

export function planText(plan: RunPlan, paint: Style, columns: number): string {
  const width = Math.min(columns, 100);
  const prose = (text: string): string => wrap(printable(text), width, "");
  const title = `${paint.bold(printable(plan.run))}: a plan at ${formatPercent(plan.confidence)} confidence`;
  const newRun = plan.newRun ? [newRunTable(plan.newRun, paint, width)] : [];
  const assumed = paint.dim(prose(legend(plan)));
  const forecast = (): string[] => [
    ...tables(plan, paint, width),
    ...newRun,
    assumed,
    [paint.bold(prose(adviceText(plan))), ...nextStep(plan)].join("\n"),
  ];
  const blocks = [
    `${title}\n${prose(needText(plan))}`,
    ...(plan.tours.more > 0 ? forecast() : newRun.flatMap((text) => [text, assumed])),
    plan.warnings.map((warning) => warningText(warning, paint, width)).join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
