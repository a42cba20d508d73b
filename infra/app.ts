import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { App, Stack } from "aws-cdk-lib";
import { DEFAULT_CLOUD } from "../shared/planner/platforms.js";
import { Nrst } from "./index.js";

const EXAMPLES = fileURLToPath(new URL("../examples", import.meta.url));

const files = readdirSync(EXAMPLES, { recursive: true, encoding: "utf8" }).filter((file) =>
  /(?<!\.d)\.(ts|stan|bug)$/.test(file),
);
const PREFIXES: Record<string, string> = { ".stan": "stan-", ".bug": "bugs-" };
const nameOf = (file: string): string => (PREFIXES[parse(file).ext] ?? "") + parse(file).name;
const models = Object.fromEntries(files.sort().map((file) => [nameOf(file), join(EXAMPLES, file)]));

const stack = new Stack(new App(), "Nrst", { description: "nrst with its example models" });
// As wide as `nrst plan` assumes, unless deployed with `-c maxConcurrency=N`.
const maxConcurrency = Number(stack.node.tryGetContext("maxConcurrency") ?? DEFAULT_CLOUD.concurrency);
new Nrst(stack, "Sampler", { models, maxConcurrency });
