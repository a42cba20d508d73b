import type { Warning } from "../shared/errors.js";

/** Warnings that the evidence has no meaning, or only up to an unknown factor. */
const VOIDS_EVIDENCE = ["flat-prior", "unnormalized-prior"];

export function voidsEvidence({ code }: Warning): boolean {
  return VOIDS_EVIDENCE.includes(code);
}
