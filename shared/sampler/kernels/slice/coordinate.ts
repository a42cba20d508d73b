import type { Random } from "../../../math/random.js";
import { IMPOSSIBLE_POTENTIAL } from "../../../model/target.js";
import { LocalPath } from "../../local-path.js";
import { newWalker, type Path, type Walker } from "../../path.js";
import { type Line, slice } from "./line.js";

/** Up to this many values, proposing another one at random beats a slice. */
const FEW_VALUES = 8;
/** The share of such proposals on larger finite ranges, whose values may be labels with no order. */
const LABEL_SHARE = 0.25;
const MIN_INTEGER_WIDTH = 4;
/** After a local change this large, rounding has eaten the running potential's digits. */
const LARGE_CHANGE = 1e4;

/** Updates one coordinate: a slice for a real or an angle; for an integer, a slice or a Metropolis step. */
export class CoordinateSlice implements Line {
  private readonly path: Path;
  private readonly random: Random;
  private readonly isLocal: boolean;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly isInteger: boolean[];
  private readonly isCircular: boolean[];
  /** Set if the target has neighbours, and in use during `sweepLocally`. */
  private readonly local: LocalPath | undefined;
  private isSweeping = false;
  private walker: Walker = newWalker(0);
  private index = 0;
  private beta = Number.NaN;
  private origin = Number.NaN;
  private value = Number.NaN;
  private logReference = Number.NaN;
  private potential = Number.NaN;

  constructor(path: Path, random: Random) {
    const { coordinates, potentialChange, neighbours } = path.target;
    this.path = path;
    this.random = random;
    this.isLocal = potentialChange !== undefined && !path.isFitted;
    this.local = neighbours && new LocalPath(path, neighbours);
    this.lower = Float64Array.from(coordinates, (c) => (c.kind === "real" ? -Infinity : c.lower));
    this.upper = Float64Array.from(coordinates, (c) => (c.kind === "real" ? Infinity : c.upper));
    this.isInteger = coordinates.map((c) => c.kind === "integer");
    this.isCircular = coordinates.map((c) => c.kind === "circular");
  }

  /** Calls for updates 0 … count − 1, which must be of integers, each from its neighbours. False if the target has none. */
  sweepLocally(walker: Walker, count: number, update: (position: number) => void): boolean {
    if (!this.local) return false;
    this.local.open(walker);
    this.isSweeping = true;
    for (let position = 0; position < count; position++) update(position);
    this.isSweeping = false;
    this.local.close(walker);
    return true;
  }

  /** Returns the offset of a slice move, by which widths are tuned, or 0. */
  update(walker: Walker, index: number, beta: number, width: number, doubles: boolean): number {
    this.walker = walker;
    this.index = index;
    this.beta = beta;
    this.origin = walker.x[index];
    if (this.isInteger[index]) return this.updateInteger(width, doubles);
    const period = this.upper[index] - this.lower[index];
    const offset = slice(this, Math.min(width, period), doubles && !this.isCircular[index], this.random);
    if (offset !== 0) this.accept();
    return offset;
  }

  logRatio(offset: number): number {
    const { index } = this;
    const value = this.origin + offset;
    if (this.isInteger[index]) return this.logRatioAt(Math.floor(value));
    if (!this.isCircular[index]) return this.logRatioAt(value);
    const period = this.upper[index] - this.lower[index];
    return this.logRatioAt(value - period * Math.floor((value - this.lower[index]) / period));
  }

  private updateInteger(width: number, doubles: boolean): number {
    const { random, index } = this;
    const others = this.upper[index] - this.lower[index];
    if (others === 0) return 0;
    if (others < FEW_VALUES || (others < Infinity && random.uniform() < LABEL_SHARE)) {
      const other = this.lower[index] + random.integer(others);
      if (this.logRatioAt(other < this.origin ? other : other + 1) > -random.exponential()) this.accept();
      return 0;
    }
    // An integer k is the floor of a real that is uniform on [k, k + 1), and the slice moves that real.
    this.origin += random.uniform();
    const offset = slice(this, Math.max(width, MIN_INTEGER_WIDTH), doubles, random);
    if (offset !== 0) this.accept();
    return offset;
  }

  private logRatioAt(value: number): number {
    const { walker, index } = this;
    this.value = value;
    if (value === walker.x[index]) {
      this.logReference = walker.logReference;
      this.potential = walker.potential;
      return 0;
    }
    if (!(value >= this.lower[index] && value <= this.upper[index] && Number.isFinite(value))) return -Infinity;
    if (!this.evaluate(value)) return -Infinity;
    return this.logReference - walker.logReference - this.beta * (this.potential - walker.potential);
  }

  private evaluate(value: number): boolean {
    const { local } = this;
    if (!local || !this.isSweeping) return this.isLocal ? this.evaluateChange(value) : this.evaluateWhole(value);
    const isPossible = local.evaluate(this.walker.x, this.index, value);
    this.logReference = local.logReference;
    this.potential = local.potential;
    return isPossible;
  }

  private evaluateWhole(value: number): boolean {
    const { path, index } = this;
    const { x } = this.walker;
    const current = x[index];
    x[index] = value;
    const isPossible = path.evaluate(x);
    x[index] = current;
    this.logReference = path.logReference;
    this.potential = path.potential;
    return isPossible;
  }

  private evaluateChange(value: number): boolean {
    const { path, walker, index } = this;
    const { target } = path;
    const { x } = walker;
    if (target.logPriorChange) {
      this.logReference = walker.logReference + target.logPriorChange(x, index, value);
    } else {
      const current = x[index];
      x[index] = value;
      this.logReference = target.logPrior(x);
      x[index] = current;
    }
    if (!(this.logReference > -Infinity) || !target.potentialChange) return false;
    path.evaluations++;
    this.potential = walker.potential + target.potentialChange(x, index, value);
    return this.potential < IMPOSSIBLE_POTENTIAL;
  }

  private accept(): void {
    const { walker } = this;
    const change = Math.abs(this.potential - walker.potential);
    const isMove = walker.x[this.index] !== this.value;
    walker.x[this.index] = this.value;
    walker.logReference = this.logReference;
    walker.potential = this.potential;
    if (this.isSweeping && isMove) this.local?.accept(walker.x, this.index);
    if (!this.isSweeping && this.isLocal && change > LARGE_CHANGE) this.path.settle(walker);
  }
}
