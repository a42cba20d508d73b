import { statementPlaces } from "./places.js";
import { readBounds, readDeclarations } from "./read-declaration.js";
import { application, operation, readExpression, readName, readType, Unsupported } from "./read-expression.js";
import { refusal } from "./refusal.js";
import { field, items, type SExpression, variant } from "./s-expression.js";
import type { Sources } from "./sources.js";
import { typedTree } from "./stanc.js";
import { type Expression, type Program, REAL, type Statement, type UserFunction } from "./tree.js";

function readTarget(node: SExpression): Expression {
  const [tag, value] = variant(node);
  if (tag === "LValue") return readExpression(value);
  const targets = items(field(node, "lvals")).map(readTarget);
  return { kind: "list", items: targets, type: { kind: "tuple", parts: targets.map(({ type }) => type) } };
}

function readAssignment(node: SExpression, place: number): Statement {
  const target = readTarget(field(node, "assign_lhs"));
  const right = readExpression(field(node, "assign_rhs"));
  const [, operator] = variant(field(node, "assign_op"));
  const value = operator ? operation(operator, [target, right], target.type) : right;
  return { kind: "assignment", place, target, value };
}

function readTilde(node: SExpression, place: number): Statement {
  const kind = field(node, "kind");
  const suffix = variant(kind[1])[0] === "FnLpmf" ? "_lpmf" : "_lpdf";
  const args = [field(node, "arg"), ...items(field(node, "args"))].map(readExpression);
  const density = application(kind, readName(field(node, "distribution")) + suffix, args, REAL);
  const truncation = readBounds(field(node, "truncation"));
  return {
    kind: "increment",
    place,
    value: truncation.lower || truncation.upper ? { ...density, truncation } : density,
  };
}

function readMessagePart(node: SExpression): string | Expression {
  const [tag, value] = variant(node);
  return tag === "PString" ? String(value).slice(1, -1) : readExpression(value);
}

/** Reads statements in the order of the text, which is how each gets its place. */
class StatementReader {
  readonly functions: UserFunction[] = [];
  /** The place of the statement being read. */
  place = -1;

  all(nodes: SExpression): Statement[] {
    return items(nodes).flatMap((node) => this.read(node));
  }

  private define(node: SExpression): void {
    const parameters = items(field(node, "arguments")).map((each) => ({
      name: readName(each[2]),
      type: readType(each[1]),
    }));
    const body = this.read(field(node, "body"));
    // A forward declaration has no body.
    if (body.length > 0) this.functions.push({ name: readName(field(node, "funname")), parameters, body });
  }

  private read(wrapper: SExpression): Statement[] {
    const node = field(wrapper, "stmt");
    const [tag, a, b, c] = variant(node);
    if (tag === "Block" || tag === "Profile") return [{ kind: "block", body: this.all(b ?? a) }];
    if (tag === "FunDef") {
      this.define(node);
      return [];
    }
    const place = ++this.place;
    switch (tag) {
      // A program is evaluated millions of times, so nothing is printed.
      case "Print":
      case "Skip":
        return [];
      case "VarDecl":
        return readDeclarations(node, place);
      case "Assignment":
        return [readAssignment(node, place)];
      case "Tilde":
        return [readTilde(node, place)];
      case "TargetPE":
      case "JacobianPE":
        return [{ kind: "increment", place, value: readExpression(a) }];
      case "NRFunApp": {
        const value = application(a, readName(b), items(c).map(readExpression), { kind: "void" });
        return [{ kind: "evaluation", place, value }];
      }
      case "Return":
      case "ReturnVoid":
        return [{ kind: "return", place, value: a === undefined ? a : readExpression(a) }];
      case "Break":
      case "Continue":
        return [{ kind: tag === "Break" ? "break" : "continue", place }];
      case "Reject":
      case "FatalError":
        return [{ kind: tag === "Reject" ? "reject" : "fatal_error", place, message: items(a).map(readMessagePart) }];
      case "IfThenElse":
        return [{ kind: "if", place, condition: readExpression(a), yes: this.read(b), no: this.all(c) }];
      case "While":
        return [{ kind: "while", place, condition: readExpression(a), body: this.read(b) }];
      case "For": {
        const variable = readName(field(node, "loop_variable"));
        const [from, to] = ["lower_bound", "upper_bound"].map((name) => readExpression(field(node, name)));
        return [{ kind: "for", place, variable, from, to, body: this.read(field(node, "loop_body")) }];
      }
      case "ForEach":
        return [{ kind: "foreach", place, variable: readName(a), over: readExpression(b), body: this.read(c) }];
      default:
        throw new Unsupported(`the statement ${tag}`);
    }
  }
}

/** Turns stanc's typed tree into ours. */
export function readProgram(sources: Sources): Program {
  const tree = typedTree(sources);
  const places = statementPlaces(sources);
  const reader = new StatementReader();
  const block = (name: string): Statement[] =>
    items(field(tree, `${name}block`)).flatMap((each) => reader.all(field(each, "stmts")));
  try {
    block("function");
    return {
      places,
      functions: reader.functions,
      data: block("data"),
      transformedData: block("transformeddata"),
      parameters: block("parameters"),
      transformedParameters: block("transformedparameters"),
      model: block("model"),
      generatedQuantities: block("generatedquantities"),
    };
  } catch (error) {
    throw error instanceof Unsupported ? refusal(places[reader.place] ?? sources.name, error.message) : error;
  }
}
