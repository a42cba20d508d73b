// The code blocks of the manual, and the output that it shows. The tests and `check-tutorial.ts` share these.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export interface Block {
  /** The word after the opening fence: `sh`, `python`, … A block of `output` shows what the code before it prints. */
  kind: string;
  code: string;
}

export const TUTORIAL = "docs/tutorial.md";
/** A line of a block that stands for lines left out. */
export const OMISSION = "…";

const pathOf = (page: string): string => fileURLToPath(new URL(`../${page}`, import.meta.url));

export const textOf = (page: string): string => readFileSync(pathOf(page), "utf8");

export function blocksOf(page: string): Block[] {
  return [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, kind, code]) => ({ kind, code }));
}

/** The words that follow `nrst` in a line of shell, or nothing if it is another command. */
export function nrstArguments(line: string): string[] | undefined {
  const [, command] = /^(?:npx )?nrst (.*?)\s*(?:#.*)?$/.exec(line) ?? [];
  return command?.split(/\s+/).map((word) => word.replace(/^'(.*)'$/, "$1"));
}

/** A line without what sampling may change: its numbers, their plurals and the spacing. An index, as in `a[1]`, stays. */
function shapeOf(line: string): string {
  return line
    .replace(/(?<!\w\[?)-?\d[\d,]*(\.\d+)?/g, "#")
    .replace(/(# [a-z]+)s\b/g, "$1")
    .replace(/\s+/g, " ")
    .trim();
}

/**
 * Throws unless each line that the page shows was printed, in that order and numbers aside.
 * With `NRST_UPDATE_DOCS=1` it also writes the printed numbers into the page.
 */
export function holdOutput(page: string, shown: string, printed: string): void {
  const lines = printed.split("\n");
  let position = -1;
  const renewed = shown.replace(/^.+$/gm, (line) => {
    if (line === OMISSION) return line;
    position = lines.findIndex((other, index) => index > position && shapeOf(other) === shapeOf(line));
    if (position < 0) throw new Error(`${page} shows this line:\n${line}\nbut the output was:\n${printed}`);
    return lines[position].trimEnd();
  });
  if (process.env.NRST_UPDATE_DOCS) {
    writeFileSync(
      pathOf(page),
      textOf(page).replace(shown, () => renewed),
    );
  }
}
