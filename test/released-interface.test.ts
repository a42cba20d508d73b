/** What release 0.1.0 took from its users, besides the values in public-names.test.ts. All of it must keep working. */
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createProgram } from "../cli/commands.js";
import { jobOfFlags } from "../cli/job-flags.js";
import { parseRequest } from "../functions/protocol/request.js";
import { folderWith, ROOT, start } from "./support/command.js";

const LIMITS = { workers: 2, maxEvaluations: 1_000_000, maxDollars: 1.5, modelTimeout: 30 };
const SETTINGS = {
  seed: 0,
  precision: 0.05,
  confidence: 0.9,
  reference: "prior",
  draws: 0,
  evidencePath: true,
  tuning: "paper",
  ladders: 4,
  particles: 64,
  affinity: "median",
  levels: 5,
  gridFactor: 1.5,
  maxCorrelation: 0.9,
  sweeps: 2,
  maxRounds: 10,
  rejectionTolerance: 0.2,
  affinityTolerance: 0.1,
  barrierTolerance: 0.02,
  asymmetryTolerance: 0.1,
  minEffectiveTours: 0,
  ...LIMITS,
};
const OTHER_CHOICES = { reference: "auto", tuning: "proportional", affinity: "mean" };

const flagsFor = (settings: object) =>
  Object.entries(settings)
    .map(([key, value]) => `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}${value === true ? "" : ` ${value}`}`)
    .join(" ");

/** What the command's action would be given. */
function parse(line: string) {
  const program = createProgram();
  let given: { args: unknown[]; flags: object } | undefined;
  for (const command of program.commands) {
    command.action(() => {
      given = { args: command.processedArgs, flags: command.opts() };
    });
  }
  program.parse(line.split(" "), { from: "user" });
  return given;
}

describe("the command", () => {
  it.each([
    [
      "run m.ts --data a --data b --out o --json --cloud S",
      ["m.ts"],
      { data: ["a", "b"], out: "o", json: true, cloud: "S" },
    ],
    ["init", [undefined], {}],
    ["init here", ["here"], {}],
    [
      "check m.ts --data a --data b --json --seed 2 --model-timeout 3",
      ["m.ts"],
      { data: ["a", "b"], json: true, seed: 2, modelTimeout: 3 },
    ],
    [
      "plan r --deadline 2h --budget 5 --json --no-timing",
      ["r"],
      { deadline: "2h", budget: "5", json: true, timing: false },
    ],
    ["plan m.ts --data a --data b --out o", ["m.ts"], { data: ["a", "b"], out: "o" }],
    [
      "plan r --concurrency 9 --cold-start 1 --dispatch-rate 2",
      ["r"],
      { concurrency: "9", coldStart: "1", dispatchRate: "2" },
    ],
    [
      "plan r --slowdown 3 --memory 512 --price s3Read=0 --price s3Write=1",
      ["r"],
      { slowdown: "3", memory: "512", price: ["s3Read=0", "s3Write=1"] },
    ],
    ["report r --quantities mu tau", ["r"], { quantities: ["mu", "tau"] }],
    ["compare a b c --json", [["a", "b", "c"]], { json: true }],
    ["status", [undefined], {}],
    ["status r --cloud S --json", ["r"], { cloud: "S", json: true }],
    ["cancel r --cloud S", ["r"], { cloud: "S" }],
    ["download r --cloud S --out o", ["r"], { cloud: "S", out: "o" }],
  ])("takes nrst %s", (line, args, flags) => expect(parse(line)).toMatchObject({ args, flags }));

  const { maxDollars: _, ...ofPlan } = SETTINGS;
  it.each([
    ["run", SETTINGS],
    ["run", OTHER_CHOICES],
    ["plan", ofPlan],
    ["plan", OTHER_CHOICES],
  ])("takes each setting as a flag of %s", (command, settings) => {
    expect(jobOfFlags(parse(`${command} m.ts ${flagsFor(settings)}`)?.flags ?? {})).toEqual(settings);
  });

  it("has --version", () => expect(createProgram().options.map(({ flags }) => flags)).toContain("-V, --version"));
});

describe("the state machine", () => {
  it.each([SETTINGS, OTHER_CHOICES, { evidencePath: false }])("takes each setting", (settings) => {
    expect(parseRequest({ model: "m", ...settings }).settings).toEqual(settings);
  });

  it.each([
    { model: "eight-schools" },
    { id: "run_1.a" },
    { id: "r", model: "m", latest: "daily", data: { y: [1] } },
    { model: "m", data: "s3://lab/y.csv" },
    { model: "m", data: ["data/y.csv", { n: 1 }] },
  ])("takes %j", (input) => expect(parseRequest(input)).toMatchObject(input));
});

it("compiles a program against its types and the construct's props", async () => {
  const compilerOptions = {
    noEmit: true,
    strict: true,
    skipLibCheck: true,
    target: "ES2023",
    module: "NodeNext",
    types: ["node"],
  };
  // The program lies within the package, so "nrst" is the package's own exports, as built.
  const files = [join(ROOT, "test/fixtures/program-0.1.0.mts")];
  const folder = folderWith({ "tsconfig.json": JSON.stringify({ compilerOptions, files }) });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  const { ended } = start(folder, process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")]);
  expect(await ended).toMatchObject({ stdout: "", code: 0 });
});
