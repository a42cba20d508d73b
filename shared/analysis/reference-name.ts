import type { Tuning } from "../tuning/tuning.js";

/**
 * The kind of distribution at β = 0, as users are told it. A Stan program does not separate its prior from its
 * likelihood, so what tuning calls its prior is a stand-in.
 */
export function referenceOf(modelName: string, { reference }: Pick<Tuning, "reference">): Reference {
  return reference === "prior" && /\.stan$/i.test(modelName) ? "stand-in" : reference;
}

export type Reference = Tuning["reference"] | "stand-in";

export function referenceName(reference: Reference): string {
  return reference === "prior" ? "prior" : `${reference} reference`;
}

export const STAND_IN_PATH =
  "The path starts at a stand-in, not at the Stan program's prior: only β = 1 is about the model alone.";
