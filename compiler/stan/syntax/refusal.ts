import { InputError } from "../../../shared/errors.js";

export function refusal(place: string, what: string): InputError {
  return new InputError(`${place}: ${what} is not supported. docs/stan.md lists what is.`);
}
