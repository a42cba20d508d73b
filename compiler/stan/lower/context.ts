import { hasEffects } from "../generate/expressions.js";
import type { Scope } from "../generate/scope.js";
import { Builder } from "../graph/builder.js";
import { CONSTANT, type Level, type Node, VARYING } from "../graph/graph.js";
import { READ } from "../graph/operations.js";
import {
  type Expression,
  isScalar,
  type Statement,
  type Type,
  type UserFunction,
  variablesIn,
} from "../syntax/tree.js";

/** A vector or matrix whose elements are worked out when asked for, so that one loop can do a whole expression. */
export interface View {
  /** Its length, or its rows and columns. */
  dims: Node[];
  /** The element at a position from 1, by rows. */
  at(position: Node): Node;
  /** Where that element is stored, if it is. */
  locate?(position: Node): [storage: Node, position: Node];
}

/** A variable that one of several branches gives a value. */
export interface Outcome {
  variable: Node;
  give(value: Node): void;
  take(): Node;
}

/** The body of a function, or of the program. */
export interface Activation {
  definition?: UserFunction;
  caller?: Activation;
  variables: Map<string, Node>;
  /** The variable that says which `continue`, `break` or `return` is under way. */
  jump?: Node;
  /** Takes what a `return` gives. */
  result?: Outcome;
}

/** Expressions, views and statements nest in each other. These are passed in so that their files need not import each other. */
export interface Passes {
  value(expression: Expression, context: Context): Node;
  view(expression: Expression, context: Context): View;
  run(statements: Statement[], context: Context): void;
}

/** The state of the translation from a program's tree to its graph. */
export class Context {
  readonly graph = new Builder();
  activation: Activation = { variables: new Map() };
  private readonly held = new Map<string, Node>();

  constructor(
    readonly scope: Scope,
    /** Whether the program reads its log density so far, so that terms must be added in their order. */
    readonly readsTarget: boolean,
    private readonly passes: Passes,
  ) {}

  value(expression: Expression): Node {
    return this.passes.value(expression, this);
  }

  view(expression: Expression): View {
    return this.passes.view(expression, this);
  }

  run(statements: Statement[]): void {
    this.passes.run(statements, this);
  }

  /** A name's value, or the variable that holds it. */
  lookUp(name: string): Node {
    return (this.held.get(name) ?? this.activation.variables.get(name)) as Node;
  }

  read(name: string): Node {
    const node = this.lookUp(name);
    return node.root && isScalar(node.type) ? this.graph.add(READ, [node], node.type) : node;
  }

  /** An expression that stands for a node. */
  hold(node: Node, type: Type = node.type): Expression {
    const name = `0h${node.name.replace(/\W/g, (sign) => `_${sign.charCodeAt(0)}`)}${node.type.kind}`;
    this.held.set(name, node);
    return { kind: "variable", name, type };
  }

  /** The names of the values that an expression reads. */
  namesIn(expression: Expression): string[] {
    return [...new Set(variablesIn(expression).flatMap(({ name, type }) => (type.kind === "function" ? [] : name)))];
  }

  levelOf(expression: Expression): Level {
    if (hasEffects(expression)) return VARYING;
    return Math.max(CONSTANT, ...this.namesIn(expression).map((name) => this.lookUp(name).level)) as Level;
  }
}
