// The form in which a page holds its large parts: gzipped, and in base 85. That takes five characters for four bytes,
// where base64 takes four for three, so a page is a sixteenth smaller.

/** The digits of RFC 1924, with "." for its "<". So none can end a script element or a string in double quotes. */
const DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;.=>?@^_`{|}~";

/** Four bytes are one number of five digits. A last group that is short is filled with zeros, and cut by as many digits. */
export function toBase85(bytes: Uint8Array): string {
  const text = new Uint8Array(5 * Math.ceil(bytes.length / 4));
  for (let from = 0, to = 0; from < bytes.length; from += 4, to += 5) {
    let number = 0;
    for (let i = 0; i < 4; i++) number = 256 * number + (bytes[from + i] ?? 0);
    for (let i = 4; i >= 0; i--, number = Math.floor(number / 85)) text[to + i] = DIGITS.charCodeAt(number % 85);
  }
  return new TextDecoder().decode(text.subarray(0, Math.ceil(1.25 * bytes.length)));
}

export function fromBase85(text: string): Uint8Array {
  const values = new Uint8Array(128);
  for (let value = 0; value < 85; value++) values[DIGITS.charCodeAt(value)] = value;
  const bytes = new DataView(new ArrayBuffer(4 * Math.ceil(text.length / 5)));
  for (let from = 0, to = 0; from < text.length; from += 5, to += 4) {
    let number = 0;
    // The digits that were cut count as the highest, which rounds the number up to the bytes that it had.
    for (let i = from; i < from + 5; i++) number = 85 * number + (i < text.length ? values[text.charCodeAt(i)] : 84);
    bytes.setUint32(to, number);
  }
  return new Uint8Array(bytes.buffer, 0, Math.floor((4 * text.length) / 5));
}

const through = (content: string | Uint8Array, stream: CompressionStream | DecompressionStream): Response =>
  new Response(new Blob([content as BlobPart]).stream().pipeThrough(stream));

export const unpack = (packed: string): Promise<string> =>
  through(fromBase85(packed), new DecompressionStream("gzip")).text();

export const pack = async (text: string): Promise<string> =>
  toBase85(new Uint8Array(await through(text, new CompressionStream("gzip")).arrayBuffer()));
