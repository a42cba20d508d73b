import { expect, it } from "vitest";
import { localPace } from "../../../shared/planner/batches.js";
import { lambdaPace } from "../../../shared/planner/lambda.js";
import { cutIntoLanes } from "../../../shared/run/steps/lane.js";
import { readTasks, type StoredTask, writeTasks } from "../../../shared/run/stored/tasks.js";
import { startTuning } from "../../../shared/tuning/rounds.js";
import { MemoryStore } from "../../support/memory-store.js";

const tasks = Array.from({ length: 1000 }, (_, index) => index);

it.each([
  ["one thread", 100, localPace(1), 1],
  ["three threads", 100, localPace(3), 12],
  ["three threads and little work", 0.5, localPace(3), 6],
  ["40 Lambdas", 10_000, lambdaPace(40), 40],
  ["more Lambdas than the work pays for", 52, lambdaPace(3000), 10],
  ["more Lambdas than tasks", 1e6, lambdaPace(3000), 1000],
])("cuts 1,000 tasks into even lanes for %s", (_name, seconds, pace, count) => {
  const lanes = cutIntoLanes(tasks, seconds, pace);
  expect(lanes).toHaveLength(count);
  expect(lanes.flat()).toEqual(tasks);
  for (const lane of lanes) expect(Math.abs(lane.length - 1000 / count)).toBeLessThan(1);
});

it("stores a lane's finished tasks as one object, which wins over a pause and is no other round's", async () => {
  const store = new MemoryStore();
  const state = { ...startTuning(), round: 1, tasks: 1000 };
  const task = (index: number, finished: boolean) => ({ index, finished, evaluations: 1, saves: 0 }) as StoredTask;
  const finished = tasks.slice(0, 998).map((index) => task(index, true));
  await writeTasks(store, state, [...finished, task(998, false)]);
  expect(store.objects.size).toBe(2);
  await writeTasks(store, state, [task(5, false)]);
  await writeTasks(store, { ...state, round: 11 }, [task(999, true)]);
  expect(await readTasks(store, state)).toEqual([...finished, task(998, false), undefined]);
});
