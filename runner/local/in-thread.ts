import { InputError } from "../../shared/errors.js";
import { randomStream } from "../../shared/math/random.js";
import { bindModel } from "../../shared/model/bind-model.js";
import { type Data, densityAt, type Model } from "../../shared/model/target.js";
import { guard } from "../../shared/run/model/watchdog.js";
import { hashOf } from "../../shared/run/stored/codec.js";
import type { ModelIdentity } from "../../shared/run/stored/manifest.js";
import { type Answer, type Call, type Caller, callStep } from "./calls.js";

const PROBES = 64;
/** The significant digits that are hashed. Not all, since the last bits may differ between Node versions. */
const DIGITS = 10;

/** A model object has no sources to hash, so it is known by what it computes at some fixed draws of its prior. */
export function identify(model: Model, data: Data, timeout: number): ModelIdentity {
  const target = guard(timeout, () => bindModel(model, data));
  const random = randomStream(0, "identity");
  const x = new Float64Array(target.coordinates.length);
  const quantities = new Float64Array(target.quantityNames.length);
  const probe = (): number[] => {
    try {
      target.drawPrior(random, x);
      const logPrior = target.logPrior(x);
      const potential = Number.isFinite(logPrior) ? densityAt(target, x).potential : Number.NaN;
      if (Number.isFinite(potential)) target.quantities(x, random, quantities);
      return [...x, logPrior, potential, ...quantities];
    } catch (error) {
      // The run itself reports it, with the seed's own draws.
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const values = Array.from({ length: PROBES }, () => guard(timeout, probe).map((value) => value.toPrecision(DIGITS)));
  return { name: "model", sourceHash: hashOf([target.quantityNames, values]) };
}

/** Makes the calls here: a model object holds closures, which cannot be sent to another thread. */
export class InThread implements Caller {
  readonly size = 1;
  private interrupted = false;

  constructor(
    private readonly model: Model,
    private readonly onEvaluations: (count: number) => void,
  ) {}

  call(_slot: number, call: Call): Promise<Answer> {
    this.interrupted = false;
    return callStep(call, {
      model: this.model,
      interrupted: () => this.interrupted,
      onEvaluations: this.onEvaluations,
    });
  }

  interrupt(): void {
    this.interrupted = true;
  }

  async close(): Promise<void> {}
}
