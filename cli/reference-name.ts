import type { Tuning } from "../shared/tuning/tuning.js";

/** What a run tempers from. A Stan program does not set its prior apart, so a stand-in takes the prior's place. */
export function referenceOf(modelName: string, { reference }: Pick<Tuning, "reference">): Reference {
  return reference === "prior" && /\.stan$/i.test(modelName) ? "stand-in" : reference;
}

export type Reference = Tuning["reference"] | "stand-in";

export function referenceName(reference: Reference): string {
  return reference === "prior" ? "prior" : `${reference} reference`;
}

export const STAND_IN_PATH =
  "The path starts at a stand-in, not at the Stan program's prior: only β = 1 is about the model alone.";
