import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findDeployment } from "../../runner/cloud/stack.js";
import { deploy, ROOT } from "../../scripts/cdk.js";
import { folderWith, writeFiles } from "../support/command.js";
import { Execution } from "./support/executions.js";

/** Release 0.1.0. */
const RELEASE = "af23e3b";
const appOf = (root: string) => `import { App, Stack } from "aws-cdk-lib";
import { Nrst } from ${JSON.stringify(join(root, "infra/index.ts"))};
new Nrst(new Stack(new App(), "Upgraded"), "Sampler", { models: ["examples/eight-schools.ts"] });`;

it("a stack of the first release updates in place, and goes on with its runs", async ({ skip }) => {
  skip(spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: ROOT }).status !== 0, "this copy has no git history");
  const folder = folderWith();
  execFileSync("git", ["archive", "--output", join(folder, "release.tar"), RELEASE], { cwd: ROOT });
  execFileSync("tar", ["-xf", "release.tar"], { cwd: folder });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  writeFiles(folder, { "before.ts": appOf(folder), "after.ts": appOf(ROOT) });
  const deployed = async (name: string) => {
    const outputs = await deploy(join(folder, name), `node --import tsx ${name}.ts`, folder);
    return { outputs, ...JSON.parse(readFileSync(join(folder, name, "Upgraded.template.json"), "utf8")) };
  };

  const before = await deployed("before");
  const stack = await findDeployment("Upgraded");
  const data = JSON.parse(readFileSync(join(ROOT, "examples/eight-schools.json"), "utf8"));
  const job = { model: "eight-schools", data, precision: 0.3 };
  const first = await (await Execution.start(stack, job, "old")).result();

  const after = await deployed("after");
  expect(after.outputs).toEqual(before.outputs);
  // The emulator would not replace a resource where CloudFormation does: on a new id, or a new name of its own.
  expect(Object.keys(after.Resources)).toEqual(expect.arrayContaining(Object.keys(before.Resources)));
  for (const [id, { Type, Properties }] of Object.entries<{ Type: string; Properties: object }>(before.Resources)) {
    if (/Bucket$|Topic$|LogGroup$/.test(Type)) expect(after.Resources[id].Properties).toEqual(Properties);
  }

  expect(await (await Execution.start(stack, { id: "old" })).result()).toEqual(first);
  const extended = await (await Execution.start(stack, { id: "old", precision: 0.1 })).result();
  expect(extended.evaluations.tuning).toBe(first.evaluations.tuning);
  expect(extended.tours.count).toBeGreaterThan(first.tours.count);
  expect(extended.run.versions.cpu).toEqual([process.arch]);
  expect(extended.logEvidence.mcse).toBeLessThan(0.03);
  expect(Math.abs(extended.logEvidence.mean + 31.31)).toBeLessThan(4 * extended.logEvidence.mcse);
  expect((await (await Execution.start(stack, { ...job, search: 0 })).result()).status).toBe("complete");
});
