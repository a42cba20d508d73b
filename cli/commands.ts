import { Command } from "commander";
import { VERSION } from "../shared/run/stored/version.js";
import { addDataFlags } from "./data-flags.js";
import { addJobFlags, collect, numberOrText } from "./job-flags.js";
import { runCommand } from "./run/command.js";
import { addUsageHints } from "./usage-hints.js";

/** The help's closing block: each example is what it does, then the command. */
function examples(...pairs: [purpose: string, command: string][]): string {
  return `\nExamples:\n${pairs.map(([purpose, command]) => `  # ${purpose}\n  ${command}`).join("\n\n")}`;
}

function addRun(program: Command): void {
  const run = program
    .command("run")
    .summary("estimate a model's posterior and evidence")
    .description("Estimate a model's posterior and evidence. The same --out again resumes the run, or extends it.")
    .argument("<MODEL>", "a .ts, .js, .mjs, .stan, .bug, .bugs or .jags file")
    .option("--out <DIR>", "the run's folder (default: a new one in nrst-runs/)")
    .option("--json", "print result.json, and nothing else, to standard output")
    .option("--cloud <STACK>", "run on this deployed stack, and download the run");
  addJobFlags(addDataFlags(run))
    .addHelpText(
      "after",
      examples(
        ["A model and its data", "nrst run model.ts --data data.csv --out runs/first"],
        [
          "Halve the error, keeping the work done",
          "nrst run model.ts --data data.csv --out runs/first --precision 0.05",
        ],
        ["A table with gaps, and a matrix", "nrst run model.stan --data data.xlsx --missing drop --matrix X=rain,temp"],
        ["A Stan program, for a script", "nrst run model.stan --data data.json --json > result.json"],
        ["On AWS Lambda", "nrst run model.ts --data data.csv --cloud Nrst --max-dollars 2"],
      ),
    )
    .addHelpText("after", "\nExit codes: 0 complete, 2 bad input, 3 incomplete, 1 anything else.")
    .action(runCommand);
}

function addAuthoring(program: Command): void {
  program
    .command("init")
    .description("write a starter model and its data, overwriting nothing")
    .argument("[DIR]", "where to write model.ts and data.csv (default: here)")
    .addHelpText("after", examples(["In a new folder", "nrst init first-model"]))
    .action(async (folder) => (await import("./init.js")).initCommand(folder));
  const check = program
    .command("check")
    .description("look a model over in seconds, before a long run; or try a deployed stack")
    .argument("[MODEL]", "a .ts, .js, .mjs, .stan, .bug, .bugs or .jags file")
    .option("--cloud <STACK>", "in place of a model: run a known one on this stack, for a few cents, and measure it")
    .option("--json", "print JSON")
    .option("--seed <N>", "the seed of the checks' draws", numberOrText)
    .option("--model-timeout <SECONDS>", "how long the model may take before it counts as stuck", numberOrText)
    .addHelpText(
      "after",
      examples(
        ["A model and its data", "nrst check model.ts --data data.csv"],
        ["A stack, after its first deploy", "nrst check --cloud Nrst"],
      ),
    )
    .addHelpText(
      "after",
      "\nExit codes: 0 no check failed, 2 one did, or bad flags or data; 1 a stack gave a wrong answer.",
    )
    .action(async (model, flags) => (await import("./check.js")).checkCommand(model, flags));
  addDataFlags(check);
}

function addCloud(program: Command): void {
  const RUN = "a run's id or folder, or the name or ARN of an execution";
  const add = (name: string, summary: string, ...example: [string, string]): Command =>
    program
      .command(name)
      .description(summary)
      .option("--cloud <STACK>", "the deployed stack (default: the only one in the region)")
      .addHelpText("after", examples(example));
  add("status", "show a run in the cloud, or list the latest", "Progress and cost so far", "nrst status runs/first")
    .argument("[RUN]", RUN)
    .option("--json", "print JSON")
    .action(async (run, flags) => (await import("./cloud/commands.js")).statusCommand(run, flags));
  add("cancel", "stop a run in the cloud, keeping its work", "By its id", "nrst cancel model-1a2b3c4d --cloud Nrst")
    .argument("<RUN>", RUN)
    .action(async (run, flags) => (await import("./cloud/commands.js")).cancelCommand(run, flags));
  add("download", "copy a run from the cloud", "Into a folder", "nrst download model-1a2b3c4d --out runs/first")
    .argument("<RUN>", RUN)
    .option("--out <DIR>", "the run's folder (default: nrst-runs/ID)")
    .action(async (run, flags) => (await import("./cloud/commands.js")).downloadCommand(run, flags));
}

