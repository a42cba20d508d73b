import { createHash } from "node:crypto";
import type { Store } from "./store.js";

export const FORMAT_VERSION = 1;

export function sha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

export function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("utf8");
}

/** What JSON cannot hold becomes a string that starts with this mark; a real string that does gets a second. */
const MARK = "#";
const DOUBLES = `${MARK}f64:`;

function marked(_key: string, value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return `${MARK}-0`;
    return Number.isFinite(value) ? value : `${MARK}${value}`;
  }
  if (typeof value === "string") return value.startsWith(MARK) ? MARK + value : value;
  if (value instanceof Float64Array) {
    return DOUBLES + Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64");
  }
  return value;
}

function unmarked(value: unknown): unknown {
  if (typeof value === "string" && value.startsWith(MARK)) {
    if (value.startsWith(MARK + MARK)) return value.slice(1);
    if (!value.startsWith(DOUBLES)) return Number(value.slice(1));
    const digits = value.slice(DOUBLES.length);
    const doubles = new Float64Array(Buffer.byteLength(digits, "base64") / Float64Array.BYTES_PER_ELEMENT);
    Buffer.from(doubles.buffer).write(digits, "base64");
    return doubles;
  }
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (typeof value[i] !== "number") value[i] = unmarked(value[i]);
  } else if (typeof value === "object" && value !== null) {
    const fields = value as Record<string, unknown>;
    for (const key of Object.keys(fields)) fields[key] = unmarked(fields[key]);
  }
  return value;
}

/** A hash of plain data, exact to the bit. */
export function hashOf(value: unknown): string {
  return sha256(JSON.stringify(value, marked));
}

/** Plain data as JSON with a version and a checksum. Every number comes back with the same bits. */
export function encode(value: unknown): string {
  const content = JSON.stringify(value, marked);
  return `{"formatVersion":${FORMAT_VERSION},"sha256":"${sha256(content)}","content":${content}}\n`;
}

/** The fields of a JSON object, or undefined for anything else. */
export function parseFields(bytes: Uint8Array | undefined): Record<string, unknown> | undefined {
  if (!bytes) return undefined;
  try {
    const value: unknown = JSON.parse(textOf(bytes));
    return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Where the content stands in the bytes that `encode` wrote. */
const CONTENT_START = `{"formatVersion":${FORMAT_VERSION},"sha256":"${sha256("")}","content":`.length;
const CONTENT_END = -"}\n".length;

/** What `encode` was given, or undefined if the bytes are missing or damaged. */
export function decode<T>(bytes: Uint8Array | undefined): T | undefined {
  const envelope = parseFields(bytes);
  if (!bytes || envelope?.formatVersion !== FORMAT_VERSION || envelope.content === undefined) return undefined;
  // The second, slower way is for a file whose spacing or line ends were changed.
  const intact =
    sha256(bytes.subarray(CONTENT_START, CONTENT_END)) === envelope.sha256 ||
    sha256(JSON.stringify(envelope.content)) === envelope.sha256;
  return intact ? (unmarked(envelope.content) as T) : undefined;
}

export async function readObject<T>(store: Store, key: string): Promise<T | undefined> {
  return decode<T>(await store.get(key));
}

export function writeObject<T>(store: Store, key: string, value: T): Promise<void> {
  return store.put(key, encode(value));
}
