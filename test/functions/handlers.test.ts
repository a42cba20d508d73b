import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compileModel } from "../../compiler/compile.js";
import { example } from "../infra/synthesize.js";
import { covers } from "./account.js";
import {
  account,
  begin,
  bucket,
  catalog,
  complete,
  data,
  executionOf,
  invoke,
  job,
  logged,
  NAMES,
  policies,
  stored,
} from "./harness.js";

const bucketAsText = () => [...account.objects].map(([key, bytes]) => [key, bytes.toString("latin1")]);

describe("the handlers, held to their roles' policies", () => {
  it("run a job whose data lie in both kinds of bucket, and log and publish it", async () => {
    account.objects.set("lab/a b.csv", Buffer.from(`y\n${data.y.join("\n")}`));
    account.objects.set(`${bucket}/data/sigma.json`, Buffer.from(JSON.stringify({ sigma: data.sigma })));
    const input = { ...job, data: ["s3://lab/a b.csv", "data/sigma.json"], latest: "daily" };
    const summary = await complete(await begin("first", input));
    expect(summary).toMatchObject({ id: "first", status: "complete" });
    expect(stored("latest/daily.json")).toEqual(summary);

    const metrics = logged.find((line) => line._aws);
    expect(metrics).toMatchObject({ Tours: stored("runs/first/result.json").tours.count, service: "Test" });
    expect(metrics.TourEffectiveness).toBe(summary.tourEffectiveness);
    expect(logged).toContainEqual(expect.objectContaining({ level: "INFO", message: "Item done", run: "first" }));
  });

  it("give the same result when every batch runs twice, and keep the latest key on the later run", async () => {
    const options = { times: 2, startedAt: "2029-01-01T00:00:00Z" };
    const summary = await complete(await begin("twice", { ...job, latest: "daily" }), options);
    expect(summary.logEvidence).toEqual(stored("runs/first/result.json").logEvidence);
    expect(stored("latest/daily.json").id).toBe("first");
  });

  it.each(["runs/ID/tuning.json", "runs/ID/result.json", "scratch/ID/tours/0-9.json", "runs/ID/execution.json"])(
    "refuse a run whose %s is from a later release, and write nothing",
    async (key) => {
      const id = `later-${key.split("/").at(-1)}`;
      await begin(id, job);
      account.objects.set(`${bucket}/${key.replace("ID", id)}`, Buffer.from('{"formatVersion":99}'));
      const before = bucketAsText();
      for (const input of [{ id }, { ...job, id }]) {
        const notice = await complete(await begin("next", input));
        expect(notice).toMatchObject({ error: "InputError", cause: expect.stringMatching(/later release.*format 99/) });
      }
      expect(bucketAsText()).toEqual(before);
      account.objects.delete(`${bucket}/${key.replace("ID", id)}`);
    },
  );

  it("end an execution that meets a later release's object, and write nothing", async () => {
    const state = await begin("overtaken", job);
    account.objects.set(`${bucket}/runs/overtaken/tuning.json`, Buffer.from('{"formatVersion":99}'));
    const before = bucketAsText();
    expect(await complete(state)).toMatchObject({ error: "InputError", cause: expect.stringMatching(/later release/) });
    expect(bucketAsText()).toEqual(before);
  });

  it("let one execution at a time work on a run, and keep a cap above the default", async () => {
    await begin("holder", { ...job, maxDollars: 50 });
    account.running.add(executionOf("holder").arn);
    expect((await begin("holder", { ...job, maxDollars: 50 })).cursor.next).toBe("tune");
    expect((await begin("rival", { id: "holder" })).cursor.failure.message).toMatch(/under way/);
    account.running.clear();
    expect((await begin("rival", { id: "holder" })).cursor.job.maxDollars).toBe(50);
  });

  it("run the sample events in order", async () => {
    const sample = (name: string) =>
      JSON.parse(readFileSync(new URL(`../../functions/sample-events/${name}.json`, import.meta.url), "utf8"));
    expect((await invoke("tune", sample("start"))).cursor.next).toBe("tune");
    while ((await invoke("tune", sample("tune"))).cursor.next !== "reduce");
    expect((await invoke("reduce", sample("reduce"))).cursor.items).toEqual([0]);
    await invoke("tour", sample("tour"));
    await invoke("reduce", sample("reduce"));
    expect(stored("runs/sample/progress.json").content.tours.done).toBeGreaterThan(0);
  });

  it("refuse a bundle that does not match the pinned hash, without running it", async () => {
    const { bundleHash } = await compileModel(example("eight-schools.ts"));
    const key = `${bucket}/models/${bundleHash}.cjs`;
    account.objects.set(key, Buffer.from("throw new Error('ran')"));
    const state = await begin("changed", { ...job, data: { ...data, unseen: 1 } });
    await expect(complete(state)).rejects.toThrow(/does not match the hash/);
    account.objects.delete(key);
  });

  it("tell the topic of an execution that no catcher could, and of no other", async () => {
    await begin("past", { ...job, id: "mine" });
    const detail = { executionArn: executionOf("past").arn, name: "past", input: '{"id":"mine"}', status: "FAILED" };
    await invoke("reduce", { detail: { ...detail, error: "SystemError", cause: "Told already." } });
    expect(account.published).toEqual([]);
    await invoke("reduce", { detail: { ...detail, error: "States.DataLimitExceeded", cause: 'The state "Tours"' } });
    const cause = expect.stringMatching(/256 KiB.*The state "Tours"/);
    expect(account.published).toEqual([
      { formatVersion: 1, id: "mine", status: "failed", error: "SystemError", cause },
    ]);
    expect(stored("runs/mine/progress.json").content).toMatchObject({ stage: "failed", failure: { message: cause } });

    await begin("later", { id: "mine" });
    await invoke("reduce", { detail: { ...detail, error: "States.Runtime", cause: null } });
    expect(account.published).toHaveLength(2);
    expect(stored("runs/mine/progress.json").content.stage).toBe("tuning");
  });

  it("use every grant that they have, and can write no model and no data", () => {
    const unused = Object.values(policies)
      .flat()
      .filter((grant) => !account.used.has(grant) && !grant.action.startsWith("logs:"));
    expect(unused).toEqual([]);
    const writes = (key: string) =>
      NAMES.filter((name) =>
        policies[name].some((grant) => ["s3:PutObject", "s3:DeleteObject"].some((a) => covers(grant, a, key))),
      );
    for (const key of [`${bucket}/models/x.cjs`, `${bucket}/data/x`, `${catalog.bucket}/x.nrst`, "lab/x"]) {
      expect(writes(`arn:aws:s3:::${key}`)).toEqual([]);
    }
    expect(writes(`arn:aws:s3:::${bucket}/runs/x/result.json`)).toEqual(["tune", "reduce"]);
  });
});

