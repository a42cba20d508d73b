import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, inject, it } from "vitest";
import { openCloudRun } from "../../runner/cloud/find-run.js";
import { findDeployment } from "../../runner/cloud/stack.js";
import { ROOT } from "../../scripts/cdk.js";
import { pythonTool } from "../../scripts/python-tools.js";
import { nrst } from "../support/command.js";
import { Execution } from "./support/executions.js";
import { bitsOf, newFolder, run } from "./support/local.js";

const stack = await findDeployment("Nrst");
const example = (path: string) => join(ROOT, "examples", path);
const schools = JSON.parse(readFileSync(example("eight-schools.json"), "utf8"));

async function upload(file: string) {
  const key = `data/${basename(file)}`;
  await stack.objects.put({ bucket: stack.bucket, key }, readFileSync(file));
  return `s3://${stack.bucket}/${key}`;
}

async function expectLocalBits(name: string, model: string, file: string) {
  const execution = await Execution.start(stack, { model: name, data: await upload(file), precision: 0.5 });
  const local = await run({ model: example(model), data: file, precision: 0.5, workers: 1 });
  expect(local.status).toBe("complete");
  expect(bitsOf(await execution.result())).toBe(bitsOf(local));
}

describe("the root app", () => {
  it("passes cfn-lint, as does a stack with a schedule", async () => {
    const templates = ["root/Nrst", "short/Short"].map((name) => join(inject("folder"), `${name}.template.json`));
    const { stdout } = await promisify(execFile)(pythonTool("cfn-lint"), ["--template", ...templates]).catch((e) => e);
    expect(stdout).toBe("");
  });

  it("runs a job with its data in the input, says where the result lies, and extends it by id", async () => {
    const first = await Execution.start(stack, { model: "eight-schools", data: schools, precision: 0.3 }, "schools");
    const result = await first.result();
    expect(JSON.parse((await first.ended()).output ?? "")).toMatchObject({
      id: "schools",
      status: "complete",
      logEvidence: result.logEvidence,
      tourEffectiveness: result.tours.effectiveness,
      warnings: [],
      result: `s3://${stack.bucket}/runs/schools/result.json`,
    });
    expect(result.logEvidence.mcse).toBeLessThan(0.1);
    expect(Math.abs(result.logEvidence.mean + 31.31)).toBeLessThan(4 * result.logEvidence.mcse);
    expect(result.run.lambdaSeconds).toBeGreaterThan(0);
    expect(result.run.dollars).toBeGreaterThan(result.run.lambdaSeconds * 2.3e-5);

    // As after 30 days.
    await stack.objects.delete(
      stack.bucket,
      await stack.objects.list({ bucket: stack.bucket, key: "scratch/schools/" }),
    );
    const extended = await (await Execution.start(stack, { id: "schools", precision: 0.05 })).result();
    expect(extended.tours.count).toBeGreaterThan(result.tours.count);
    expect(extended.evaluations.tuning).toBe(result.evaluations.tuning);
    expect(extended.tours.precision).toBeLessThanOrEqual(0.05);
  });

  describe.each([
    ["weibull", "steen-stickler.csv"],
    ["mrna", "transfection.csv"],
  ])("%s", (name, file) => {
    const reference = process.env.NRST_REFERENCE_DIR;
    it("gives the local run's bits on the paper's data", async ({ skip }) => {
      skip(!reference, "NRST_REFERENCE_DIR is not set, so the simulated data serve instead");
      await expectLocalBits(name, `paper/${name}.ts`, join(reference ?? "", "data", file));
    });
    if (!reference) {
      it("gives the local run's bits on the simulated data", () =>
        expectLocalBits(name, `paper/${name}.ts`, example(`paper/${name}.csv`)));
    }
  });

  it("gives the local run's bits for a Stan program", () =>
    expectLocalBits("stan-eight-schools", "stan/eight-schools.stan", example("stan/eight-schools.csv")));

  it("runs a BUGS program, with a gap in its data, to the same bits as a local run", () =>
    expectLocalBits("bugs-change", "bugs/change.bug", example("bugs/counts.R")));

  it("gives a model with a .wasm file the bits of a local run", () =>
    expectLocalBits("local-level", "wasm/local-level.ts", example("wasm/local-level.csv")));

  it("gives the local run's bits for a search of a million starts", async () => {
    const job = { search: 1_000_000, precision: 0.5 };
    const execution = await Execution.start(stack, { model: "gaussian", ...job });
    const result = await execution.result();
    expect(result.search?.starts).toBe(job.search);
    expect((await execution.outputsOf("Ladders")).length).toBeGreaterThan(0);
    expect(bitsOf(result)).toBe(bitsOf(await run({ model: example("paper/gaussian.ts"), ...job, workers: 1 })));
  });

  it("gives the local run's bits for a Stan program with gradients", async () => {
    const y = Array.from({ length: 100 }, (_, group) => 3 * Math.sin(group));
    const job = { model: join(ROOT, "test/cloud/models/groups.stan"), data: { N: y.length, y }, precision: 0.3 };
    const result = await run({ ...job, cloud: "Nrst", out: join(newFolder(), "run") });
    expect(result.evaluations.gradients).toBeGreaterThan(result.evaluations.tours / 2);
    expect(bitsOf(result)).toBe(bitsOf(await run({ ...job, workers: 1 })));
  });

  it("passes nrst check --cloud, whose measurements a plan takes", async () => {
    const folder = newFolder();
    const { code, stdout, stderr } = await nrst(folder, "check", "--cloud", "Nrst");
    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout.match(/which agrees/g)).toHaveLength(2);
    const [, id] = /as run (\S+)/.exec(stdout) ?? [];
    const [, flags] = /nrst plan RUN (--concurrency 9 --map-seconds \S+ --slowdown \S+)\n/.exec(stdout) ?? [];
    const { execution } = await openCloudRun(stack, id);
    expect(await new Execution(stack, execution?.executionArn ?? "").mostAtOnce()).toBe(6);
    expect(JSON.parse(execution?.output ?? "").dollars).toBeLessThan(0.02);

    await nrst(folder, "download", id, "--cloud", "Nrst", "--out", "run");
    const { assumptions } = JSON.parse((await nrst(folder, "plan", "run", "--json", ...flags.split(" "))).stdout);
    expect(assumptions.cloud).toMatchObject({ concurrency: 9, mapSeconds: Number(flags.split(" ")[3]) });
  });

  it.each([
    ["an unknown model", { model: "eight-school" }, /no model "eight-school".*eight-schools/],
    ["a mistyped setting", { model: "gaussian", precison: 0.1 }, /Did you mean "precision"/],
    ["data that lack a name", { model: "eight-schools", data: { y: [1, 2] } }, /sigma/],
    ["a bucket that it was not given", { model: "weibull", data: "s3://other/y.csv" }, /only under.*dataBuckets/],
    ["a missing object", { model: "weibull", data: "data/none.csv" }, /none\.csv: there is no such object/],
    ["input that is no object", [1], /must be an object/],
  ])("fails with the message for %s, and does not retry", async (_, input, message) => {
    const execution = await Execution.start(stack, input);
    expect(await execution.ended()).toMatchObject({
      status: "FAILED",
      error: "InputError",
      cause: expect.stringMatching(message),
    });
    expect((await execution.errors()).steps).toEqual([]);
  });
});
