/**
 * Finds where the values of a JSON object begin and end, without building them. It allows what
 * the engine's reader allows (comments, trailing commas, pasted spaces), and leaves it the insides.
 */

import { type ErrorCode, MdpError } from "../error.js";
import { show } from "../fail.js";

const codes = (letters: string) => Array.from(letters, (letter) => letter.charCodeAt(0));
const [QUOTE, BACKSLASH, SLASH, STAR, LF, CR, SPACE] = codes('"\\/*\n\r ') as number[];
const [OPENERS, CLOSERS, DELIMITERS] = [codes("{["), codes("}]"), codes('{}[],:"/')];
const ESCAPES = new Map(
  [...'"\\/bfnrt'].map((letter) => [letter.charCodeAt(0), JSON.parse(`"\\${letter}"`).charCodeAt(0)]),
);

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

const continues = (byte: number) => (byte & 0xc0) === 0x80;

export class Scanner {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** Moves to the next token, and gives its first character, or "" at the end. */
  peek(): string {
    for (let length = this.#spaceLength(); length > 0; length = this.#spaceLength()) this.at += length;
    return this.at < this.bytes.length ? String.fromCharCode(this.bytes[this.at] as number) : "";
  }

  /** Gives each key of an object, and where it stands. The caller reads or skips each value. */
  *members(): Generator<[key: string, at: number]> {
    const seen = new Set<string>();
    this.#expect("{");
    while (this.peek() !== "}") {
      if (this.peek() !== '"') throw this.unexpected("a key in double quotes");
      const { at } = this;
      const key = decoder.decode(this.string());
      if (seen.has(key)) throw this.mistake("invalid_model", `the key ${show(key)} is repeated`, at);
      seen.add(key);
      this.#expect(":");
      this.peek();
      yield [key, at];
      if (this.peek() !== "}") this.#expect(",", '"," or "}"');
    }
    this.at++;
  }

  /** Passes over a value, and gives its text. */
  skip(): Uint8Array {
    if (["", ",", ":", "}", "]"].includes(this.peek())) throw this.unexpected("a value");
    const { bytes, at: start } = this;
    let depth = 0;
    do {
      if (this.peek() === "")
        throw this.mistake("invalid_model", "the body is cut off: what opens here never closes", start);
      const byte = bytes[this.at] as number;
      if (byte === QUOTE) {
        this.#passString();
      } else if (DELIMITERS.includes(byte)) {
        depth += OPENERS.includes(byte) ? 1 : CLOSERS.includes(byte) ? -1 : 0;
        this.at++;
      } else {
        do this.at++;
        while (this.at < bytes.length && !DELIMITERS.includes(bytes[this.at] as number) && this.#spaceLength() === 0);
      }
    } while (depth > 0);
    return bytes.subarray(start, this.at);
  }

  /** Reads a string, as bytes: those that are not UTF-8 stay for the engine to decode. */
  string(): Uint8Array {
    const start = this.at;
    const raw = this.skip().subarray(1, -1);
    const text = new Uint8Array(raw.length);
    let size = 0;
    for (let i = 0; i < raw.length; ) {
      const escaped = raw[i] === BACKSLASH;
      const byte = escaped ? ESCAPES.get(raw[i + 1] as number) : raw[i];
      if (byte !== undefined) {
        text[size++] = byte;
        i += escaped ? 2 : 1;
        continue;
      }
      const [whole] = /^\\ud[89ab]\w\w\\ud[c-f]\w\w|^\\u\w{4}/i.exec(decoder.decode(raw.subarray(i, i + 12))) ?? [""];
      if (!/^(\\u[\da-fA-F]{4})+$/.test(whole)) {
        throw this.mistake(
          "invalid_model",
          "this backslash starts no escape: write \\\\ for a backslash",
          start + 1 + i,
        );
      }
      size += encoder.encodeInto(JSON.parse(`"${whole}"`), text.subarray(size)).written;
      i += whole.length;
    }
    return text.subarray(0, size);
  }

  /** Gives the next value with blanks for all before it, so that the engine's lines and columns are the body's. */
  inPlace(): Uint8Array {
    const start = this.at;
    const value = this.skip();
    const { line, column } = this.#position(start);
    const text = new Uint8Array(line + column - 2 + value.length).fill(LF as number, 0, line - 1);
    text.fill(SPACE as number, line - 1).set(value, line + column - 2);
    return text;
  }

  unexpected(wanted: string): MdpError {
    if (this.peek() === "") return this.mistake("invalid_model", `the body is cut off: expected ${wanted}`, this.at);
    const [found = ""] = decoder.decode(this.bytes.subarray(this.at, this.at + 80)).split(/\s/);
    const curly = /^[“”„‘’]/.test(found) || [0x93, 0x94].includes(this.bytes[this.at] as number);
    const hint = curly ? ": JSON takes straight quotes, not curly ones" : "";
    return this.mistake("invalid_model", `expected ${wanted}, found ${show(found.slice(0, 20))}${hint}`, this.at);
  }

  mistake(code: ErrorCode, message: string, at: number, path?: string): MdpError {
    return new MdpError({ code, message, ...(path && { path }), ...this.#position(at) });
  }

  #position(at: number): { line: number; column: number } {
    let [line, column] = [1, 1];
    for (let i = 0; i < at; i++) {
      const byte = this.bytes[i] as number;
      if (byte === LF || (byte === CR && this.bytes[i + 1] !== LF)) [line, column] = [line + 1, 1];
      else if (!continues(byte)) column++;
    }
    return { line, column };
  }

  #expect(letter: string, wanted = `"${letter}"`): void {
    if (this.peek() !== letter) throw this.unexpected(wanted);
    this.at++;
  }

  #passString(): void {
    const { bytes, at: start } = this;
    let i = start + 1;
    while (i < bytes.length && bytes[i] !== QUOTE && bytes[i] !== LF && bytes[i] !== CR)
      i += bytes[i] === BACKSLASH ? 2 : 1;
    if (bytes[i] !== QUOTE) {
      const curly = /[“”]/.test(decoder.decode(bytes.subarray(start, Math.min(i, start + 1000))));
      const hint = curly ? "; JSON takes straight quotes, not curly ones" : "; inside text, write a line break as \\n";
      const why = i >= bytes.length ? "the body is cut off: the text that starts here has no closing quote" : "";
      throw this.mistake(
        "invalid_model",
        why || `the text that starts here has no closing quote on its line${hint}`,
        start,
      );
    }
    this.at = i + 1;
  }

  /** The length of the space or comment that comes next, or 0. */
  #spaceLength(): number {
    const { bytes, at } = this;
    const byte = bytes[at] ?? 0;
    if (byte === SLASH) return this.#commentLength();
    // The last is the Ctrl-Z with which DOS tools end a file.
    if (byte < 0x80)
      return byte === SPACE || (byte >= 9 && byte <= 13) || (byte === 0x1a && at + 1 === bytes.length) ? 1 : 0;
    // A no-break space in Windows-1252 follows no other byte of a UTF-8 character.
    if (continues(byte))
      return byte === 0xa0 && (bytes[at - 1] as number) < 0xc0 && !continues(bytes[at - 1] as number) ? 1 : 0;
    const length = byte < 0xe0 ? 2 : 3;
    return /^[\s\u0085\u200b]$/.test(decoder.decode(bytes.subarray(at, at + length))) ? length : 0;
  }

  #commentLength(): number {
    const { bytes, at } = this;
    let i = at + 2;
    if (bytes[at + 1] === SLASH) {
      while (i < bytes.length && bytes[i] !== LF && bytes[i] !== CR) i++;
      return i - at;
    }
    if (bytes[at + 1] !== STAR) return 0;
    while (i < bytes.length && !(bytes[i] === STAR && bytes[i + 1] === SLASH)) i++;
    if (i >= bytes.length) throw this.mistake("invalid_model", "the body is cut off inside this comment", at);
    return i + 2 - at;
  }
}
