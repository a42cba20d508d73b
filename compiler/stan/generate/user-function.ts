import { isDeepStrictEqual } from "node:util";
import type { Type, UserFunction } from "../syntax/tree.js";
import { type Scope, unsupported } from "./scope.js";

/** The overload that takes these types. */
export function findDefinition(name: string, types: Type[], scope: Scope): UserFunction {
  const { functions } = scope.module.program;
  const stem = name.replace(/_lup([dm]f)$/, "_lp$1");
  const candidates = functions.filter((each) => each.name === stem && each.parameters.length === types.length);
  const exact = candidates.find(({ parameters }) =>
    isDeepStrictEqual(
      parameters.map(({ type }) => type),
      types,
    ),
  );
  const definition = exact ?? candidates[0];
  if (!definition) throw unsupported(scope, `${name}, a function with no body,`);
  return definition;
}

/** The JavaScript name of that overload. It is written once something asks for it. */
export function userFunction(name: string, types: Type[], scope: Scope): string {
  const definition = findDefinition(name, types, scope);
  const written = `${definition.name}$${scope.module.program.functions.indexOf(definition)}${scope.traced ? "$traced" : scope.counted ? "$counted" : ""}`;
  scope.module.called.set(written, { definition, traced: scope.traced, counted: scope.counted });
  return written;
}