function addPlan(program: Command): void {
  const plan = program
    .command("plan")
    .summary("forecast the time and cost of a tighter precision")
    .description(
      "Forecast the time and cost of reaching --precision, here, on a cluster and on Lambda. Without that flag a " +
        "complete run is planned to a tenth of its own. --workers is this machine's; other settings are for a trial.",
    )
    .argument("<RUN|MODEL>", "a run's folder, or a model file to run a trial of")
    .option("--deadline <TIME>", "recommend the cheapest way to finish in this time: 90s, 15min, 2h")
    .option("--budget <USD>", "recommend the fastest way to finish for this much")
    .option("--json", "print JSON")
    .option("--timing", "execute the model stored in the run's folder for 4 s, to time it; only if you trust it")
    .option("--no-timing", "do not time a trial's tours afresh")
    .option("--out <DIR>", "the trial's folder (default: a new one in nrst-runs/)")
    .optionsGroup("Lambda:")
    .option("--concurrency <N>", "the most Lambdas at once (default: 1000)")
    .option("--cold-start <SECONDS>", "a Lambda's start-up (default: 0.5)")
    .option("--map-seconds <SECONDS>", "what a Distributed Map takes beyond its items (default: 7)")
    .option("--dispatch-rate <N>", "batches started a second (default: 100)")
    .option("--slowdown <FACTOR>", "a tour's time on Lambda over its measured time (default: 1)")
    .option("--memory <MB>", "the memory that is billed (default: 1769)")
    .option("--price <NAME=USD>", "of one lambdaGbSecond, lambdaRequest, stateTransition, s3Write or s3Read", collect);
  addJobFlags(addDataFlags(plan), ["maxDollars"])
    .addHelpText(
      "after",
      examples(
        ["A finished run, to a tighter precision", "nrst plan runs/first --precision 0.01 --deadline 10min"],
        ["A model that has not run yet", "nrst plan model.ts --data data.csv --precision 0.01 --budget 5"],
      ),
    )
    .action(async (path, flags) => (await import("./plan/command.js")).planCommand(path, flags));
}

function addReport(program: Command): void {
  program
    .command("report")
    .description("write a run's estimates and figures to report.html in its folder")
    .argument("<RUN>", "a run's folder")
    .option(
      "--quantities <NAME...>",
      "the quantities or arrays to draw (default: up to 12, those with several modes first)",
    )
    .addHelpText("after", examples(["Choose what is drawn", "nrst report runs/first --quantities mu tau"]))
    .action(async (run, flags) => (await import("./report/command.js")).reportCommand(run, flags));
}

function addCompare(program: Command): void {
  program
    .command("compare")
    .description("give Bayes factors and model probabilities")
    .argument("<RUN...>", "the folders of two or more runs on the same data")
    .option("--json", "print JSON")
    .addHelpText("after", examples(["Two models", "nrst compare runs/first runs/second"]))
    .action(async (runs, flags) => (await import("./compare/command.js")).compareCommand(runs, flags));
}

/** Every command but `run` loads its code when it is called, so that a run starts quickly. */
export function createProgram(): Command {
  const program = new Command("nrst")
    .description(
      "Bayesian inference by non-reversible simulated tempering: posterior means and the evidence, with errors.",
    )
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Add --help for usage and examples.")
    .addHelpText(
      "after",
      examples(
        ["Write a starter model and its data", "nrst init"],
        ["Run a model", "nrst run model.ts --data data.csv --out runs/first"],
        ["See every flag of a command", "nrst run --help"],
      ),
    );
  addRun(program);
  addAuthoring(program);
  addPlan(program);
  addReport(program);
  addCompare(program);
  addCloud(program);
  return addUsageHints(program);
}
