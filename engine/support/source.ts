/** Users' files as text: the one place that decodes them, and that turns offsets into places. */

import { fileFault, InputError, type Place } from "./errors.ts";
import { inputLimits } from "./limits.ts";

export class Source {
  /** Each line ends in `\n` here, whether it ended in LF, CRLF or CR. U+2028 and its kin end no line. */
  readonly text: string;
  /** The same text, with each CR that no LF follows still in it. */
  readonly #withReturns: string;
  #lineStarts?: number[];

  constructor(text: string, readonly name = "<text>") {
    // Old Windows tools end a file with Ctrl-Z.
    this.#withReturns = text.replace(/^\ufeff+/, "").replace(/\r+\n/g, "\n").replace(/\cZ$/, "");
    this.text = this.#withReturns.replaceAll("\r", "\n");
  }

  /** Reads a file in any usual encoding; `-` is standard input. */
  static read(path: string): Source {
    const name = path === "-" ? "<stdin>" : path;
    return new Source(decode(readBytes(path, name)), name);
  }

  /**
   * The source as Rust, egglog and Racket see it, with the same offsets. To them a CR alone is a
   * blank, so `; old<CR>(rewrite a b)` is all one comment.
   */
  withLineFeedsOnly(): Source {
    return new Source(this.#withReturns.replaceAll("\r", " "), this.name);
  }

  line(offset: number): number {
    this.#lineStarts ??= [0, ...this.text.matchAll(/\n/g).map((m) => m.index + 1)];
    const starts = this.#lineStarts;
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return high;
  }

  /** The offset at which a line ends; its number comes from `line`. */
  lineEnd(line: number): number {
    return (this.#lineStarts![line] ?? this.text.length + 1) - 1;
  }

  place(offset: number): Place {
    const line = this.line(offset);
    const start = this.#lineStarts![line - 1];
    const text = this.text.slice(start, this.lineEnd(line));
    return { file: this.name, line, column: offset - start + 1, text };
  }

  error(offset: number, reason: string): InputError {
    return new InputError(reason, this.place(offset));
  }
}

function readBytes(path: string, name: string): Uint8Array {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    using file = path === "-" ? undefined : Deno.openSync(path);
    // Pipes and devices have no size to ask for, so count while reading.
    const buffer = new Uint8Array(1 << 16);
    while (size <= inputLimits.bytes) {
      const count = (file ?? Deno.stdin).readSync(buffer);
      if (count === null) break;
      chunks.push(buffer.slice(0, count));
      size += count;
    }
  } catch (error) {
    throw new InputError(`${name}: cannot read it: ${fileFault(error)}`);
  }
  if (size > inputLimits.bytes) {
    throw new InputError(
      `${name}: larger than the limit of ${inputLimits.bytes} bytes; --max-bytes raises it`,
    );
  }
  const bytes = new Uint8Array(size);
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return bytes;
}

function decode(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if (bytes.length % 4 === 0 && c === 0 && d === 0 && (a || b)) return decodeUtf32(bytes, true);
  if (bytes.length % 4 === 0 && a === 0 && b === 0 && (c || d)) return decodeUtf32(bytes, false);
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  if ((a === 0xff && b === 0xfe) || (a && b === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((a === 0xfe && b === 0xff) || (a === 0 && b)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // A wrong guess of code page only garbles comments: a garbled operator is an error later.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer);
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const code = view.getUint32(offset, littleEndian);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
  }
  return text;
}
