import { InputError } from "../../errors.js";
import { quote } from "../cells.js";
import { lineAt } from "../decode.js";

const SPACE = /\s+|#[^\n]*/y;
/** A number, with Fortran's D or R's L; a name; the arrow; or any other character. */
const TOKEN =
  /0x[\da-f]+(?:\.[\da-f]*)?(?:p[+-]?\d+)?L?|(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?L?|[\p{L}.][\p{L}\p{M}\d._]*|<-|./isuy;
const ESCAPE = /\\(?:[ux]\{?([\da-fA-F]{2,4})\}?|U\{?([\da-fA-F]{1,8})\}?|(.))/gs;
const CONTROLS: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

/** The words of a file in R's syntax, one at a time. `current` is empty at the end of the file. */
export class Tokens {
  current = "";
  /** Where `current` starts. */
  position = 0;
  private end = 0;

  constructor(
    readonly source: string,
    readonly text: string,
  ) {
    this.take();
  }

  /** Returns the current token, and moves on. */
  take(): string {
    const { text, current } = this;
    this.position = this.end;
    for (SPACE.lastIndex = this.end; SPACE.test(text); ) this.position = SPACE.lastIndex;
    TOKEN.lastIndex = this.position;
    if (/["'`]/.test(text[this.position] ?? "")) this.end = this.endOfQuoted();
    else this.end = TOKEN.test(text) ? TOKEN.lastIndex : text.length;
    this.current = text.slice(this.position, this.end);
    return current;
  }

  private endOfQuoted(): number {
    const { text, position } = this;
    for (let i = position + 1; i < text.length; i += text[i] === "\\" ? 2 : 1) {
      if (text[i] === text[position]) return i + 1;
    }
    return this.fail("a quotation mark here is not closed.");
  }

  /** The token after the current one. */
  peek(): string {
    const { current, position, end } = this;
    this.take();
    const next = this.current;
    Object.assign(this, { current, position, end });
    return next;
  }

  accept(token: string): boolean {
    return this.current === token && this.take() === token;
  }

  expected(what: string): never {
    return this.fail(
      `expected ${what}, but ${this.current === "" ? "the file ends" : `found ${quote(this.current)}`}.`,
    );
  }

  fail(problem: string, position = this.position): never {
    throw new InputError(`${this.source}, line ${lineAt(this.text, position)}: ${problem}`);
  }
}

export function isQuoted(token: string): boolean {
  return /^["'`]/.test(token);
}

export function isName(token: string): boolean {
  return isQuoted(token) || /^(\p{L}|\.(?!\d))/u.test(token);
}

/** A name or a text without its quotes and escapes. */
export function unquoted(token: string): string {
  if (!isQuoted(token)) return token.normalize();
  const character = (_: string, short?: string, long?: string, plain?: string): string =>
    plain === undefined
      ? String.fromCodePoint(Math.min(Number.parseInt(short ?? long ?? "", 16), 0x10ffff))
      : (CONTROLS[plain] ?? plain);
  return token.slice(1, -1).replace(ESCAPE, character).normalize();
}

/** The number that a token spells, if any. `dput(control = "exact")` writes hexadecimal fractions. */
export function numberOf(token: string): number | undefined {
  if (!/^\.?\d/.test(token)) return undefined;
  const hex = /^0x([\da-f]+)\.?([\da-f]*)(?:p([+-]?\d+))?/i.exec(token);
  if (!hex) return Number(token.replace(/l$/i, "").replace(/d/i, "e"));
  const [, whole, fraction, power = "0"] = hex;
  return (Number.parseInt(whole + fraction, 16) / 16 ** fraction.length) * 2 ** Number(power);
}
