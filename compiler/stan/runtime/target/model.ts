import { InputError } from "../../../../shared/errors.js";
import { type Random, randomStream } from "../../../../shared/math/random.js";
import type { Data, Model, Target } from "../../../../shared/model/target.js";
import { frame, Rejection } from "../core/frame.js";
import { detachPool } from "../core/pool.js";
import type { Value } from "../core/values.js";
import { meanCost } from "./cost.js";
import { DataFileError } from "./data.js";
import { type BoundProgram, Evaluator } from "./evaluator.js";
import { Outputs } from "./outputs.js";
import type { PriorFindings } from "./prior-warnings.js";
import { probe } from "./probe.js";
import { chooseStandIn } from "./stand-in.js";
import { Starts } from "./starts.js";

type Bind = (data: Data) => BoundProgram;

/** Reads the data and runs `transformed data`, whose random numbers are the same in every worker and run. */
function prepare(bind: Bind, data: Data, places: string[]): BoundProgram {
  frame.random = randomStream(0, "transformed data");
  try {
    return bind(data);
  } catch (error) {
    if (error instanceof DataFileError) throw error;
    const { message } = error as Error | Rejection;
    throw new InputError(`${places[frame.place]}: ${message}${/[.?]$/.test(message) ? "" : "."}`);
  } finally {
    detachPool();
  }
}

function generate(evaluator: Evaluator, outputs: Outputs, x: Float64Array, random: Random, out: Float64Array): void {
  const values: Value[] = [];
  frame.top = 0;
  frame.random = random;
  try {
    evaluator.program.generate(evaluator.tails.held(x), values);
  } catch (error) {
    // As in Stan, the generated quantities of such a draw are NaN.
    if (!(error instanceof Rejection)) throw evaluator.failure(x, error);
  }
  outputs.write(values, out);
}

/** Points where a loop or solver gives up count as impossible, which is harmless only far from the posterior. */
function refuseNearLimit(evaluator: Evaluator, x: Float64Array): void {
  frame.nearLimit = "";
  evaluator.logJoint(x);
  if (frame.nearLimit)
    throw evaluator.error(x, frame.nearLimitPlace, `the posterior comes near to where ${frame.nearLimit}`);
}

/** What a generated module exports. `mayGiveUp` says that the density has a while loop or an ODE. */
export function stanModel(name: string, places: string[], mayGiveUp: boolean, bind: Bind): Model {
  return {
    kind: "nrst-model",
    bind(data: Data, monitor?: readonly string[]): Target {
      const program = prepare(bind, data, places);
      const outputs = new Outputs(program.outputs, program.parameters.length, monitor);
      const evaluator = new Evaluator(program, places);
      if (evaluator.names.length === 0)
        throw new InputError(`${name} has no parameters, so there is no posterior to sample.`);
      const usual = chooseStandIn(evaluator);
      const { warnings, priors, impossibleBecause, longTails } = probe(evaluator, usual, name);
      const standIn = usual.widened(longTails);
      const noGradientsBecause = evaluator.noGradientsBecause();
      // Only tuning needs these, so they are worked out when first asked for.
      let starts: Starts | undefined;
      let cost: number | undefined;
      let found: PriorFindings | undefined;
      const ofPriors = (): PriorFindings => (found ??= priors());
      const ownStarts = (): Starts => (starts ??= new Starts(program, standIn, evaluator.names.length));
      const drawStart = (random: Random, x: Float64Array): void => ownStarts().draw(random, x);
      return {
        coordinates: evaluator.names.map((each, k) => ({
          name: each,
          kind: "real",
          ...(evaluator.bounded[k] && { isLogit: true }),
        })),
        quantityNames: outputs.names,
        fixedQuantities: outputs.fixed,
        prior: "stand-in",
        language: "Stan",
        get warnings() {
          return [...ofPriors().warnings, ...warnings, ...outputs.warnings];
        },
        get logPriorMass() {
          return ofPriors().logPriorMass;
        },
        impossibleBecause,
        drawPrior: (random, x) => standIn.draw(random, x),
        drawStart,
        get startsFromStandIn() {
          return ownStarts().fromStandIn;
        },
        get cost() {
          cost ??= meanCost(evaluator, drawStart);
          return cost;
        },
        hasGradients: noGradientsBecause === undefined,
        noGradientsBecause,
        evaluate(x, density, gradients) {
          const logPrior = standIn.logDensity(x, gradients?.logPrior);
          density.logPrior = logPrior;
          density.potential = logPrior > -Infinity ? logPrior - evaluator.logJoint(x, gradients?.potential) : Infinity;
          if (!gradients) return;
          const { logPrior: ofPrior, potential } = gradients;
          for (let i = 0; i < potential.length; i++) potential[i] = ofPrior[i] - potential[i];
        },
        heldValues: (x) => evaluator.heldValues(x),
        logPrior: (x) => standIn.logDensity(x),
        quantities(x, random, out) {
          if (mayGiveUp) refuseNearLimit(evaluator, x);
          generate(evaluator, outputs, x, random, out);
        },
      };
    },
  };
}
