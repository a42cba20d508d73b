import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findDeployment } from "../../runner/cloud/stack.js";
import { cdk, deploy, ROOT } from "../../scripts/cdk.js";
import { folderWith, writeFiles } from "../support/command.js";
import { install, packTarball, succeed } from "../support/install.js";
import { Execution } from "./support/executions.js";

const MODEL = `import { defineModel, normal } from "nrst";
export default defineModel({
  prior: (draw, _: { y: number[] }) => ({ x: draw("x", normal(0, 1)) }),
  logLikelihood: ({ x }, { y }) => normal(x, 0.5).logDensity(y[0]),
});`;

const manual = readFileSync(join(ROOT, "docs/aws.md"), "utf8");
const [app, scheduledApp] = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

it("deploys the manual's apps from the installed tarball, runs its own model, and leaves the results behind", async () => {
  expect(app.trim().split("\n").length).toBeLessThanOrEqual(10);
  const folder = folderWith({ "model.ts": MODEL, "app.mjs": app, "scheduled.mjs": scheduledApp });
  const { devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const peers = ["aws-cdk-lib", "constructs"].map((name) => `${name}@${devDependencies[name]}`);
  await install(folder, await packTarball(folder), ...peers);
  await deploy(join(folder, "cdk.out"), "node app.mjs", folder);

  const stack = await findDeployment("Lab");
  const job = { model: "model", data: { y: [1] }, precision: 0.3 };
  const { mean, mcse } = (await (await Execution.start(stack, job, "mine")).result()).quantities.x;
  expect(mcse).toBeLessThan(0.04);
  expect(Math.abs(mean - 0.8)).toBeLessThan(4 * mcse);
  expect(await succeed(folder, "npx", "--no", "--", "nrst", "status", "mine", "--cloud", "Lab")).toMatch(/complete/);

  // A deploy that changes the model does not change a run that began before it.
  writeFiles(folder, { "model.ts": MODEL.replace("normal(0, 1)", "normal(100, 1)") });
  await deploy(join(folder, "cdk.out"), "node scheduled.mjs", folder);
  const extended = await (await Execution.start(stack, { id: "mine", precision: 0.05 })).result();
  expect(extended.quantities.x.mcse).toBeLessThan(mcse);
  expect(Math.abs(extended.quantities.x.mean - 0.8)).toBeLessThan(4 * extended.quantities.x.mcse);
  expect((await (await Execution.start(stack, { ...job, id: "mine" })).ended()).cause).toMatch(/of another model/);

  await cdk(["destroy", "--force", "--app", "cdk.out"], folder);
  await expect(findDeployment("Lab")).rejects.toThrow(/no stack "Lab"/);
  expect(await stack.objects.get({ bucket: stack.bucket, key: "runs/mine/result.json" })).toBeDefined();
});
