import peggy from "peggy";
import { InputError } from "../../../shared/errors.js";
import { GRAMMAR } from "./grammar.js";
import { type Blocks, everyStatement, type Program } from "./tree.js";

const MAX_SHOWN = 90;
/** With more ways to go on than this, listing them helps nobody. */
const MOST_EXPECTED = 4;

/** What a line that cannot be read may be trying to do. */
const HINTS: [RegExp, string][] = [
  [/\b(if|else|while)\b/, "BUGS has no `if` or `while`: use ifelse(condition, a, b)."],
  [
    /^\s*list\s*\(/,
    "Data and initial values do not go in the program. Put the data in a file, and name it after --data.",
  ],
  [
    /\bfunction\s*\(|\b(cat|sink|writeLines)\s*\(/,
    "This looks like R. Put the `model { … }` block in a file of its own.",
  ],
  [/^\s*const\b/, "Give constants as data."],
  [/[‘’“”–−∼˜]/, "It has a typographic sign, as text copied from a document does. Type it again."],
];

let parser: peggy.Parser | undefined;

function placeOf(name: string, lines: string[], line: number): string {
  const text = (lines[line - 1] ?? "").replace(/#.*/, "").trim();
  return `${name}, line ${line}${text && ` (${text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text})`}`;
}

function syntaxError(
  name: string,
  lines: string[],
  { location, expected, found }: peggy.parser.SyntaxError,
): InputError {
  const { line, column } = location.start;
  const shown = (expected ?? []).map((each) =>
    each.type === "literal" ? `"${each.text}"` : each.type === "other" ? each.description : "",
  );
  const wanted = [...new Set(shown)].filter((each) => /^[ -~]+$/.test(each) && each !== "a space");
  const cause = found ? `${JSON.stringify(found)} in column ${column} is not expected` : "the program ends too soon";
  const hint =
    HINTS.find(([pattern]) => pattern.test(lines[line - 1].replace(/#.*/, "")))?.[1] ??
    (wanted.length > 0 && wanted.length <= MOST_EXPECTED
      ? `Expected ${wanted.join(" or ")}.`
      : "Check the brackets and commas up to there.");
  return new InputError(`${placeOf(name, lines, line)}: ${cause}. ${hint}`);
}

export function parseProgram(name: string, text: string): Program {
  const lines = text.split("\n");
  parser ??= peggy.generate(GRAMMAR);
  let blocks: Blocks;
  try {
    blocks = parser.parse(text);
  } catch (error) {
    throw error instanceof parser.SyntaxError ? syntaxError(name, lines, error as peggy.parser.SyntaxError) : error;
  }
  const used = [...blocks.declarations, ...everyStatement([...blocks.data, ...blocks.model])];
  return { ...blocks, name, places: Object.fromEntries(used.map(({ line }) => [line, placeOf(name, lines, line)])) };
}
