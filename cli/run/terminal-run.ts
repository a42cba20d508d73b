import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { makeNumberedFolder, removeEmptyFolders } from "../../runner/folder/out-folder.js";
import { runLocally } from "../../runner/local/run.js";
import type { RunProgress } from "../../runner/progress.js";
import type { RunOptions } from "../../runner/run-options.js";
import type { Job } from "../../shared/run/job.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import type { Result } from "../../shared/run/stored/result.js";
import { type DataFlags, dataOptionsOf } from "../data-flags.js";
import { dataLines } from "../data-text.js";
import { printable, shellWord, style } from "../terminal.js";
import { ProgressBar } from "./progress-bar.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** `npx` passes on the Ctrl-C that the terminal has sent already, so one press can arrive twice. */
const ECHO_MS = 500;
/** A run that takes this long is one that its user would sooner stop than wait for. */
const LONG_RUN_MS = 10_000;

export interface RunFiles extends DataFlags {
  out?: string;
}

/** A run with a progress bar, messages and handling of Ctrl-C. `folder` is set once the model and data have been read. */
export class TerminalRun {
  private readonly bar = new ProgressBar(process.stderr);
  private hasNoted = false;
  private hasSaidData = false;
  folder?: string;

  constructor(
    private readonly model: string,
    private readonly flags: RunFiles,
  ) {}

  /** Runs here, or on a stack. Called again, it goes on in the same folder. */
  async run(job: Partial<Job>, stack?: string): Promise<Result> {
    try {
      const result = await (stack === undefined ? this.locally(job) : this.inCloud(job, stack));
      this.noteOnce(result.run);
      return result;
    } catch (error) {
      const { folder } = this;
      if (folder && this.flags.out === undefined) {
        if (this.hasRun) this.say(`The work so far is in ${printable(folder)}.`);
        else removeEmptyFolders(resolve(folder), dirname(resolve(folder)));
      }
      throw error;
    } finally {
      this.bar.clear();
    }
  }

  private say(text: string): void {
    this.bar.clear();
    process.stderr.write(`${text}\n`);
  }

  private noteOnce({ note }: { note?: string }): void {
    if (note === undefined || this.hasNoted) return;
    this.hasNoted = true;
    this.say(printable(note));
  }

  /** The result says what was read. A long run says so early too, while a mistake is still cheap. */
  private sayDataOnce({ data }: RunProgress): void {
    if (!data || this.hasSaidData || performance.now() < LONG_RUN_MS) return;
    this.hasSaidData = true;
    this.say(dataLines(data, style(process.stderr), process.stderr.columns || 80).join("\n"));
  }

  private place(modelName: string): string {
    this.folder ??= this.flags.out ?? makeNumberedFolder(modelName);
    return this.folder;
  }

  private optionsOf(job: Partial<Job>): RunOptions {
    const onProgress: RunOptions["onProgress"] = (progress) => {
      this.noteOnce(progress);
      this.sayDataOnce(progress);
      this.bar.show(progress);
    };
    return { ...job, ...dataOptionsOf(this.flags), model: this.model, data: this.flags.data, onProgress };
  }

  private async inCloud(job: Partial<Job>, stack: string): Promise<Result> {
    const { runOnStack } = await import("../../runner/cloud/library.js");
    return runOnStack(
      stack,
      this.optionsOf(job),
      (name) => this.place(name),
      (id) => this.say(`Run ${id} goes on in ${printable(stack)} if you close this. To stop it: nrst cancel ${id}`),
    );
  }

  /** The first signal saves the work and then ends the process as that signal would have; a second ends it at once. */
  private async locally(job: Partial<Job>): Promise<Result> {
    const interruption = new AbortController();
    const stopListening = (): void => {
      for (const name of SIGNALS) process.off(name, interrupt);
    };
    const interrupt = (name: NodeJS.Signals): void => {
      interruption.abort(name);
      setTimeout(stopListening, ECHO_MS).unref();
    };
    for (const name of SIGNALS) process.on(name, interrupt);
    const { signal } = interruption;
    try {
      return await runLocally(
        { ...this.optionsOf(job), signal },
        (name) => this.place(name),
        (holder) =>
          this.say(`${printable(holder)} is at work in ${printable(this.folder ?? "")}. Waiting for it to end.`),
      );
    } catch (error) {
      if (signal.aborted) {
        this.say(
          `Interrupted.${this.hasRun ? ` To go on, run the same command with --out ${shellWord(this.folder ?? "")}` : ""}`,
        );
        stopListening();
        process.kill(process.pid, signal.reason);
      }
      throw error;
    } finally {
      stopListening();
    }
  }

  private get hasRun(): boolean {
    return this.folder !== undefined && existsSync(join(this.folder, KEYS.manifest));
  }
}
