import { existsSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "./support/command.js";

const ENGINE = "errors format names math data model sampler tuning estimate planner run analysis"
  .split(" ")
  .map((part) => `shared/${part}`);
const STAN = ["runtime", "syntax", "generate", "graph", "lower"].map((part) => `compiler/stan/${part}`);
/** Each part of the code, and the others that it may import. A file belongs to the first part that holds it. */
const PARTS: Record<string, string[]> = {
  ...Object.fromEntries(ENGINE.map((part, index) => [part, ENGINE.slice(0, index)])),
  "compiler/stan/runtime": ENGINE.slice(0, ENGINE.indexOf("shared/sampler")),
  "compiler/stan/syntax": ENGINE,
  "compiler/stan/generate": [...ENGINE, "compiler/stan/runtime", "compiler/stan/syntax"],
  "compiler/stan/graph": [...ENGINE, ...STAN.slice(0, 3)],
  "compiler/stan/lower": [...ENGINE, ...STAN.slice(0, 4)],
  "compiler/model-file": ENGINE,
  "compiler/bugs/compile": [...ENGINE, "compiler/stan/syntax", "compiler/bugs", "compiler"],
  "compiler/bugs": [...ENGINE, ...STAN],
  compiler: [...ENGINE, "compiler/model-file", "compiler/bugs/compile", ...STAN.slice(1)],
  "functions/protocol": ENGINE,
  "functions/aws": [...ENGINE, "functions/protocol"],
  "functions/steps": [...ENGINE, "functions/protocol", "functions/aws"],
  functions: [...ENGINE, "functions/protocol", "functions/aws", "functions/steps"],
  infra: [...ENGINE, "compiler", "compiler/bugs/compile", "compiler/model-file", "functions/protocol"],
  "runner/cloud": [...ENGINE, "compiler", "functions/protocol", "functions/aws", "runner"],
  runner: [...ENGINE, "compiler", "compiler/model-file"],
  report: ENGINE,
  "cli/cloud": [...ENGINE, "runner", "runner/cloud", "cli"],
  cli: [...ENGINE, "compiler/model-file", "runner", "report"],
  index: [...ENGINE, "runner"],
};
/** The parts that load AWS code, and the others that may import them on demand only, so that a local run loads none. */
const ON_DEMAND: Record<string, string[]> = { "runner/cloud": ["runner", "cli"], "cli/cloud": ["cli"] };
/** Packages, and the only places that may import them. */
const PACKAGES: [RegExp, RegExp][] = [
  [/^(@aws-sdk|@aws-lambda-powertools)\//, /^(functions\/(?!protocol)|runner\/cloud\/)/],
  [/^commander\b/, /^cli\//],
  [/^(@observablehq\/plot|linkedom|d3-\w+)\b/, /^report\//],
  [/^(aws-cdk-lib|constructs)\b/, /^infra\//],
  [/^(esbuild|stanc3)\b/, /^(compiler\/(?!stan\/runtime)|infra\/)/],
  [/^(node:)?(fs|worker_threads|child_process)\b/, /^(?!shared\/|report\/|compiler\/stan\/runtime)/],
];

interface Import {
  specifier: string;
  onDemand?: boolean;
}

function importsOf(source: string): Import[] {
  const pattern = /^(?:import|export)\s(?:[^;"`]*?\sfrom\s)?"([^"]+)"|(?:\bimport|\brequire|\.url\))\("([^"]+)"\)/gm;
  return [...source.matchAll(pattern)].map(([, fixed, lazy]) => ({ specifier: fixed ?? lazy, onDemand: !fixed }));
}

const partOf = (path: string): string | undefined =>
  Object.keys(PARTS).find((part) => path.replace(/\.[jt]s$/, "/").startsWith(`${part}/`));

function isAllowed(file: string, { specifier, onDemand }: Import): boolean {
  if (!specifier.startsWith(".")) return PACKAGES.every(([name, place]) => !name.test(specifier) || place.test(file));
  const [from, to] = [file, posix.join(posix.dirname(file), specifier)].map(partOf);
  if (!from || !to) return false;
  if (ON_DEMAND[to]?.includes(from)) return onDemand === true;
  return from === to || PARTS[from].includes(to);
}

/** Each circle of imports, as the files along it. Imports of types and imports on demand count too. */
function circlesIn(found: readonly (Import & { file: string })[]): string[][] {
  const circles: string[][] = [];
  const finished = new Set<string>();
  const visit = (file: string, path: string[]): void => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    else if (!finished.has(file)) {
      for (const { specifier } of found.filter((each) => each.file === file && each.specifier.startsWith("."))) {
        visit(posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts"), [...path, file]);
      }
      finished.add(file);
    }
  };
  for (const { file } of found) visit(file, []);
  return circles;
}

const imports = ["shared", "compiler", "functions", "infra", "runner", "report", "cli"]
  .flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`.replaceAll("\\", "/")),
  )
  .concat("index.ts")
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) => {
    // Template literals hold code that is generated, not imported.
    const source = readFileSync(ROOT + file, "utf8").replace(/= `import [^`]*`/g, "");
    return importsOf(source).map((found) => ({ file, ...found }));
  });

it("finds every form of import", () => {
  const fixed = 'import a from "a";\nimport type {\n  B,\n} from "b";\nexport * from "c";\nimport "d";\n';
  const lazy = 'await import("e");\nrequire("f");\ncreateRequire(import.meta.url)("g");';
  expect(importsOf(fixed + lazy)).toEqual([..."abcdefg"].map((name) => ({ specifier: name, onDemand: name > "d" })));
  expect(imports.length).toBeGreaterThan(100);
});

it.each([
  ["shared/math/a.ts", "../model/b.js"],
  ["shared/run/a.ts", "../../cli/b.js"],
  ["shared/unlisted/a.ts", "../math/b.js"],
  ["shared/data/a.ts", "node:fs"],
  ["compiler/stan/runtime/core/a.ts", "../../syntax/b.js"],
  ["functions/a.ts", "../compiler/b.js"],
  ["infra/a.ts", "../functions/steps/b.js"],
  ["cli/a.ts", "@aws-sdk/client-s3"],
  ["cli/a.ts", "../functions/aws/b.js"],
  ["cli/a.ts", "./cloud/b.js"],
  ["cli/cloud/a.ts", "../../infra/b.js"],
  ["cli/a.ts", "../compiler/compile.js"],
  ["cli/a.ts", "../runner/cloud/b.js"],
  ["cli/cloud/a.ts", "@aws-sdk/client-sfn"],
  ["runner/a.ts", "../cli/b.js"],
  ["runner/a.ts", "./cloud/b.js"],
  ["runner/a.ts", "commander"],
  ["report/a.ts", "../cli/b.js"],
  ["report/a.ts", "../runner/b.js"],
  ["index.ts", "./runner/cloud/b.js"],
  ["index.ts", "./infra/b.js"],
])("would refuse %s importing %s", (file, specifier) => expect(isAllowed(file, { specifier })).toBe(false));

it("holds the direction of imports", () => {
  expect(imports.filter((found) => !isAllowed(found.file, found))).toEqual([]);
});

it("would find a circle, even one through types alone, and takes a shared import for none", () => {
  const circles = (sources: Record<string, string>) =>
    circlesIn(Object.entries(sources).flatMap(([file, text]) => importsOf(text).map((found) => ({ file, ...found }))));
  const diamond = { "a.ts": 'import "./x/b.js";\nimport "./c.js";', "x/b.ts": 'export * from "../c.js";' };
  expect(circles(diamond)).toEqual([]);
  expect(circles({ ...diamond, "c.ts": 'import type { A } from "./a.js";' })).toEqual([
    ["a.ts", "x/b.ts", "c.ts", "a.ts"],
  ]);
});

it("has no circle of imports", () => expect(circlesIn(imports)).toEqual([]));

const { dependencies, peerDependencies } = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8"));
const packages = new Set(
  imports
    // The build inlines what these import.
    .filter(({ file }) => !file.startsWith("shared/math/stdlib/"))
    .map(({ specifier }) => specifier)
    // Of "aws-lambda" only the types are used.
    .filter((specifier) => !specifier.startsWith(".") && !isBuiltin(specifier) && specifier !== "aws-lambda")
    // The package's own name stands in the text of the models that it writes.
    .filter((specifier) => specifier !== "nrst")
    .map((specifier) => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/")),
);

it("imports every package that an installation has, and no other", () => {
  expect([...packages].sort()).toEqual(Object.keys({ ...dependencies, ...peerDependencies }).sort());
});

it("has every file and folder that docs/architecture.md leads through", () => {
  const page = readFileSync(`${ROOT}docs/architecture.md`, "utf8");
  const paths = page.match(/\b(?<!\/)(shared|compiler|functions|infra|runner|cli|scripts|test)\/[\w./-]*\w/g) ?? [];
  expect(paths).toContain("shared/sampler/path.ts");
  expect(paths.filter((path) => !existsSync(ROOT + path))).toEqual([]);
});
