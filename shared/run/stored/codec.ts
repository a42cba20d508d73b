import { createHash } from "node:crypto";
import { MIGRATIONS } from "./formats/history.js";

/** The version of the envelopes that this release writes. */
export const FORMAT_VERSION: number = MIGRATIONS.length + 1;
/** The version of result.json and draws.csv, which other programs read. It stays while fields are only added. */
export const RESULT_VERSION = 1;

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

/** What `decode` does with an envelope of another version. */
interface OtherVersions {
  /** Called before the checksum is tested, since a later format may have another. */
  onLaterVersion(version: number): void;
  migrate(content: unknown, version: number): unknown;
}

/** What `encode` was given, or undefined if the bytes are missing, damaged, or of a version that cannot be read. */
export function decode<T>(bytes: Uint8Array | undefined, others?: OtherVersions): T | undefined {
  const { formatVersion: version, sha256: checksum, content } = parseFields(bytes) ?? {};
  if (!bytes || typeof version !== "number") return undefined;
  if (version > FORMAT_VERSION) others?.onLaterVersion(version);
  if (!Number.isInteger(version) || version < 1 || version > FORMAT_VERSION || content === undefined) return undefined;
  // The second, slower way is for a file whose spacing or line ends were changed.
  const intact =
    sha256(bytes.subarray(CONTENT_START, CONTENT_END)) === checksum || sha256(JSON.stringify(content)) === checksum;
  if (!intact) return undefined;
  const value = unmarked(content);
  return (version === FORMAT_VERSION ? value : others?.migrate(value, version)) as T | undefined;
}
