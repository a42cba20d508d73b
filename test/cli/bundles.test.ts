import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { BIN, folderWith, ROOT, start } from "../support/command.js";
import { FILES, RUN } from "../support/model-source.js";

it("finds in dist/ every file that a bundle loads on demand", () => {
  const files = [BIN, join(ROOT, "dist/runner/local/worker.cjs")].flatMap((bundle) =>
    [...readFileSync(bundle, "utf8").matchAll(/\bimport\("(\.[^"]+)"\)/g)].map(([, path]) =>
      join(dirname(bundle), path),
    ),
  );
  expect(files).toContain(join(ROOT, "dist/runner/cloud/library.js"));
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});

it.each([[["status"]], [RUN]])("loads the cloud client for %j, which asks for the stack", async (args) => {
  const noStacks = "<DescribeStacksResponse><DescribeStacksResult/></DescribeStacksResponse>";
  const server = createServer((_, response) => response.end(noStacks)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const env = {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ACCESS_KEY_ID: "test",
    AWS_SECRET_ACCESS_KEY: "test",
    AWS_REGION: "us-east-1",
    AWS_PROFILE: undefined,
    AWS_EC2_METADATA_DISABLED: "true",
  };
  const { ended } = start(folderWith(FILES), process.execPath, [BIN, ...args, "--cloud", "Absent"], env);
  expect(await ended).toMatchObject({ code: 2, stderr: expect.stringContaining('has no stack "Absent"') });
});
