import { expect, it } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { parseJob, settingsOf } from "../../../shared/run/job.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";

it("fills in the defaults, and keeps limits out of the settings", () => {
  const job = parseJob({ workers: 3, maxEvaluations: 1e6, maxDollars: 2, seed: undefined });
  expect(job).toMatchObject({ seed: 1, precision: 0.1, confidence: 0.95, workers: 3 });
  expect(settingsOf(job)).toEqual(DEFAULT_SETTINGS);
});

it.each([["tau, S[1, 2],mu,tau,"], [["mu", " tau", "S[1, 2]", "mu"]]])("reads %j as a set of names", (monitor) => {
  expect(parseJob({ monitor }).monitor).toEqual(["S[1,2]", "mu", "tau"]);
});

it.each([
  [{ precission: 0.1 }, 'There is no setting "precission". Did you mean "precision"?'],
  [{ max_evaluations: 5 }, 'Did you mean "maxEvaluations"?'],
  [{ chains: 4 }, "The settings are seed, precision,"],
  [JSON.parse('{"__proto__":{"seed":2}}'), 'There is no setting "__proto__"'],
  [{ precision: 0 }, '"precision" must be a number from 0.00001 to 1, but it is 0.'],
  [{ precision: "0.1" }, 'but it is "0.1"'],
  [{ confidence: 95 }, '"confidence" must be a number from 0.5'],
  [{ seed: 1.5 }, '"seed" must be a whole number'],
  [{ seed: 2 ** 53 }, '"seed" must be a whole number'],
  [{ workers: Number.NaN }, "but it is NaN"],
  [{ reference: null }, '"reference" must be "auto" or "prior", but it is null.'],
  [{ monitor: [] }, '"monitor" must be a list of one or more names'],
  [{ monitor: " , " }, '"monitor" must be a list of one or more names'],
  [{ monitor: ["mu", 2] }, 'but it is ["mu",2]'],
  [{ monitor: null }, "but it is null"],
  [{ monitor: ["m".repeat(4001)] }, "4000 characters at most"],
  [[], "must be an object"],
])("refuses %j", (input, message) => {
  expect(() => parseJob(input)).toThrow(InputError);
  expect(() => parseJob(input)).toThrow(message);
});
