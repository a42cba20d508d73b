import { emitCall } from "./generate/calls.js";
import { dataRoles } from "./generate/data-roles.js";
import { emitCheck, emitLayout, emitParameter, emitShape, emitStructure } from "./generate/declarations.js";
import { hasObservations, withObserving } from "./generate/observations.js";
import { emitPriorTerms } from "./generate/prior-mass/emit.js";
import { emitPriors } from "./generate/priors.js";
import { Roles } from "./generate/roles.js";
import { FRAME, invoke, Module, quoted, type Scope, variableName } from "./generate/scope.js";
import { emitBlock, markPlace } from "./generate/statements.js";
import { printGraph } from "./graph/print.js";
import { lowerDensity } from "./lower/program.js";
import { type Declaration, declarations, type Program, type Statement } from "./syntax/tree.js";

/** Writes some lines for each declaration, at its place. */
function forEach(
  block: Statement[],
  scope: Scope,
  write: (each: Declaration, scope: Scope, i: number) => string[],
): string[] {
  return declarations(block).flatMap((each, i) => {
    const lines = write(each, { ...scope, place: each.place }, i);
    return lines.length > 0 ? [markPlace(each.place), ...lines] : [];
  });
}

function check({ name, type, constraint }: Declaration, scope: Scope): string[] {
  return emitCheck(name, variableName(name), type, constraint, scope);
}

/** A block whose variables are checked against their declarations at its end. */
function emitChecked(block: Statement[], scope: Scope): string[] {
  return [...emitBlock(block, scope), ...forEach(block, scope, check)];
}

function emitData(program: Program, outer: Scope): string[] {
  const read = (each: Declaration, scope: Scope, i: number): string[] => {
    const value = invoke(scope, "data.readVariable", "given", "dataRoles", i, emitShape(each.sizes, scope));
    return [`const ${variableName(each.name)} = ${value};`, ...check(each, scope)];
  };
  return [`const dataRoles = ${JSON.stringify(dataRoles(program))};`, ...forEach(program.data, outer, read)];
}

function emitLayouts(program: Program, setup: Scope): string[] {
  const { parameters, transformedParameters, generatedQuantities } = program;
  const output = ({ name, sizes, constraint }: Declaration, scope: Scope): string[] => {
    const structure = constraint.structure && emitStructure(constraint.structure, scope);
    const shape = invoke(scope, "values.checkShape", emitShape(sizes, scope));
    return [`outputs.push({ name: ${quoted(name)}, shape: ${shape}, structure: ${structure} });`];
  };
  return [
    "const outputs = [];",
    ...forEach([...parameters, ...transformedParameters, ...generatedQuantities], setup, output),
    "const declared = [];",
    ...forEach(parameters, setup, (each, scope) => [`declared.push(${emitLayout(each, scope)});`]),
    `const layouts = ${invoke(setup, "parameters.layOut", "declared")};`,
    `const [${declarations(parameters)
      .map((_, i) => `layout${i}`)
      .join(", ")}] = layouts;`,
  ];
}

function emitEvaluations(program: Program, setup: Scope): string[] {
  const constants = new Set(declarations([...program.data, ...program.transformedData]).map(({ name }) => name));
  const fast: Scope = { ...setup, once: false, constants };
  const roles = new Roles(program);
  const statements = (block: Statement[], scope: Scope): Statement[] =>
    scope.traced ? withObserving(block, roles, scope) : block;
  const parameters = (outer: Scope): string[] => [
    ...forEach(program.parameters, outer, (each, scope, i) => emitParameter(each, `layout${i}`, scope)),
    ...emitChecked(statements(program.transformedParameters, outer), outer),
  ];
  const density = (name: string, scope: Scope): string[] => [
    `${name}(x) {`,
    ...parameters(scope),
    ...emitBlock(statements(program.model, scope), scope),
    "},",
  ];
  const report = (block: Statement[]): string =>
    `results.push(${declarations(block)
      .map(({ name }) => variableName(name))
      .join(", ")});`;
  return [
    ...density("tracedDensity", { ...fast, traced: true, constants: undefined }),
    ...emitPriors(program, roles, fast),
    ...emitPriorTerms(program, roles, fast),
    `hasObservations: ${hasObservations(roles)},`,
    "generate(x, results) {",
    ...parameters(fast),
    report([...program.parameters, ...program.transformedParameters]),
    ...emitChecked(program.generatedQuantities, fast),
    report(program.generatedQuantities),
    "},",
  ];
}

/** Writing one function may call for others, which the iteration then reaches. */
function emitFunctions(setup: Scope): string[] {
  const lines: string[] = [];
  for (const [name, { definition, traced, counted }] of setup.module.called) {
    const parameters = definition.parameters.map((each) => variableName(each.name));
    const body = emitBlock(definition.body, { ...setup, once: false, traced, counted });
    lines.push(`function ${name}(${parameters.join(", ")}) {`, `const caller = ${FRAME}.place;`, ...body, "}");
  }
  return lines;
}

/** The source of a module whose default export is the program as a Model. */
export function generateModule(program: Program, name: string): string {
  const module = new Module(program, emitCall);
  const setup: Scope = { module, place: 0, traced: false, once: true };
  const preparation = [
    ...emitData(program, setup),
    ...emitChecked(program.transformedData, setup),
    ...emitLayouts(program, setup),
  ];
  const evaluations = emitEvaluations(program, setup);
  const fast = { ...setup, once: false };
  const { definitions, members } = printGraph(lowerDensity(program, fast), fast);
  const functions = emitFunctions(setup);
  const model = invoke(
    setup,
    "model.stanModel",
    quoted(name),
    JSON.stringify(program.places),
    module.mayGiveUp,
    "bind",
  );
  return [
    ...module.preamble(),
    ...functions,
    "function bind(given) {",
    ...preparation,
    ...[...module.caches.values()].map((cache) => `let ${cache};`),
    ...definitions,
    "return {",
    "parameters: layouts,",
    "outputs,",
    ...members,
    ...evaluations,
    "};",
    "}",
    `export default ${model};`,
  ].join("\n");
}
