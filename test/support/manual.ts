import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { blocksOf, holdOutput, nrstArguments, textOf } from "../../scripts/manual.js";
import { BIN, type Ending, folderWith, nrst, ROOT, writeFiles } from "./command.js";
import { succeed } from "./install.js";

/** These need a stack, so only their flags are checked here; `npm run test:cloud` runs their like. */
const IN_THE_CLOUD = /--cloud|^(status|cancel|download)\b/;

const tool = (path) => join(ROOT, "node_modules", path);
const helps = new Map<string, string>();
const exampleRuns = new Map<string, { ending: Ending; saved: string }>();
const scratch = mkdtempSync(join(tmpdir(), "nrst-manual-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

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

/** Several pages start with the same run of an example. It is made once, and the others get a copy. */
async function runOnce(folder, words: string[]): Promise<Ending> {
  const runs = join(folder, words.includes("--out") ? words[words.indexOf("--out") + 1] : "nrst-runs");
  if (existsSync(runs)) return nrst(folder, ...words);
  const earlier = exampleRuns.get(words.join(" "));
  if (earlier) {
    cpSync(earlier.saved, runs, { recursive: true });
    return earlier.ending;
  }
  const ending = await nrst(folder, ...words);
  if (existsSync(runs)) {
    const saved = mkdtempSync(join(scratch, "runs-"));
    cpSync(runs, saved, { recursive: true });
    exampleRuns.set(words.join(" "), { ending, saved });
  }
  return ending;
}

/** Runs `cp` and `nrst`, and returns what they print. A line that ends in `# fails` must be refused. */
async function runLine(folder, line) {
  if (line.startsWith("cp ")) return succeed(folder, "sh", "-c", line);
  const words = nrstArguments(line);
  if (!words) return "";
  if (IN_THE_CLOUD.test(words.join(" "))) return checkFlags(folder, words);
  const runsExample = words[0] === "run" && words[1].startsWith("examples/");
  const { code, stdout, stderr } = await (runsExample ? runOnce(folder, words) : nrst(folder, ...words));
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
