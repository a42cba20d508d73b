import { adviceText, needText } from "../../shared/analysis/plan-advice.js";
import type { RunPlan } from "../../shared/analysis/run-plan.js";
import { formatCount, formatDollars, formatDuration, formatPercent } from "../../shared/format.js";
import type { Band } from "../../shared/planner/forecast.js";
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

function tables({ pools, lambda, local, assumptions }: RunPlan, { bold }: Style, width: number): string[] {
  const titled = (title: string, rows: string[][]): string => {
    const [head, ...body] = table(rows);
    return [wrap(title, width, ""), bold(head), ...body].join("\n");
  };
  const { cloud } = assumptions;
  return [
    `This machine, on ${local.workers} ${local.workers === 1 ? "worker" : "workers"}: ${banded(local.seconds, formatDuration)}`,
    titled("A pool of such cores. HPC pays for every core to the end, a cloud for busy ones:", [
      ["workers", "time", "core time, HPC", "core time, cloud"],
      ...pools.map(({ workers, seconds, hpcCost, cloudCost }) => [
        formatCount(workers),
        ...[seconds, hpcCost, cloudCost].map((band) => banded(band, formatDuration)),
      ]),
    ]),
    titled(`AWS Lambda, up to ${formatCount(cloud.concurrency)} at once:`, [
      ["workers", "time", "dollars", "batches"],
      ...upToFastest(lambda).map(({ workers, seconds, dollars, batches }) => [
        formatCount(workers),
        banded(seconds, formatDuration),
        banded(dollars, formatDollars),
        formatCount(batches),
      ]),
    ]),
  ];
}

function legend({ assumptions: { cloud } }: RunPlan): string {
  return (
    "Brackets hold 80% of 30 simulations. Lambda's figures are not measured: they assume " +
    `${cloud.slowdown} × the measured time of a tour, cold starts of ${cloud.coldStartSeconds} s and ` +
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
  const forecast = (): string[] => [
    ...tables(plan, paint, width),
    paint.dim(prose(legend(plan))),
    [paint.bold(prose(adviceText(plan))), ...nextStep(plan)].join("\n"),
  ];
  const blocks = [
    `${title}\n${prose(needText(plan))}`,
    ...(plan.tours.more > 0 ? forecast() : []),
    plan.warnings.map((warning) => warningText(warning, paint, width)).join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
