import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { InputError } from "../../../shared/errors.js";

/** A program's text, with what it includes. */
export interface Sources {
  name: string;
  text: string;
  /** By the name after `#include`. */
  includes: Map<string, string>;
  /** The absolute paths read. */
  files: string[];
}

export interface Token {
  text: string;
  file: string;
  line: number;
  lineText: string;
}

const MAX_SOURCE_BYTES = 2 ** 21;
const TOKEN = /\/\/[^\n]*|\/\*.*?\*\/|"[^"\n]*"|#include\s+(?:"([^"\n]*)"|<([^>\n]*)>|'([^'\n]*)'|(\S+))|\w+|\S/gs;

export function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read ${path} (${(error as NodeJS.ErrnoException).code}). Check the path.`);
  }
  if (bytes.length > MAX_SOURCE_BYTES) {
    throw new InputError(`${path} is larger than 2 MiB, the limit for a program. Move numbers into a data file.`);
  }
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

function includedName(match: RegExpMatchArray): string | undefined {
  return match[1] ?? match[2] ?? match[3] ?? match[4];
}

/** An include is looked for beside the program, as CmdStan does, and then beside the file that names it. */
export function readSources(path: string): Sources {
  const main = resolve(path);
  const sources: Sources = { name: basename(main), text: readText(main), includes: new Map(), files: [main] };
  const visit = (file: string, text: string): void => {
    for (const match of text.matchAll(TOKEN)) {
      const name = includedName(match);
      if (name === undefined || sources.includes.has(name)) continue;
      const found = [main, file].map((from) => resolve(dirname(from), name.replace(/^\//, ""))).find(existsSync);
      const included = found ?? resolve(dirname(main), name);
      if (!existsSync(included)) {
        const line = text.slice(0, match.index).split("\n").length;
        throw new InputError(`${basename(file)}, line ${line}: cannot find the included file ${included}.`);
      }
      const includedText = readText(included);
      sources.includes.set(name, includedText);
      sources.files.push(included);
      visit(included, includedText);
    }
  };
  visit(main, sources.text);
  return sources;
}

/** The words and signs of a program that stanc has accepted, with includes in place and without comments. */
export function* tokens(sources: Sources, file = sources.name, text = sources.text): Generator<Token> {
  const lines = text.split("\n");
  let line = 0;
  let lineEnd = -1;
  for (const match of text.matchAll(TOKEN)) {
    while (match.index > lineEnd) lineEnd += lines[line++].length + 1;
    const name = includedName(match);
    if (name !== undefined) yield* tokens(sources, name, sources.includes.get(name));
    else if (!/^\/[/*]/.test(match[0])) yield { text: match[0], file, line, lineText: lines[line - 1] };
  }
}
