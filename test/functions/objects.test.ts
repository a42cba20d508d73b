// The real SDK over a socket, for what happens after a response's headers.
import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { Objects } from "../../functions/aws/objects.js";
import { jobData } from "../../functions/steps/job-data.js";
import { MAX_DATA_BYTES } from "../../shared/data/limits.js";
import { serveAws } from "../support/aws-server.js";

const body = Buffer.alloc(200_000, "x");
const checksum = { "x-amz-checksum-sha256": createHash("sha256").update(body).digest("base64") };

it.each([{}, checksum])("reads an object again if its body breaks off (%#)", async (headers) => {
  let calls = 0;
  await serveAws((_, response) => {
    response.writeHead(200, { "content-length": body.length, ...headers });
    if (++calls > 2) response.end(body);
    else response.write(body.subarray(0, 1000), () => setTimeout(() => response.destroy(), 20));
  });
  const object = await new Objects().get({ bucket: "runs", key: "k" });
  expect([calls, Buffer.compare(object?.bytes ?? Buffer.of(), body)]).toEqual([3, 0]);
});

it("refuses data that are too large without starting to read them", async () => {
  const methods: unknown[] = [];
  await serveAws(({ method }, response) => {
    methods.push(method);
    response.writeHead(200, { "content-length": MAX_DATA_BYTES + 1, ...checksum }).end();
  });
  const reading = jobData(new Objects(), { bucket: "runs", dataBuckets: [] }, "data/big.csv");
  await expect(reading).rejects.toThrow(`big.csv has ${MAX_DATA_BYTES + 1} bytes, and the limit is`);
  expect(methods).toEqual(["HEAD"]);
});
