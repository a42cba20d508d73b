import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, folderWith, ROOT, writeFiles } from "./support/command.js";
import { succeed } from "./support/install.js";

const PAGES = ["README.md", "CONTRIBUTING.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith(".md"),
);
/** These need a stack, so only their flags are checked here; `npm run test:cloud` runs their like. */
const IN_THE_CLOUD = /--cloud|^(status|cancel|download)\b/;

const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(ts|js|sh)\n(.*?)^```/gms)].map(([, kind, code]) => ({ kind, code }));
const commandsOf = (code) => [...code.matchAll(/^(?:npx )?nrst (.*?)\s*(?:#.*)?$/gm)].map(([, command]) => command);
const tool = (path) => join(ROOT, "node_modules", path);

/** A user's project with nrst installed, and the examples at hand. */
function project() {
  const folder = folderWith({ "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/nrst"));
  for (const name of ["aws-cdk-lib", "@types"]) symlinkSync(tool(name), join(folder, "node_modules", name));
  symlinkSync(join(ROOT, "examples"), join(folder, "examples"));
  return folder;
}

async function runCommand(folder, command) {
  const words = command.split(/\s+/).map((word) => word.replace(/^'(.*)'$/, "$1"));
  if (!IN_THE_CLOUD.test(command)) return succeed(folder, process.execPath, BIN, ...words);
  const help = await succeed(folder, process.execPath, BIN, words[0], "--help");
  for (const flag of words.filter((word) => word.startsWith("--"))) expect(help).toContain(flag);
  return help;
}

async function runTypeScript(folder, code) {
  writeFiles(folder, { "block.ts": code });
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node"];
  await succeed(folder, process.execPath, tool("typescript/bin/tsc"), ...options, "block.ts");
  if (!code.includes("export default")) return succeed(folder, process.execPath, tool("tsx/dist/cli.mjs"), "block.ts");
  return runCommand(folder, "run block.ts --data examples/eight-schools.json --precision 0.5");
}

async function synthesize(folder, code) {
  const print = 'console.log(JSON.stringify(stack.node.root.synth().getStackByName("Lab").template));';
  writeFiles(folder, { "model.ts": textOf("examples/eight-schools.ts"), "app.mjs": code + print });
  const template = await succeed(folder, process.execPath, "app.mjs");
  expect(template).toContain("AWS::StepFunctions::StateMachine");
}

describe.each(PAGES)("%s", (page) => {
  const blocks = blocksOf(page).filter(({ kind, code }) => kind !== "sh" || commandsOf(code).length > 0);

  if (blocks.length > 0) {
    test("has code that runs, in order", { timeout: 300_000 }, async () => {
      const folder = project();
      for (const { kind, code } of blocks) {
        if (kind === "js") await synthesize(folder, code);
        else if (kind === "ts") expect(await runTypeScript(folder, code)).not.toBe("");
        else for (const command of commandsOf(code)) expect(await runCommand(folder, command)).not.toBe("");
      }
    });
  }

  test("names only pages, headings and scripts that exist", () => {
    const { scripts } = JSON.parse(textOf("package.json"));
    const missing = [...textOf(page).matchAll(/npm run ([\w:-]+)/g)]
      .map(([, name]) => name)
      .filter((name) => !scripts[name]);
    for (const [link, path, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      const slugs = () =>
        [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\p{L}\d -]/gu, "")
            .replaceAll(" ", "-"),
        );
      if (!existsSync(join(ROOT, target)) || (anchor && !slugs().includes(anchor))) missing.push(link);
    }
    expect(missing).toEqual([]);
  });
});
