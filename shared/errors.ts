/** The user's input is at fault: a flag, a file, the data or the model. Never retried; exit code 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The model failed while it ran: it threw, gave NaN, or has no possible point. */
export class ModelError extends InputError {
  override name = "ModelError";
}

/** Makes `instanceof` hold for every copy of a class: a Stan program's bundle has copies of its own. */
function matchCopies(type: typeof InputError, name: string): void {
  const mark = Symbol.for(`nrst.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, error: unknown): boolean {
      // A subclass inherits this method, and keeps the ordinary test.
      return this === type ? mark in Object(error) : Function.prototype[Symbol.hasInstance].call(this, error);
    },
  });
}
matchCopies(InputError, "InputError");
matchCopies(ModelError, "ModelError");

/** The code of one of Node's errors, such as "ENOENT", or else "". */
export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

/** A reason to doubt a result. Codes are stable; docs/warnings.md explains each. */
export interface Warning {
  code: string;
  /** What was seen and what to do, in plain words. */
  message: string;
  /** The quantities concerned, where the warning is about some only. */
  quantities?: string[];
}
