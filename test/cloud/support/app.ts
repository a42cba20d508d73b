// A stack for troubles: a time-out of seconds, a bucket of data, a schedule, and a queue that hears the topic.
import { fileURLToPath } from "node:url";
import { App, CfnOutput, Duration, Stack } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { ScheduleExpression } from "aws-cdk-lib/aws-scheduler";
import { SqsSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { Nrst } from "../../../infra/index.js";

const file = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const stack = new Stack(new App(), "Short");
const inbox = new Bucket(stack, "Inbox");
const nrst = new Nrst(stack, "Sampler", {
  models: [file("../models/troubled.ts"), file("../models/hidden-mode.ts"), file("../../../examples/eight-schools.ts")],
  timeout: Duration.seconds(4),
  maxConcurrency: 50,
  dataBuckets: [inbox],
  schedules: {
    schools: {
      when: ScheduleExpression.rate(Duration.minutes(1)),
      job: { model: "eight-schools", data: inbox.s3UrlForObject("schools.csv"), precision: 0.5, workers: 1 },
    },
  },
});
const queue = new Queue(stack, "Notices");
nrst.topic.addSubscription(new SqsSubscription(queue, { rawMessageDelivery: true }));

// S3 is reached through the tests' own proxy, which can make it fail.
for (const handler of Object.values(nrst.functions)) {
  handler.addEnvironment("AWS_ENDPOINT_URL_S3", process.env.S3_PROXY ?? "");
}
new CfnOutput(stack, "InboxName", { value: inbox.bucketName });
new CfnOutput(stack, "QueueUrl", { value: queue.queueUrl });
new CfnOutput(stack, "TourFunction", { value: nrst.functions.tour.functionName });
