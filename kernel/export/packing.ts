// The form in which a page holds its large parts: gzipped, and in base64.
import { fromBase64, toBase64 } from "../../lib/support/bytes.js";

const through = (content: string | Uint8Array, stream: CompressionStream | DecompressionStream): Response =>
  new Response(new Blob([content as BlobPart]).stream().pipeThrough(stream));

export const unpack = (packed: string): Promise<string> =>
  through(fromBase64(packed), new DecompressionStream("gzip")).text();

export const pack = async (text: string): Promise<string> =>
  toBase64(new Uint8Array(await through(text, new CompressionStream("gzip")).arrayBuffer()));
