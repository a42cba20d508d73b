import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { blocksOf, holdOutput, nrstArguments, textOf } from "../../scripts/manual.js";
import { BIN, folderWith, nrst, ROOT, writeFiles } from "./command.js";
import { succeed } from "./install.js";

/** These need a stack, so only their flags are checked here; `npm run test:cloud` runs their like. */
const IN_THE_CLOUD = /--cloud|^(status|cancel|download)\b/;

const tool = (path) => join(ROOT, "node_modules", path);
const helps = new Map<string, string>();

/** A user's project with nrst installed, and the examples at hand. */
function project() {
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/nrst"));
  for (const name of ["aws-cdk-lib", "@types"]) symlinkSync(tool(name), join(folder, "node_modules", name));
  symlinkSync(join(ROOT, "examples"), join(folder, "examples"));
  return folder;
}

async function checkFlags(folder, [command, ...words]: string[]) {
  const help = helps.get(command) ?? (await succeed(folder, process.execPath, BIN, command, "--help"));
  helps.set(command, help);
  for (const flag of words.filter((word) => word.startsWith("--"))) expect(help).toContain(flag);
  return help;
}

/** Runs `cp` and `nrst`, and returns what they print. A line that ends in `# fails` must be refused. */
async function runLine(folder, line) {
  if (line.startsWith("cp ")) return succeed(folder, "sh", "-c", line);
  const words = nrstArguments(line);
  if (!words) return "";
  if (IN_THE_CLOUD.test(words.join(" "))) return checkFlags(folder, words);
  // One worker gives the same result as several, and each thread would have to warm up on its own.
  if (words[0] === "run" && !words.includes("--workers")) words.push("--workers", "1");
  const { code, stdout, stderr } = await nrst(folder, ...words);
  const fails = line.endsWith("# fails");
  expect(code, `${line}\n${stdout}\n${stderr}`).toBe(fails ? 2 : 0);
  expect(fails ? stderr : stdout).not.toBe("");
  return fails ? stderr : stdout;
}

async function runTypeScript(folder, code) {
  writeFiles(folder, { "block.ts": code });
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node"];
  await succeed(folder, process.execPath, tool("typescript/bin/tsc"), ...options, "block.ts");
  const printed = code.includes("export default")
    ? await runLine(folder, "nrst run block.ts --data examples/eight-schools.json --precision 0.5")
    : await succeed(folder, process.execPath, tool("tsx/dist/cli.mjs"), "block.ts");
  expect(printed).not.toBe("");
  return printed;
}

async function synthesize(folder, code) {
  const print = 'console.log(JSON.stringify(stack.node.root.synth().getStackByName("Lab").template));';
  writeFiles(folder, { "model.ts": textOf("examples/eight-schools.ts"), "app.mjs": code + print });
  const template = await succeed(folder, process.execPath, "app.mjs");
  expect(template).toContain("AWS::StepFunctions::StateMachine");
  return template;
}

async function runShell(folder, code) {
  let printed = "";
  for (const line of code.split("\n")) printed += await runLine(folder, line);
  return printed;
}

const RUNNERS = { sh: runShell, ts: runTypeScript, js: synthesize };

export function hasCode(page) {
  return blocksOf(page).some(({ kind, code }) =>
    kind === "sh" ? code.split("\n").some(nrstArguments) : RUNNERS[kind],
  );
}

/** Runs a page's code in order, in a new project, and holds the output that it shows to what was printed. */
export async function walkThrough(page): Promise<string> {
  const folder = project();
  let printed: string | undefined;
  for (const { kind, code } of blocksOf(page)) {
    if (kind !== "output") printed = await RUNNERS[kind]?.(folder, code);
    // What Python and R print is left to `npm run check:tutorial`.
    else if (printed !== undefined) holdOutput(page, code, printed);
  }
  return folder;
}
