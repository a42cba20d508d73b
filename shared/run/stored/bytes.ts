import { constants, deflateRawSync, inflateRawSync } from "node:zlib";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;
/** The largest size of a whole number in these streams. */
export const MOST_WHOLE = 2 ** 30 - 1;
/** The bytes that are set aside for each digit of a stream. Most need fewer, and spare ones hasten garbage collection. */
const ROOM_TO_INFLATE = 1.5;

/** A stream of numbers. Small whole ones take a byte, and fewer bits once the stream is compressed. */
export class ByteWriter {
  private bytes = Buffer.allocUnsafe(1024);
  private length = 0;

  private reserve(): void {
    if (this.length + DOUBLE > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length);
  }

  /** Of either sign: zigzag, then seven bits a byte with the lowest first. */
  whole(value: number): void {
    this.reserve();
    let rest = (value << 1) ^ (value >> 31);
    for (; rest > 0x7f; rest >>>= 7) this.bytes[this.length++] = (rest & 0x7f) | 0x80;
    this.bytes[this.length++] = rest;
  }

  double(value: number): void {
    this.reserve();
    this.length = this.bytes.writeDoubleLE(value, this.length);
  }

  /** Raw deflate, in base 64. The numbers hold no repeats worth the time of looking for. */
  text(): string {
    const options = { strategy: constants.Z_HUFFMAN_ONLY };
    return deflateRawSync(this.bytes.subarray(0, this.length), options).toString("base64");
  }
}

export class ByteReader {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private at = 0;

  constructor(text: string) {
    this.bytes = inflateRawSync(Buffer.from(text, "base64"), {
      chunkSize: Math.max(constants.Z_MIN_CHUNK, Math.ceil(ROOM_TO_INFLATE * text.length)),
    });
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  whole(): number {
    let byte = this.bytes[this.at++];
    let zigzag = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = this.bytes[this.at++];
      zigzag |= (byte & 0x7f) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** As `whole`, for a stream in which one byte and two are both common: no branch could predict which comes. */
  wholeOfEitherSize(): number {
    const { bytes, at } = this;
    if (at + 1 >= bytes.length || (bytes[at] & bytes[at + 1]) > 0x7f) return this.whole();
    const more = bytes[at] >> 7;
    const zigzag = (bytes[at] & 0x7f) | ((bytes[at + 1] << 7) & -more);
    this.at = at + 1 + more;
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** Passes over up to `most` numbers that take one byte and are not negative, while their sum is at most `room`. */
  skip(most: number, room: number): { count: number; sum: number } {
    const { bytes, at } = this;
    let count = 0;
    let sum = 0;
    for (; count < most; count++) {
      const byte = bytes[at + count];
      if ((byte & 0x81) !== 0 || sum + (byte >> 1) > room) break;
      sum += byte >> 1;
    }
    this.at = at + count;
    return { count, sum };
  }

  double(): number {
    this.at += DOUBLE;
    return this.view.getFloat64(this.at - DOUBLE, true);
  }
}
