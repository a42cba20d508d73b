import type { InputError } from "../../../shared/errors.js";
import { refusal } from "../syntax/refusal.js";
import type { Call, Program, UserFunction } from "../syntax/tree.js";
import { importOf, type RuntimeName } from "./library.js";

/** The JavaScript module being written. */
export class Module {
  private readonly imports = new Set<string>(["frame"]);
  /** By their text after the name, so that equal ones are written once. */
  private readonly helpers = new Map<string, string>();
  private readonly constants = new Map<string, string>();
  private readonly counts = new Map<string, number>();
  /** The variables that hold values worked out once from the data, by their code. */
  readonly caches = new Map<string, string>();
  /** The program's own functions that something calls, by their JavaScript names. */
  readonly called = new Map<string, { definition: UserFunction; traced: boolean; counted?: boolean }>();
  /** Whether there is a while loop or an ODE. */
  mayGiveUp = false;

  constructor(
    readonly program: Program,
    /** Calls and expressions nest in each other. This is passed in so that their files need not import each other. */
    readonly emitCall: (call: Call, scope: Scope) => string,
  ) {}

  use(name: RuntimeName): string {
    this.imports.add(name.split(".")[0]);
    return name;
  }

  fresh(stem: string): string {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return stem + count;
  }

  /** A function of its own is optimized sooner, and has its own allowance for inlining. */
  helper(stem: string, parameters: string[], body: string[]): string {
    const text = `(${parameters.join(", ")}) {\n${body.join("\n")}\n}`;
    const name = this.helpers.get(text) ?? this.fresh(stem);
    this.helpers.set(text, name);
    return name;
  }

  /** A name for a value that is made when the module loads. V8 inlines by code size, and a name is short. */
  constant(stem: string, text: string): string {
    const name = this.constants.get(text) ?? this.fresh(stem);
    this.constants.set(text, name);
    return name;
  }

  memo(compute: string): string {
    return this.constant("remembered", `new ${this.use("memo.Memo")}(${compute})`);
  }

  preamble(): string[] {
    return [...[...this.imports].map(importOf), ...this.definitions()];
  }

  /** The preamble without its imports. */
  definitions(): string[] {
    return [
      ...[...this.constants].map(([text, name]) => `const ${name} = ${text};`),
      ...[...this.helpers].map(([text, name]) => `function ${name}${text}`),
    ];
  }
}

/** Where in the program code is being written. */
export interface Scope {
  readonly module: Module;
  readonly place: number;
  /** Whether this is the copy of the density that reports to runtime/target/trace.ts. */
  readonly traced: boolean;
  /** Whether this is the copy that counts its operations in runtime/target/work.ts. */
  readonly counted?: boolean;
  /** Whether the code may end at an impossible point without saying why. */
  readonly returnsEarly?: boolean;
  /** The data and transformed data, where expressions of them alone are worth caching. */
  readonly constants?: ReadonlySet<string>;
  /** Whether the code runs only once, on the data. */
  readonly once: boolean;
}

/** The state of the evaluation, in generated code. */
export const FRAME = "frame.frame";

/** The sign keeps the program's names apart from JavaScript's and from ours. */
export function variableName(name: string): string {
  return `$${name}`;
}

export function invoke({ module }: Scope, name: RuntimeName, ...args: (string | number | boolean)[]): string {
  return `${module.use(name)}(${args.join(", ")})`;
}

/** The code, which in the counted copy also adds this many operations. */
export function counted(scope: Scope, operations: number, code: string): string {
  return scope.counted ? `(${scope.module.use("work.count")}.operations += ${operations}, ${code})` : code;
}

/** The code of a container, whose numbers the counted copy counts. */
export function countedWrite(scope: Scope, code: string): string {
  return scope.counted ? invoke(scope, "work.written", code) : code;
}

export function quoted(text: string): string {
  return JSON.stringify(text);
}

export function unsupported({ module, place }: Scope, what: string): InputError {
  return refusal(module.program.places[place], what);
}
