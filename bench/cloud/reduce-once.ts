// One call of the reducer in a process of its own, as in a Lambda. It prints its next cursor and its peak memory.
import { readFileSync } from "node:fs";
import { FolderStore } from "../../runner/folder/store.js";
import { reduce } from "../../shared/run/steps/reduce.js";

const { folder, pace, cursor } = JSON.parse(readFileSync(0, "utf8"));
reduce({ store: new FolderStore(folder), deadline: Number.POSITIVE_INFINITY, pace }, cursor).then((next) =>
  console.log(JSON.stringify({ next, megabytes: process.resourceUsage().maxRSS / 1024 })),
);
