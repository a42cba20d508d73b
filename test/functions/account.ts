import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LambdaClient } from "@aws-sdk/client-lambda";
import { S3Client, S3ServiceException } from "@aws-sdk/client-s3";
import { SFNClient } from "@aws-sdk/client-sfn";
import { SNSClient } from "@aws-sdk/client-sns";
import { vi } from "vitest";
import { loopbackVariables, useOnly } from "../../scripts/emulator.js";
import { sha256 } from "../../shared/run/stored/codec.js";
import type { Json } from "../infra/synthesize.js";

export interface Grant {
  action: string;
  resource: string;
}

const PAGE = 3;

const lastByte = (range: string): number => Number(range.replace("bytes=0-", ""));

export const s3Error = (name: string, httpStatusCode: number): Error =>
  new S3ServiceException({ name, $fault: "client", $metadata: { httpStatusCode } });

export const covers = (grant: Grant, action: string, resource: string): boolean =>
  grant.action === action &&
  new RegExp(`^${grant.resource.replace(/[.+?^${}()|[\]\\]/g, "\\$&").replaceAll("*", ".*")}$`).test(resource);

/** Answers the SDK's calls from memory, as far as the caller's policy allows them, which the emulator does not check. */
export class Account {
  readonly objects = new Map<string, Buffer>();
  readonly running = new Set<string>();
  readonly used = new Set<Grant>();
  readonly published: Json[] = [];
  /** May throw, or answer in place of the account. */
  intercept?: (call: string, input: Json) => unknown;
  unreserved = 1000;
  /** The caller's grants; undefined for an administrator. */
  policy?: Grant[];

  constructor() {
    useOnly(loopbackVariables(1));
    for (const client of [S3Client, SFNClient, LambdaClient, SNSClient]) {
      vi.spyOn(client.prototype, "send").mockImplementation(async (command: Json) =>
        this.answer(command.constructor.name.replace("Command", ""), command.input),
      );
    }
  }

  /** Publishes an assembly's model assets, as a deploy does. */
  publish(directory: string, bucket: string): void {
    for (const file of readdirSync(directory).filter((name) => name.endsWith(".nrst"))) {
      this.objects.set(`${bucket}/${file.replace("asset.", "")}`, readFileSync(join(directory, file)));
    }
  }

  private may(action: string, resource: string): boolean {
    const grant = this.policy?.find((candidate) => covers(candidate, action, resource));
    if (grant) this.used.add(grant);
    return !this.policy || grant !== undefined;
  }

  private demand(action: string, resource: string): void {
    if (!this.may(action, resource)) throw new Error(`The policy does not allow ${action} on ${resource}`);
  }

  private answer(call: string, input: Json): unknown {
    const intercepted = this.intercept?.(call, input);
    if (intercepted) return intercepted;
    const path = `${input.Bucket}/${input.Key}`;
    const stored = this.objects.get(path);
    const bucket = `arn:aws:s3:::${input.Bucket}`;
    switch (call) {
      case "Publish":
        this.demand("sns:Publish", input.TopicArn);
        return this.published.push(JSON.parse(input.Message));
      case "HeadObject":
      case "GetObject":
        this.demand("s3:GetObject", `${bucket}/${input.Key}`);
        if (!stored) throw this.may("s3:ListBucket", bucket) ? s3Error("NoSuchKey", 404) : s3Error("AccessDenied", 403);
        if (input.Range && stored.length === 0) throw s3Error("InvalidRange", 416);
        if (input.Range) return { Body: { transformToByteArray: () => stored.subarray(0, lastByte(input.Range) + 1) } };
        return { Body: { transformToByteArray: () => stored }, ETag: sha256(stored), ContentLength: stored.length };
      case "PutObject":
        this.demand("s3:PutObject", `${bucket}/${input.Key}`);
        if (input.IfMatch) this.demand("s3:GetObject", `${bucket}/${input.Key}`);
        if ((input.IfNoneMatch && stored) || (input.IfMatch && input.IfMatch !== sha256(stored ?? ""))) {
          throw s3Error("PreconditionFailed", 412);
        }
        return this.objects.set(path, Buffer.from(input.Body));
      case "ListObjectsV2": {
        this.demand("s3:ListBucket", bucket);
        const paths = [...this.objects.keys()].filter((key) => key.startsWith(`${input.Bucket}/${input.Prefix}`));
        const from = Number(input.ContinuationToken ?? 0);
        return {
          Contents: paths.slice(from, from + PAGE).map((key) => ({ Key: key.slice(input.Bucket.length + 1) })),
          NextContinuationToken: from + PAGE < paths.length ? String(from + PAGE) : undefined,
        };
      }
      case "DeleteObjects":
        for (const { Key } of input.Delete.Objects) {
          this.demand("s3:DeleteObject", `${bucket}/${Key}`);
          this.objects.delete(`${input.Bucket}/${Key}`);
        }
        return {};
      case "GetAccountSettings":
        this.demand("lambda:GetAccountSettings", "*");
        return { AccountLimit: { UnreservedConcurrentExecutions: this.unreserved } };
      case "DescribeExecution":
        this.demand("states:DescribeExecution", input.executionArn);
        return { name: input.executionArn, status: this.running.has(input.executionArn) ? "RUNNING" : "FAILED" };
      default:
        throw new Error(`No answer is known for ${call}`);
    }
  }
}
