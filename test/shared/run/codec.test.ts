import fc from "fast-check";
import { expect, it } from "vitest";
import { decode, encode } from "../../../shared/run/stored/codec.js";

const text = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("#", "##", "#NaN", "#f64:AAAA", "\ud800"));
const { plain } = fc.letrec((tie) => ({
  plain: fc.oneof(
    { maxDepth: 3 },
    fc.double(),
    fc.constantFrom(-0, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, null, true),
    text,
    fc.float64Array().map((array) => array.subarray(1)),
    fc.array(tie("plain")),
    fc.dictionary(text, tie("plain"), { noNullPrototype: true }),
  ),
}));

it("gives plain data back to the bit", () => {
  fc.assert(
    fc.property(plain, (value) => void expect(decode(Buffer.from(encode(value)))).toEqual(value)),
    { seed: 1, numRuns: 500 },
  );
});

it("tells long arrays from long text that looks like them", () => {
  const array = Float64Array.from({ length: 500 }, (_, k) => Math.sin(k));
  const digits = "A".repeat(2000);
  const texts = [`#f64:${digits}`, `é:"#f64:${digits}"`, "#held:0", `#é:"#${digits}`];
  const value = { array, ...texts, [texts[0]]: [array, Number.NaN], [texts[1]]: array, ":": { last: array.slice(1) } };
  expect(decode(Buffer.from(encode(value)))).toEqual(value);
});

it("keeps a key named __proto__ as a key", () => {
  const back = decode<object>(Buffer.from(encode(JSON.parse('{"__proto__":{"a":"#x"}}'))));
  expect(Object.entries(back ?? {})).toEqual([["__proto__", { a: "#x" }]]);
});

it("notices any flipped bit and any cut", () => {
  const bytes = Buffer.from(encode({ sums: new Float64Array([1, 2]), end: 12, name: "x" }).trimEnd());
  for (let at = 0; at < bytes.length; at++) {
    expect(decode(bytes.subarray(0, at))).toBeUndefined();
    for (let bit = 0; bit < 8; bit++) {
      const copy = Buffer.from(bytes);
      copy[at] ^= 1 << bit;
      expect(decode(copy)).toBeUndefined();
    }
  }
});

it("reads a file that a formatter has laid out afresh", () => {
  const value = { z: [0.1, 1e21, Number.NaN], a: "é" };
  expect(decode(Buffer.from(JSON.stringify(JSON.parse(encode(value)), undefined, 2)))).toEqual(value);
});
