// What the root app asks of the construct. Synthesizing it would compile every example.
import { afterEach, expect, it, vi } from "vitest";
import type { NrstProps } from "../../infra/index.js";
import { DEFAULT_CLOUD } from "../../shared/planner/platforms.js";

const { Nrst } = vi.hoisted(() => ({ Nrst: vi.fn() }));
vi.mock("../../infra/index.js", () => ({ Nrst }));
afterEach(() => vi.unstubAllEnvs());

async function propsWith(context: object): Promise<NrstProps> {
  // The CDK's command hands on its -c flags like this.
  vi.stubEnv("CDK_CONTEXT_JSON", JSON.stringify(context));
  vi.resetModules();
  await import("../../infra/app.js");
  return Nrst.mock.lastCall?.[2];
}

it("has as many workers as a plan assumes", async () => {
  expect((await propsWith({})).maxConcurrency).toBe(DEFAULT_CLOUD.concurrency);
});

it("has as many as -c maxConcurrency says", async () => {
  expect((await propsWith({ maxConcurrency: "30" })).maxConcurrency).toBe(30);
});
