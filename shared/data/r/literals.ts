import { quote } from "../cells.js";
import { MAX_DEPTH, MAX_VALUES, pastLimit } from "../limits.js";
import { isName, isQuoted, numberOf, type Tokens, unquoted } from "./tokens.js";

/** One element of a vector; null is NA. */
export type Atom = number | string | boolean | null;

/** A value as R writes it out. A vector has `atoms`, and a list has `members`. */
export interface Literal {
  /** Where it starts in the text. */
  position: number;
  atoms?: Atom[];
  members?: Argument[];
  /** It was written as one value with no `c(…)` around it. */
  isScalar?: boolean;
  /** It was written as R writes integers: `2L` or `2:3`. */
  isInteger?: boolean;
  /** What `structure(…)` adds, by the names as written, `.Data` among them. */
  attributes?: Map<string, Literal>;
}

export interface Argument {
  name?: string;
  value: Literal;
}

const WORDS = new Map<string, Atom>([
  ...["NA", "NA_integer_", "NA_real_", "NA_character_"].map((word): [string, Atom] => [word, null]),
  ...Object.entries({ TRUE: true, T: true, FALSE: false, F: false }),
  ...Object.entries({ Inf: Infinity, Infinity, NaN: Number.NaN }),
]);
/** `integer(0)` is how an empty vector is written. */
const ZEROS = new Set(["integer", "numeric", "double", "logical", "character"]);
/** Old versions of R wrap a vector of numbers in one of these. */
const CASTS = new Set(["as.integer", "as.numeric", "as.double"]);

/** Reads the literals that `dump`, `dput`, RStan and WinBUGS write. It evaluates nothing. */
export class LiteralReader {
  private count = 0;

  constructor(private readonly tokens: Tokens) {}

  /** Counts values against the limit, before they are made. */
  spend(values: number): void {
    this.count += values;
    if (this.count > MAX_VALUES) throw pastLimit(this.tokens.source, MAX_VALUES, "values");
  }

  literal(depth = 0): Literal {
    const { tokens } = this;
    const { position, current } = tokens;
    if (depth > MAX_DEPTH) throw pastLimit(tokens.source, MAX_DEPTH, "levels of nesting");
    if (tokens.accept("NULL")) return { position, atoms: [] };
    if (isName(current) && !isQuoted(current) && !WORDS.has(current)) return this.call(depth);
    const first = this.atom();
    if (!tokens.accept(":")) return { position, atoms: [first], isScalar: true, isInteger: current.endsWith("L") };
    const last = this.atom();
    if (typeof first !== "number" || typeof last !== "number" || !Number.isInteger(first) || !Number.isInteger(last)) {
      return tokens.fail("a range needs a whole number at each end, as in 1:5.", position);
    }
    const length = Math.abs(last - first) + 1;
    this.spend(length - 2);
    return { position, atoms: Array.from({ length }, (_, i) => first + Math.sign(last - first) * i), isInteger: true };
  }

  atom(): Atom {
    const { tokens } = this;
    this.spend(1);
    if (/^["']/.test(tokens.current)) return unquoted(tokens.take());
    const isNegative = tokens.accept("-") || tokens.accept("−");
    const isSigned = isNegative || tokens.accept("+");
    const value = numberOf(tokens.current) ?? WORDS.get(tokens.current);
    if (value === undefined || (isSigned && typeof value !== "number")) return tokens.expected("a value");
    tokens.take();
    return isNegative ? -(value as number) : value;
  }

  private call(depth: number): Literal {
    const { tokens } = this;
    const { position } = tokens;
    const name = tokens.take();
    if (!(["c", "list", "structure"].includes(name) || ZEROS.has(name) || CASTS.has(name)) || !tokens.accept("(")) {
      const advice =
        "Only values that are written out can be read. Run the file in R, and save its values with dump().";
      return tokens.fail(`${quote(name)} would need R to work out. ${advice}`, position);
    }
    this.spend(1);
    if (name === "c") return this.combine(position, depth);
    const members = [...this.arguments(depth)];
    if (name === "list") return { position, members };
    if (name === "structure") return this.structure(position, members);
    const atoms = members.length === 1 ? members[0].value.atoms : undefined;
    if (CASTS.has(name)) {
      const fits = (atom: Atom): boolean =>
        atom === null || (name === "as.integer" ? Number.isInteger(atom) : typeof atom === "number");
      if (atoms?.every(fits)) return { ...members[0].value, isInteger: name === "as.integer" };
    } else if (members.length === 0 || (atoms?.length === 1 && atoms[0] === 0)) return { position, atoms: [] };
    else if (atoms?.length === 1 && Number.isInteger(atoms[0]) && Number(atoms[0]) > 0 && name !== "character") {
      this.spend(Number(atoms[0]));
      return { position, atoms: new Array(atoms[0]).fill(name === "logical" ? false : 0) };
    }
    return tokens.fail(`${name}(…) would need R to work out. Write its values as c(…).`, position);
  }

  /** The arguments of a call, up to its closing bracket. */
  private *arguments(depth: number): Generator<Argument> {
    const { tokens } = this;
    if (tokens.accept(")")) return;
    do {
      const name = isName(tokens.current) && tokens.peek() === "=" ? unquoted(tokens.take()) : undefined;
      if (name !== undefined) tokens.take();
      yield { name, value: this.literal(depth + 1) };
    } while (tokens.accept(","));
    if (!tokens.accept(")")) tokens.expected("a comma or a closing bracket");
  }

  private combine(position: number, depth: number): Literal {
    const atoms: Atom[] = [];
    let isInteger = true;
    for (const { value } of this.arguments(depth)) {
      if (!value.atoms) return this.tokens.fail("c(…) holds a list. Write it as list(…).", value.position);
      for (const atom of value.atoms) atoms.push(atom);
      isInteger &&= value.isInteger === true;
    }
    return { position, atoms, isInteger };
  }

  private structure(position: number, members: Argument[]): Literal {
    const content = members.find(({ name }) => name === ".Data") ?? members.find(({ name }) => name === undefined);
    if (!content || members.some((member) => member !== content && member.name === undefined)) {
      return this.tokens.fail("write this as structure(.Data = c(…), .Dim = c(…)).", position);
    }
    const attributes = new Map(content.value.attributes);
    for (const { name, value } of members) if (name !== undefined) attributes.set(name, value);
    return { ...content.value, position, attributes };
  }
}
