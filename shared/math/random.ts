import { createHash } from "node:crypto";
import tychei from "seedrandom/lib/tychei.js";

/** The four words of a Tyche-i generator. */
export interface RandomState {
  a: number;
  b: number;
  c: number;
  d: number;
}

interface Generator {
  int32(): number;
  state(): RandomState;
}

/** One stream of random numbers. Its whole state is `state()`: no variate is held back for later. */
export class Random {
  private generator: Generator;

  constructor(state: RandomState) {
    this.generator = tychei(0, { state });
  }

  state(): RandomState {
    return this.generator.state();
  }

  /** Turns this object into another stream, so that whatever holds it follows. */
  restore(state: RandomState): void {
    this.generator = tychei(0, { state });
  }

  /** Each stream's `int32` is a new closure. Called from one place, it costs V8 one recompilation, early on. */
  private word(): number {
    return this.generator.int32();
  }

  /** Uniform on (0, 1), both ends excluded, with 52 random bits. */
  uniform(): number {
    const high = this.word() >>> 6;
    const low = this.word() >>> 6;
    return (high * 2 ** 26 + low + 0.5) * 2 ** -52;
  }

  /** Uniform on (0, 1) with 32 random bits, at half the cost: enough for a kernel's choices. */
  coarse(): number {
    return (this.word() + 2 ** 31 + 0.5) * 2 ** -32;
  }

  /** Uniform on 0 … count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Exponential with rate 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius < 1) return u * Math.sqrt((-2 * Math.log(radius)) / radius);
    }
  }

  /** Standard normals, two from each pair of coarse uniforms, at a quarter of the cost. */
  fillNormal(out: Float64Array): void {
    for (let i = 0; i < out.length; ) {
      const u = 2 * this.coarse() - 1;
      const v = 2 * this.coarse() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      out[i++] = u * factor;
      if (i < out.length) out[i++] = v * factor;
    }
  }

  /** The log of a Gamma(shape, 1) variate (Marsaglia and Tsang 2000), which a tiny shape cannot underflow. */
  logOfGamma(shape: number): number {
    if (shape < 1) return this.logOfGamma(shape + 1) - this.exponential() / shape;
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const z = this.normal();
      if (c * z <= -1) continue;
      const logV = 3 * Math.log1p(c * z);
      if (-this.exponential() < 0.5 * z * z + d * (logV - Math.expm1(logV))) return Math.log(d) + logV;
    }
  }

  /** Gamma(shape, 1). */
  gamma(shape: number): number {
    return Math.exp(this.logOfGamma(shape));
  }
}

/** MurmurHash3's finalizer: a bijection of 32-bit words in which every bit moves every other. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** The starting states of one phase's streams, by index: a hash of (seed, phase, index). */
export function streamStates(seed: number, phase: string): (index: number) => RandomState {
  const key = createHash("sha256").update(`${seed}/${phase}`).digest();
  const words = [0, 4, 8, 12].map((offset) => key.readInt32LE(offset));
  return (index) => streamOfKey(words, index);
}

/** The starting state of one of the streams that four random words stand for. */
export function streamOfKey(key: readonly number[], index: number): RandomState {
  const a = scramble(key[0] ^ index);
  const b = scramble(key[1] ^ Math.floor(index / 2 ** 32) ^ a);
  const c = scramble(key[2] ^ b);
  return { a, b, c, d: scramble(key[3] ^ c) };
}

export function randomStream(seed: number, phase: string, index = 0): Random {
  return new Random(streamStates(seed, phase)(index));
}
