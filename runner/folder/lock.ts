import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../shared/errors.js";
import { writeError } from "./store.js";

export const LOCK_FILE = ".lock";

const TOUCH_MS = 500;
/** A holder that has not touched its lock for this long is gone, whatever process now has its id. */
const SILENCE_MS = 5000;
const POLL_MS = 100;

function readLock(path: string): { holder: string; touched: number } | undefined {
  try {
    return { holder: readFileSync(path, "utf8"), touched: statSync(path).mtimeMs };
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

function hasEnded(holder: string): boolean {
  const [pid, , host] = holder.split(" ");
  if (host !== hostname() || !(Number(pid) > 0)) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function take(folder: string, path: string, holder: string): boolean {
  try {
    writeFileSync(path, holder, { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    if (codeOf(error) === "ENOSPC") rmSync(path, { force: true });
    throw writeError(folder, error);
  }
}

/**
 * Waits until no other process works in the folder, and returns what frees it again.
 * The lock only saves doubled work: the steps give the same result when they run twice at once.
 */
export async function lockFolder(
  folder: string,
  { signal, onWait }: { signal?: AbortSignal; onWait?: (holder: string) => void } = {},
): Promise<() => void> {
  const path = join(folder, LOCK_FILE);
  const holder = `${process.pid} on ${hostname()}`;
  let seen: { touched: number; at: number } | undefined;
  let told = false;
  while (!take(folder, path, holder)) {
    const lock = readLock(path);
    if (!lock) continue;
    if (lock.touched !== seen?.touched) {
      if (seen && !told) onWait?.(`process ${lock.holder}`);
      told = seen !== undefined;
      seen = { touched: lock.touched, at: performance.now() };
    }
    if (hasEnded(lock.holder) || performance.now() - seen.at > SILENCE_MS) rmSync(path, { force: true });
    else await sleep(POLL_MS, undefined, { signal });
  }
  const timer = setInterval(() => {
    if (readLock(path)?.holder === holder) utimesSync(path, new Date(), new Date());
  }, TOUCH_MS).unref();
  return () => {
    clearInterval(timer);
    if (readLock(path)?.holder === holder) rmSync(path, { force: true });
  };
}
