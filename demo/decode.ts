/** Decodes a file for the editor, by the rules that the engine applies to the same bytes. */

export function decode(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  const bigEndian = a === 0 || (a === 0xfe && b === 0xff);
  const littleEndian = b === 0 || (a === 0xff && b === 0xfe);
  if (bigEndian ? a === 0 && b === 0 : littleEndian && c === 0 && d === 0) return decodeUtf32(bytes, !bigEndian);
  if (bigEndian || littleEndian) return new TextDecoder(bigEndian ? "utf-16be" : "utf-16le").decode(bytes);
  return tryUtf8(bytes) ?? decodeMixed(bytes);
}

function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length >> 2 }, (_, i) => view.getUint32(4 * i, littleEndian));
  return points
    .map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point))
    .join("")
    .replace(/^\ufeff/, "");
}

/** Keeps the sequences that are UTF-8, and takes the other bytes as Windows-1252, which has one character for each. */
function decodeMixed(bytes: Uint8Array): string {
  return new TextDecoder("windows-1252").decode(bytes).replace(/[\u0080-\uffff]{2,}/g, (run: string, start: number) => {
    let text = "";
    for (let i = 0; i < run.length; ) {
      const lead = bytes[start + i] as number;
      const size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
      const character = lead >= 0xc2 ? tryUtf8(bytes.subarray(start + i, start + i + size)) : undefined;
      text += character ?? run[i];
      i += character === undefined ? 1 : size;
    }
    return text;
  });
}
