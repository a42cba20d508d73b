import { InputError } from "../errors.js";

export interface Decoded {
  /** With no byte-order mark, and every line ended by \n. */
  text: string;
  /** The file is in a code page that does not look Western, so its letters beyond ASCII are probably misread. */
  garbled: boolean;
}

const MARKS: [string, number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const SIGNATURES: [string, number[]][] = [
  ["an old (.xls) or password-protected Excel workbook", [0xd0, 0xcf, 0x11, 0xe0]],
  ["compressed (.gz, .rds, .RData)", [0x1f, 0x8b]],
  ["a NumPy array (.npy)", [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59]],
  ["a Parquet file", [0x50, 0x41, 0x52, 0x31, 0x15]],
];

function match(bytes: Uint8Array, starts: [string, number[]][]): string | undefined {
  return starts.find(([, start]) => start.every((byte, i) => bytes[i] === byte))?.[0];
}

/** UTF-16 with no mark shows as zero bytes, all on one side of each pair. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((side) => head.filter((byte, i) => byte === 0 && i % 2 === side).length);
  if (Math.max(even, odd) < head.length / 8 || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** The text, unless it has more broken characters than sound ones beyond ASCII. A stray byte reads as U+FFFD. */
function asUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  if (!text.includes("\ufffd")) return text;
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 0x7f) balance += text[i] === "\ufffd" ? -1 : 1;
  }
  return balance > 0 ? text : undefined;
}

/** Node's own decoder lacks UTF-32, and some of its releases read Windows-1252 as Latin-1. */
async function convert(bytes: Uint8Array, encoding: string): Promise<string> {
  const { default: iconv } = await import("iconv-lite");
  return iconv.decode(Buffer.from(bytes), encoding);
}

/** What other code pages look like in Windows-1252: runs of accented letters, or symbols inside words. */
const NOT_WESTERN = /[^\0-\x7f]{3}|\ufffd|[a-z][ŠŒŽŸƒˆ˜†‡‰‚„¡-¬®¯±¶¸¹¼-¿÷][a-z]/;

/** The text of a file in UTF-8, UTF-16 or UTF-32, or failing those in Windows-1252. */
export async function decode(source: string, bytes: Uint8Array): Promise<Decoded> {
  const refuse = (kind: string): never => {
    throw new InputError(`${source} is ${kind}, not text. Save the data as CSV, JSON or .xlsx.`);
  };
  const signature = match(bytes, SIGNATURES);
  if (signature) refuse(signature);
  const wide = match(bytes, MARKS) ?? unmarkedUtf16(bytes);
  const unicode = wide ? await convert(bytes, wide) : asUtf8(bytes);
  const raw = unicode ?? (await convert(bytes, "windows-1252"));
  if (raw.includes("\0")) refuse("binary");
  // Joined files repeat the mark, and DOS programs end a file with Ctrl-Z.
  const unmarked = raw.replace(/\ufeff|^ï»¿/g, "");
  const text = (unmarked.endsWith("\x1a") ? unmarked.slice(0, -1) : unmarked).replace(/\r\r?\n|\r/g, "\n");
  return { text, garbled: unicode === undefined && NOT_WESTERN.test(text) };
}

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let i = text.indexOf("\n"); i >= 0 && i < position; i = text.indexOf("\n", i + 1)) line++;
  return line;
}