describe("starting", () => {
  it.each([
    [1000, undefined, 20],
    [1000, 3, 3],
    [10, 15, 9],
    [1, 15, 1],
  ])(
    "with %i unreserved and %s workers asked for, uses %i, under the default cap",
    async (unreserved, workers, used) => {
      account.unreserved = unreserved;
      const { run, cursor } = await begin(`cap-${used}`, { ...job, workers });
      expect([run.workers, cursor.job.maxDollars]).toEqual([used, 5]);
    },
  );

  it("gives a run a plain id where its execution has an awkward name", async () => {
    expect((await begin("..", job)).run.id).toMatch(/^[0-9a-f]{32}$/);
  });

  it.each([
    [{ ...job, id: "../models" }, /"id" is "..\/models", but must be a name/],
    [{ ...job, latest: "a/b" }, /"latest" is "a\/b"/],
    [{ ...job, model: "constructor" }, /no model "constructor"/],
    [{ ...job, data: "s3://elsewhere/x.csv" }, /reads data only under/],
    [{ ...job, data: `s3://${bucket}/runs/first/data.json` }, /reads data only under/],
    [{ ...job, data: "data/../runs/first/data.json" }, /reads data only under/],
    [{ ...job, data: "s3://lab/none.csv" }, /no such object, or the stack may not read it/],
    [{ ...job, data: [1, 2] }, /"data" must be an object/],
    [{ ...job, id: "first", seed: 2 }, /holds a run/],
    [{ id: "none" }, /has no run "none"/],
    [{ precision: 0.1 }, /names no "model"/],
  ])("refuses bad input %#, and writes nothing", async (input, message) => {
    const before = new Map(account.objects);
    expect(await complete(await begin("refused", input))).toMatchObject({
      error: "InputError",
      cause: expect.stringMatching(message),
    });
    expect([...account.objects].filter(([key, bytes]) => before.get(key) !== bytes)).toEqual([]);
  });
});
