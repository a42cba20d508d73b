import type { Scope } from "../generate/scope.js";
import { isScalar, type Type } from "../syntax/tree.js";
import { namesIn } from "./names.js";
import { GIVE_UP } from "./operations.js";

/**
 * Moves loops into functions of their own. V8 optimizes a small function sooner, and gives each its own allowance for
 * inlining. Real numbers go in and out through an array, since an argument would be boxed.
 */
export class Outliner {
  /** By their text after the name, so that the value and the gradient share what they can. */
  private readonly functions = new Map<string, string>();
  private mostCarried = 0;

  constructor(
    private readonly scope: Scope,
    private readonly typeOf: (name: string) => Type,
  ) {}

  /** Statements that do what the given ones do. */
  call(lines: string[]): string[] {
    const declared = namesIn(lines, "(?:const|let) ");
    const assigned = namesIn(lines, "", String.raw`(?: [-+*]?= |\+\+)`);
    const free = [...namesIn(lines)].filter((name) => !declared.has(name));
    if (free.some((name) => assigned.has(name) && !isScalar(this.typeOf(name)))) return lines;
    const carried = free.filter((name) => assigned.has(name) || this.typeOf(name).kind === "real");
    const passed = free.filter((name) => !carried.includes(name)).join(", ");
    this.mostCarried = Math.max(this.mostCarried, carried.length);
    const slot = (name: string): string => `carried[${carried.indexOf(name)}]`;
    const changed = carried.filter((name) => assigned.has(name));
    const store = (name: string): string => `${slot(name)} = ${name};`;
    const load = (name: string): string => `${name} = ${slot(name)};`;
    const body = [...carried.map((name) => `let ${load(name)}`), ...lines, ...changed.map(store)];
    const text = `(${passed}) {\n${body.join("\n")}\n}`;
    const name = this.functions.get(text) ?? this.scope.module.fresh("loop");
    this.functions.set(text, name);
    const mayGiveUp = lines.some((line) => line.includes(GIVE_UP));
    return [
      ...carried.map(store),
      mayGiveUp ? `if (${name}(${passed})) ${GIVE_UP}` : `${name}(${passed});`,
      ...changed.map(load),
    ];
  }

  definitions(): string[] {
    const functions = [...this.functions].map(([text, name]) => `function ${name}${text}`);
    return [`const carried = new Float64Array(${this.mostCarried});`, ...functions];
  }
}
