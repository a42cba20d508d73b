import { type Context, createContext, Script } from "node:vm";
import { codeOf, ModelError } from "../../errors.js";
import { withoutMathRandom } from "../../model/determinism.js";

/** The model did not return in time. */
export class StallError extends ModelError {}

let sandbox: { context: Context; script: Script } | undefined;

/**
 * Runs synchronous code that calls the model, and breaks in if it has not returned after `seconds`.
 * V8 does the breaking, so this works alike on the main thread, in a worker and in a Lambda.
 */
export function guard<T>(seconds: number, action: () => T): T {
  sandbox ??= { context: createContext({}), script: new Script("action()") };
  const { context, script } = sandbox;
  const { random } = Math;
  context.action = () => withoutMathRandom(action);
  try {
    return script.runInContext(context, { timeout: Math.ceil(seconds * 1000), displayErrors: false });
  } catch (error) {
    if (codeOf(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    // Breaking in skips the `finally` that would have put it back.
    Math.random = random;
    throw new StallError(
      `The model did not return within ${Number(seconds.toPrecision(2))} s. Look for a loop that never ends. ` +
        "If it is only slow, allow it longer with --model-timeout (modelTimeout).",
    );
  } finally {
    context.action = undefined;
  }
}
