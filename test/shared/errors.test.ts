import { expect, it, vi } from "vitest";
import { InputError, ModelError } from "../../shared/errors.js";

it("knows the errors of another copy of the classes, and no stranger of that name", async () => {
  vi.resetModules();
  const copy = await import("../../shared/errors.js");
  expect(copy.InputError).not.toBe(InputError);
  const ours = [new InputError(""), new ModelError(""), new copy.InputError(""), new copy.ModelError("")];
  const strangers = [Object.assign(new Error(""), { name: "InputError" }), "InputError", null, undefined];
  expect([...ours, ...strangers].filter((error) => error instanceof InputError)).toEqual(ours);
  expect(ours.map((error) => error instanceof ModelError)).toEqual([false, true, false, true]);
});

it("keeps a subclass apart from its parents", () => {
  class Special extends ModelError {}
  expect([new ModelError(""), new Special("")].map((error) => error instanceof Special)).toEqual([false, true]);
});
