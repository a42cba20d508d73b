import { S3Client } from "@aws-sdk/client-s3";
import { expect, it, vi } from "vitest";
import { Objects } from "../../functions/aws/objects.js";
import { S3Store } from "../../functions/aws/s3-store.js";
import { Account, s3Error } from "./account.js";

const account = new Account();
const send = vi.mocked(S3Client.prototype.send);
const objects = new Objects();
const store = new S3Store(objects, "b", "run");

it("lists every page of its own scratch, and nothing of a run whose id starts alike", async () => {
  const keys = Array.from({ length: 8 }, (_, index) => `scratch/tours/${index}`);
  for (const key of keys) await store.put(key, "");
  await new S3Store(objects, "b", "run2").put("scratch/tours/9", "");
  expect(await store.list("scratch/tours/")).toEqual(keys);
  await store.delete(keys);
  expect([...account.objects.keys()]).toEqual(["b/scratch/run2/tours/9"]);
});

it("creates an object once, and tries again after a conflict", async () => {
  send.mockRejectedValueOnce(s3Error("ConditionalRequestConflict", 409));
  expect([await store.create("run.json", "1"), await store.create("run.json", "2")]).toEqual([true, false]);
  expect(String(await store.get("run.json"))).toBe("1");
});

it("does not take a refusal for a missing object", async () => {
  send.mockRejectedValueOnce(s3Error("AccessDenied", 403));
  await expect(store.get("sums.json")).rejects.toMatchObject({ name: "AccessDenied" });
  expect(await store.get("sums.json")).toBeUndefined();
});

it("fetches only the start of an object if asked, be it empty or missing", async () => {
  await store.put("long", "12345");
  await store.put("empty", "");
  const starts = await Promise.all(["long", "empty", "missing"].map((key) => store.get(key, 2)));
  expect(starts.map((bytes) => bytes && Buffer.from(bytes).toString())).toEqual(["12", "", undefined]);
});

it("deletes 1,000 keys a request at most, and reports a key that stayed", async () => {
  send.mockClear();
  await store.delete(Array.from({ length: 2001 }, (_, index) => `scratch/${index}`));
  expect(send).toHaveBeenCalledTimes(3);
  account.intercept = () => ({ Errors: [{ Key: "k", Message: "Denied" }] });
  await expect(store.delete(["scratch/k"])).rejects.toThrow(/s3:\/\/b\/k: Denied/);
  account.intercept = undefined;
});

it("deletes again only the keys that S3 failed on", async () => {
  await store.put("scratch/k", "");
  send.mockClear().mockResolvedValueOnce({ Errors: [{ Key: "scratch/run/k", Code: "InternalError" }] } as never);
  await store.delete(["scratch/j", "scratch/k"]);
  expect(send.mock.calls[1][0].input).toMatchObject({ Delete: { Objects: [{ Key: "scratch/run/k" }] } });
  expect(await store.get("scratch/k")).toBeUndefined();
});
