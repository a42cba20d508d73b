import { expect, it } from "vitest";
import { OUTPUTS } from "../../functions/protocol/outputs.js";
import { serveAws } from "../support/aws-server.js";
import { BIN, folderWith, start } from "../support/command.js";

const output = (description: string, value: string) =>
  `<member><Description>${description}</Description><OutputValue>${value}</OutputValue></member>`;
const STACK = `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><StackName>Lab</StackName><Outputs>
  ${output(OUTPUTS.stateMachine, "arn:aws:states:us-east-1:000000000000:stateMachine:m")}${output(OUTPUTS.bucket, "runs")}
  </Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>`;

/** CloudFormation refuses with this code, or else finds the stack. Step Functions always refuses. */
const serve = (code?: string) =>
  serveAws(({ headers }, response) => {
    if (headers["x-amz-target"]) {
      const refusal = { __type: "AccessDeniedException", message: "not authorized to perform: states:ListExecutions" };
      response.writeHead(400).end(JSON.stringify(refusal));
    } else if (code) {
      response
        .writeHead(400)
        .end(`<ErrorResponse><Error><Code>${code}</Code><Message>no</Message></Error></ErrorResponse>`);
    } else response.end(STACK);
  });

const LAB = ["check", "--cloud", "Lab"];
const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };

it.each<[string, string | undefined, NodeJS.ProcessEnv, string[], RegExp]>([
  ["no credentials", undefined, NO_KEYS, LAB, /No AWS credentials were found/],
  ["stale credentials", "ExpiredToken", {}, LAB, /does not accept the credentials/],
  ["no region", undefined, { AWS_REGION: undefined }, LAB, /No valid AWS region/],
  [
    "no stack, in the CDK's region",
    "ValidationError",
    { AWS_REGION: undefined, AWS_DEFAULT_REGION: "eu-west-3" },
    LAB,
    /eu-west-3 has no stack "Lab"/,
  ],
  ["no permission to list stacks", "AccessDenied", {}, ["status"], /lack a permission.*cloudformation:ListStacks/s],
  ["no permission later on", undefined, {}, ["status", "--cloud", "Lab"], /lack a permission.*states:ListExecutions/],
  ["a model beside --cloud", undefined, {}, [...LAB, "model.ts"], /a model of its own/],
])("%s gets its own message", async (_, code, env, args, message) => {
  await serve(code);
  const ending = await start(folderWith(), process.execPath, [BIN, ...args], env).ended;
  expect(ending).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});
