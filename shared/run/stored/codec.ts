import { createHash } from "node:crypto";
import { MIGRATIONS } from "./formats/history.js";
import { packHistograms, packTails, unpackHistograms, unpackTails } from "./packing.js";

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

function base64Of({ buffer, byteOffset, byteLength }: Float64Array | Float32Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

function bufferOf(digits: string): ArrayBuffer {
  const buffer = new ArrayBuffer(Buffer.byteLength(digits, "base64"));
  Buffer.from(buffer).write(digits, "base64");
  return buffer;
}

/** How to read what follows `#KIND:`. */
export type Readers = Record<string, (digits: string) => unknown>;

const READERS: Readers = {
  f64: (digits) => new Float64Array(bufferOf(digits)),
  f32: (digits) => new Float32Array(bufferOf(digits)),
  histograms: unpackHistograms,
  tails: unpackTails,
};

function marked(_key: string, value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return `${MARK}-0`;
    return Number.isFinite(value) ? value : `${MARK}${value}`;
  }
  if (typeof value === "string") return value.startsWith(MARK) ? MARK + value : value;
  return value instanceof Float64Array ? `${MARK}f64:${base64Of(value)}` : value;
}

/** As `marked`, with the short forms that only the sums of tours have. */
function packed(this: object, key: string, value: unknown): unknown {
  if (value instanceof Float32Array) return `${MARK}f32:${base64Of(value)}`;
  if (
    (key === "histograms" || key === "tails") &&
    (this as { visitTail?: unknown }).visitTail instanceof Float64Array
  ) {
    return `${MARK}${key}:${(key === "tails" ? packTails : packHistograms)(value as Float64Array[])}`;
  }
  return marked(key, value);
}

function unmarked(value: unknown, readers: Readers): unknown {
  if (typeof value === "string" && value.startsWith(MARK)) {
    if (value.startsWith(MARK + MARK)) return value.slice(1);
    const colon = value.indexOf(":");
    return colon < 0 ? Number(value.slice(1)) : readers[value.slice(1, colon)]?.(value.slice(colon + 1));
  }
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (typeof value[i] !== "number") value[i] = unmarked(value[i], readers);
  } else if (typeof value === "object" && value !== null) {
    const fields = value as Record<string, unknown>;
    for (const key of Object.keys(fields)) fields[key] = unmarked(fields[key], readers);
  }
  return value;
}

/** A hash of plain data, exact to the bit. */
export function hashOf(value: unknown): string {
  return sha256(JSON.stringify(value, marked));
}

const headOf = (content: Uint8Array | string): string =>
  `{"formatVersion":${FORMAT_VERSION},"sha256":"${sha256(content)}","content":`;
const FOOT = "}\n";

/** Plain data as JSON with a version and a checksum. Every number comes back with the same bits. */
export function encode(value: unknown): string {
  const content = JSON.stringify(value, packed);
  return headOf(content) + content + FOOT;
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
const CONTENT_START = headOf("").length;
const CONTENT_END = -FOOT.length;

function isAsWritten(bytes: Buffer): boolean {
  const frame = textOf(bytes.subarray(0, CONTENT_START)) + textOf(bytes.subarray(CONTENT_END));
  return frame === headOf(bytes.subarray(CONTENT_START, CONTENT_END)) + FOOT;
}

/** A marked value of this length is read where it lies. In a batch those are nearly all, and slow to parse as JSON. */
const LONG_VALUE = 1024;

/** Reads bytes that are just as `encode` wrote them. */
function readAsWritten(bytes: Buffer, readers: Readers): unknown {
  const [parts, held]: [Uint8Array[], unknown[]] = [[], []];
  let copied = 0;
  // A quote between a colon and the mark can only open a field's value. Unless a second mark follows, that has no escapes.
  const opening = `:"${MARK}`;
  for (let at = bytes.indexOf(opening); at >= 0; at = bytes.indexOf(opening, at + opening.length)) {
    const start = at + opening.length - MARK.length;
    const end = bytes.indexOf('"', start);
    if (end - start < LONG_VALUE || bytes[start + 1] === bytes[start]) continue;
    parts.push(bytes.subarray(copied, start), Buffer.from(`${MARK}held:${held.length}`));
    held.push(unmarked(bytes.toString("latin1", start, end), readers));
    copied = end;
  }
  const rest = copied === 0 ? bytes : Buffer.concat([...parts, bytes.subarray(copied)]);
  return unmarked(parseFields(rest)?.content, { ...readers, held: (index) => held[Number(index)] });
}

/** What `decode` does with an envelope of another version. */
export interface OtherVersions {
  /** Called before the checksum is tested, since a later format may have another. */
  onLaterVersion(version: number): void;
  migrate(content: unknown, version: number): unknown;
}

/**
 * What `encode` was given, or undefined if the bytes are missing, damaged, or of a version that cannot be read.
 * `own` readers take the place of the usual ones, but only for bytes that are as this release writes them.
 */
export function decode<T>(bytes: Uint8Array | undefined, others?: OtherVersions, own?: Readers): T | undefined {
  const buffer = bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (buffer && isAsWritten(buffer)) return readAsWritten(buffer, { ...READERS, ...own }) as T | undefined;
  const { formatVersion: version, sha256: checksum, content } = parseFields(bytes) ?? {};
  if (!bytes || typeof version !== "number") return undefined;
  if (version > FORMAT_VERSION) others?.onLaterVersion(version);
  if (!Number.isInteger(version) || version < 1 || version > FORMAT_VERSION || content === undefined) return undefined;
  // The second, slower way is for a file whose spacing or line ends were changed.
  const intact =
    sha256(bytes.subarray(CONTENT_START, CONTENT_END)) === checksum || sha256(JSON.stringify(content)) === checksum;
  if (!intact) return undefined;
  const value = unmarked(content, READERS);
  return (version === FORMAT_VERSION ? value : others?.migrate(value, version)) as T | undefined;
}
