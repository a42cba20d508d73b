import { describe, expect, it } from "vitest";
import type { State } from "../../functions/protocol/events.js";
import { cut, MAX_CONCURRENCY, MAX_STEPS, MAX_WARNINGS } from "../../functions/protocol/limits.js";
import { batchSizes, type InlineMap } from "../../shared/planner/batches.js";
import { lambdaPace } from "../../shared/planner/lambda.js";
import { parseJob } from "../../shared/run/job.js";
import { firstCursor } from "../../shared/run/step.js";
import { type Json, synthesize } from "./synthesize.js";

const PAYLOAD_BYTES = 256 * 1024;
const HISTORY_EVENTS = 25_000;
/** What each kind of state adds to an execution's history. A Distributed Map's children have histories of their own. */
const EVENTS: Record<string, number> = { Task: 5, Map: 6, Choice: 2, Wait: 2, Pass: 2, Succeed: 2, Fail: 2 };
const EVENTS_OF_A_RETRY = 3;
const EVENTS_OF_AN_ITERATION = 2;

const { definition, all } = synthesize(() => ({ maxConcurrency: MAX_CONCURRENCY }));
const states: Record<string, Json> = definition.States;
const bytes = (value: unknown) => Buffer.byteLength(JSON.stringify(value));

const successors = ({ Next, Default, Choices = [], Catch = [] }: Json): string[] =>
  [Next, Default, ...[...Choices, ...Catch].map((rule) => rule.Next)].filter(Boolean);
const retriesOf = ({ Retry = [] }: Json): number =>
  Retry.reduce((sum: number, rule: Json) => sum + rule.MaxAttempts, 0);
const isStep = (name: string) => name === "Tune" || name === "Reduce";

/** The most events from a state up to the next step, or to the end. */
function longestPath(name: string, withRetries: boolean): number {
  const own = EVENTS[states[name].Type] + (withRetries ? EVENTS_OF_A_RETRY * retriesOf(states[name]) : 0);
  const onward = successors(states[name]).filter((next) => !isStep(next) && (withRetries || next !== "Finish"));
  return own + Math.max(0, ...onward.map((next) => longestPath(next, withRetries)));
}

describe("by calculation from the definition", () => {
  it("no execution outgrows its history", () => {
    const step = Math.max(longestPath("Tune", false), longestPath("Reduce", false));
    // Retries count as steps, apart from those of the opening and of the last step with the ending.
    const ends = longestPath(definition.StartAt, true) + longestPath("Reduce", true);
    expect(step).toBeGreaterThanOrEqual(EVENTS_OF_A_RETRY);
    expect(MAX_STEPS * step + ends).toBeLessThan(HISTORY_EVENTS);
  });

  it("an inline Map's items take no more history than the steps that they count as", () => {
    const step = longestPath("Tune", false);
    const { mostItems, stepsAnItem, untilStep } = lambdaPace(MAX_CONCURRENCY).inline as InlineMap;
    for (const { MaxConcurrency, ItemProcessor } of [states["Ladders inline"], states["Tours inline"]]) {
      const own = Object.values<Json>(ItemProcessor.States);
      const events = own.map((state) => EVENTS[state.Type] + EVENTS_OF_A_RETRY * retriesOf(state));
      expect(events.reduce((a, b) => a + b, EVENTS_OF_AN_ITERATION)).toBeLessThanOrEqual(stepsAnItem * step);
      expect([MaxConcurrency, ItemProcessor.ProcessorConfig.Mode]).toEqual([mostItems, "INLINE"]);
    }
    expect(untilStep + mostItems * stepsAnItem).toBeLessThan(MAX_STEPS);
  });

  it.each([1, 10, 100, MAX_CONCURRENCY])("a day-long run on %i workers fits into one execution", (workers) => {
    const pace = lambdaPace(workers, all("Lambda::Function")[0].Properties.Timeout);
    for (const tourSeconds of [1e-4, 1, 100, 8 * 3600]) {
      const [tours] = batchSizes(1e15, tourSeconds, pace);
      const mapSeconds = Math.min(tours * tourSeconds, pace.maxItemSeconds);
      expect(86_400 / mapSeconds).toBeLessThan(0.75 * MAX_STEPS);
    }
  });

  it.each([10, 100, MAX_CONCURRENCY])("10,000 batches on %i workers fit into one execution", (workers) => {
    const perMap = batchSizes(1e15, 1, lambdaPace(workers)).length;
    expect(Math.ceil(10_000 / perMap)).toBeLessThan(0.75 * MAX_STEPS);
  });

  it("the largest Map fits into a payload, even if every item fails", () => {
    const { MaxConcurrency, ItemProcessor } = states.Tours;
    const ends = Object.values<Json>(ItemProcessor.States).filter(({ Type }) => Type === "Pass");
    expect(ends).toMatchObject([{ OutputPath: "$.Error" }]);
    const items = [...Array(MaxConcurrency).keys()];
    const name = "n".repeat(80);
    const state: State = {
      run: { id: name, latest: name, workers: MaxConcurrency },
      cursor: {
        ...firstCursor(parseJob({ monitor: "\u0001".repeat(4000) }), { lambdaSeconds: Math.PI, dollars: Math.PI }),
        items,
      },
      backOff: 0,
      outcomes: items.map(() => "Lambda.ProvisionedConcurrencyConfigNotFoundException"),
    };
    const longestCause = 32_768;
    expect(bytes(state) + longestCause + 1024).toBeLessThan(PAYLOAD_BYTES);
  });

  it("the longest output fits, also as the topic's message", () => {
    const warnings = Array(MAX_WARNINGS).fill({ code: "c".repeat(40), message: cut("\u0001".repeat(1e6)) });
    expect(bytes(JSON.stringify(warnings)) + 2048).toBeLessThan(PAYLOAD_BYTES);
  });
});
