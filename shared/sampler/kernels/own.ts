import { ModelError } from "../../errors.js";
import type { Kernel } from "./kernel.js";

/** The kernel that a target brings with it. It is written for the path from the prior, and has nothing to adapt. */
export const ownKernel: Kernel<Record<never, never>, null> = {
  suits: (path) => path.hasOwnKernel,
  start: () => ({}),
  adapt: () => ({}),
  newLog: () => new Float64Array(0),
  newCursor: () => null,
  open: (path, random) => ({
    move(walker, beta) {
      path.target.explore?.(walker.x, beta, random);
      if (path.settle(walker)) return true;
      throw new ModelError(
        `The target's kernel moved to an impossible point at beta = ${beta}: x = [${walker.x.slice(0, 20).join(", ")}]. ` +
          "It must leave the tempered distribution invariant; `nrst check` tests that.",
      );
    },
  }),
};
