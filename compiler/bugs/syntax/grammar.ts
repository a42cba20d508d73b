/** The language, for Peggy. Its actions build the types of tree.ts. Operators bind as in R. */
export const GRAMMAR = String.raw`
{{
  const call = (name, ...args) => ({ kind: "call", name, args });
  const fromLeft = (first, rest) => rest.reduce((left, [sign, right]) => call(sign, left, right), first);
}}

Program = _ declarations:Declarations* data:("data" _ @Block)? "model" _ (Name ";" _ / ";" _)? model:Block End
  { return { declarations: declarations.flat(), data: data ?? [], model }; }
End = ("\x1a" _)? !.

Declarations = "var" !Letter _ @Declaration|1.., "," _| (";" _)?
Declaration = name:Name dims:("[" _ @Expression|1.., "," _| "]" _)?
  { return { line: location().start.line, name, dims: dims ?? [] }; }

Block = "{" _ (";" _)* @(@Statement (";" _)*)* "}" _ (";" _)*
Statement = Loop / Relation
Loop = "for" _ "(" _ counter:Name "in" !Letter _ over:Expression ")" _ body:(Block / one:Statement { return [one]; })
  { return { kind: "for", line: location().start.line, counter, over, body }; }

Relation
  = link:Name "(" _ target:Reference ")" _ Arrow value:Expression
    { return { kind: "assignment", line: location().start.line, target, link, value }; }
  / target:Reference rest:(Assigned / Sampled) { return { line: location().start.line, target, ...rest }; }
Arrow = ("<-" / "=") _
Assigned = Arrow value:Expression { return { kind: "assignment", value }; }
Sampled = "~" _ distribution:Name args:Arguments limits:Limits? { return { kind: "sampling", distribution, args, limits }; }
Limits = sign:[TIC] _ "(" _ lower:Expression? "," _ upper:Expression? ")" _
  { return { sign: sign === "T" ? "T" : "I", lower, upper }; }

Expression = first:And rest:(@"||" _ @And)* { return fromLeft(first, rest); }
And = first:Not rest:(@"&&" _ @Not)* { return fromLeft(first, rest); }
Not = "!" _ operand:Not { return call("!", operand); } / Comparison
Comparison = first:Sum rest:(@("<=" / ">=" / "==" / "!=" / $("<" !"-") / ">") _ @Sum)|0..1| { return fromLeft(first, rest); }
Sum = first:Product rest:(@[+-] _ @Product)* { return fromLeft(first, rest); }
Product = first:Special rest:(@[*/] _ @Special)* { return fromLeft(first, rest); }
Special = first:Range rest:(@$("%" [^% \n]* "%") _ @Range)* { return fromLeft(first, rest); }
Range = first:Signed rest:(@":" _ @Signed)|0..1| { return fromLeft(first, rest); }
Signed = "-" _ operand:Signed { return call("negate", operand); } / "+" _ @Signed / Power
Power = base:Primary exponent:(("^" / "**") _ @Signed)? { return exponent ? call("^", base, exponent) : base; }
Primary
  = Number
  / name:Name args:Arguments { return call(name, ...args); }
  / Reference
  / "(" _ inner:Expression ")" _ { return inner.kind === "call" ? { ...inner, isParenthesized: true } : inner; }

Arguments = "(" _ @Expression|.., "," _| ")" _
Reference = name:Name indices:("[" _ @(Expression?)|1.., "," _| "]" _)?
  { return { kind: "reference", name, ...(indices && { indices }) }; }

Number "a number" = digits:$(([0-9]+ ("." [0-9]*)? / "." [0-9]+) ([eE] [+-]? [0-9]+)?) _
  { return Number.isFinite(Number(digits)) ? { kind: "number", value: Number(digits) } : call("/", ...[1, 0].map((value) => ({ kind: "number", value }))); }
Name "a name" = @$([a-zA-Z] Letter*) _
Letter = [a-zA-Z0-9._]
_ "a space" = ([ \t\n\f\xa0] / "#" [^\n]* / "/*" (!"*/" .)* "*/")*
`;
