import { InputError } from "../errors.js";
import { quote } from "./cells.js";
import { lineAt } from "./decode.js";
import type { KeyOrder } from "./frames.js";
import { MAX_DEPTH, MAX_VALUES, pastLimit } from "./limits.js";
import { mergedSpellings } from "./spellings.js";

/** A string, with the colon that makes it a key; a bracket or a comma; a bare word or a long integer; or a comment's start. */
const TOKEN =
  /("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)(\s*:)?|[[\]{}]|,(?:\s*[\]}])?|[+-]?(?<![\w.])[A-Za-z]+|(?<![\w.+-])\d{16,}(?![\w.])|\/[/*]|['“”]/g;
const STAN_WORD = /^([+-]?(inf|infinity|nan)|NA)$/i;

/** Ids of 19 digits would fall together as numbers. If any do, all long integers are kept as text. */
function hasMergedIntegers(text: string): boolean {
  const integers = text.match(/(?<![\w.+"-])\d{16,}(?![\w.])/g) ?? [];
  return mergedSpellings(integers, integers.map(Number)) !== undefined;
}

/**
 * Checks what `JSON.parse` would pass over, blow up on or report with no line, and quotes Stan's bare Inf and NaN.
 * Objects that follow one another, as in JSON Lines, become an array.
 */
function prepare(source: string, text: string): { text: string; order: KeyOrder } {
  const keys: (Set<string> | undefined)[] = [];
  const orders = new Map<string | undefined, Set<string>>();
  const quotesIntegers = hasMergedIntegers(text);
  const pieces: string[] = [];
  let copied = 0;
  let values = 0;
  let documents = 0;
  let lastKey: string | undefined;
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(TOKEN)) {
    let problem: string | undefined;
    if (token === "," || token === "[" || token === "{") {
      if (++values > MAX_VALUES) throw pastLimit(source, MAX_VALUES, "values");
      if (token !== "," && keys.push(token === "{" ? new Set() : undefined) > MAX_DEPTH) {
        throw pastLimit(source, MAX_DEPTH, "levels of nesting");
      }
      if (token === "{" && keys.length === 1 && documents++ > 0) {
        pieces.push(text.slice(copied, index), ",");
        copied = index;
      }
      const own = keys.at(-1);
      if (token === "{" && own && keys[0] && keys.length <= 2 && documents === 1)
        orders.set(keys.length === 1 ? undefined : lastKey, own);
    } else if (token === "]" || token === "}") keys.pop();
    else if (key !== undefined) {
      if (colon && keys.at(-1)?.has(key)) problem = `the name ${quote(key.slice(1, -1))} is given twice. Remove one.`;
      if (colon) keys.at(-1)?.add(key);
      lastKey = key;
    } else if (STAN_WORD.test(token) || (quotesIntegers && /^\d/.test(token))) {
      pieces.push(text.slice(copied, index), `"${token}"`);
      copied = index + token.length;
    } else if (token[0] === ",") problem = "JSON allows no comma before a closing bracket. Remove it.";
    else if (token[0] === "/") problem = "JSON allows no comments. Remove this one.";
    else if (!/^(true|false|null|\d+)$/.test(token)) {
      problem = `${quote(token)} is not JSON. Put names and text in straight double quotes.`;
    }
    if (problem) throw new InputError(`${source}, line ${lineAt(text, index)}: ${problem}`);
  }
  const whole = pieces.join("") + text.slice(copied);
  const order: KeyOrder = (name) => {
    const own = orders.get(name === undefined ? name : JSON.stringify(name));
    return own && [...own].map((key) => JSON.parse(key));
  };
  return { text: documents > 1 ? `[${whole}]` : whole, order };
}

/** Parses JSON as Stan reads it. Infinities and NaN come out as their spellings, in strings. */
export function parseJson(source: string, file: string): { value: unknown; order: KeyOrder } {
  const { text, order } = prepare(source, file);
  try {
    return { value: JSON.parse(text), order };
  } catch (error) {
    const [reason, position] = (error as Error).message.split(/(?: in JSON)? at position /);
    const place = position === undefined ? "" : `, line ${lineAt(text, Number.parseInt(position, 10))}`;
    throw new InputError(`${source}${place}: this is not valid JSON (${reason.replace(/\s+/g, " ")}).`);
  }
}
