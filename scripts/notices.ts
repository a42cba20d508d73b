import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function termsOf(folder: string): string[] {
  const read = (name: string): string => readFileSync(join(folder, name), "utf8").trim();
  const names = readdirSync(folder).filter((name) => /^(licen[cs]e|notice)/i.test(name));
  if (names.length > 0) return names.map(read);
  return [`Licence: ${JSON.parse(read("package.json")).license}. The package has no licence file: see its README.`];
}

/**
 * The licence and notice files of the packages that hold `files`, which are relative to `root`. Each text is given
 * once.
 */
export function thirdPartyNotices(root: string, files: string[]): string {
  const packagesByText = new Map<string, Set<string>>();
  for (const folder of new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file) ?? []).sort())) {
    const name = folder.replace(/^.*node_modules\//, "");
    for (const text of termsOf(join(root, folder))) {
      packagesByText.set(text, (packagesByText.get(text) ?? new Set<string>()).add(name));
    }
  }
  const sections = [...packagesByText].map(([text, names]) => `${[...names].join("\n")}\n\n${text}\n`);
  const heading = "Files in this folder include code from the packages below, bundled by esbuild, under these terms.\n";
  return [heading, ...sections].join(`\n${"=".repeat(80)}\n`);
}
