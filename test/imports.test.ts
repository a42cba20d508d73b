import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "./support/command.js";

const ENGINE = ["errors", "math", "data", "model", "sampler", "tuning", "estimate", "planner", "run"].map(
  (part) => `shared/${part}`,
);
/** Each part of the code, and the others that it may import. A file belongs to the first part that holds it. */
const PARTS: Record<string, string[]> = {
  ...Object.fromEntries(ENGINE.map((part, index) => [part, ENGINE.slice(0, index)])),
  "compiler/stan/runtime": ENGINE.slice(0, ENGINE.indexOf("shared/sampler")),
  "compiler/stan/syntax": ENGINE,
  "compiler/stan/generate": [...ENGINE, "compiler/stan/runtime", "compiler/stan/syntax"],
  compiler: [...ENGINE, "compiler/stan/syntax", "compiler/stan/generate"],
  "functions/protocol": ENGINE,
  "functions/aws": [...ENGINE, "functions/protocol"],
  "functions/steps": [...ENGINE, "functions/protocol", "functions/aws"],
  functions: [...ENGINE, "functions/protocol", "functions/aws", "functions/steps"],
  infra: [...ENGINE, "compiler", "functions/protocol"],
  "cli/cloud": [...ENGINE, "compiler", "functions/protocol", "functions/aws", "cli"],
  cli: [...ENGINE, "compiler"],
  index: [...ENGINE, "cli"],
};
/** Packages, and the only places that may import them. */
const PACKAGES: [RegExp, RegExp][] = [
  [/^(@aws-sdk|@aws-lambda-powertools)\//, /^(functions\/(?!protocol)|cli\/cloud\/)/],
  [/^(aws-cdk-lib|constructs)\b/, /^infra\//],
  [/^(esbuild|stanc3)\b/, /^(compiler\/(?!stan\/runtime)|infra\/)/],
  [/^(node:)?(fs|worker_threads|child_process)\b/, /^(?!shared\/|compiler\/stan\/runtime)/],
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
  // So that a local run loads no AWS code.
  if (from === "cli" && to === "cli/cloud") return onDemand === true;
  return from === to || PARTS[from].includes(to);
}

const imports = ["shared", "compiler", "functions", "infra", "cli"]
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
  ["index.ts", "./infra/b.js"],
])("would refuse %s importing %s", (file, specifier) => expect(isAllowed(file, { specifier })).toBe(false));

it("holds the direction of imports", () => {
  expect(imports.filter((found) => !isAllowed(found.file, found))).toEqual([]);
});

const { dependencies, peerDependencies } = JSON.parse(readFileSync(`${ROOT}package.json`, "utf8"));
const packages = new Set(
  imports
    // The build inlines what these import.
    .filter(({ file }) => !file.startsWith("shared/math/stdlib/"))
    .map(({ specifier }) => specifier)
    // Of "aws-lambda" only the types are used.
    .filter((specifier) => !specifier.startsWith(".") && !isBuiltin(specifier) && specifier !== "aws-lambda")
    .map((specifier) => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/")),
);

it("imports every package that an installation has, and no other", () => {
  expect([...packages].sort()).toEqual(Object.keys({ ...dependencies, ...peerDependencies }).sort());
});
