/** Users' files as text: the one place that decodes them, and that turns offsets into places. */

import { Buffer, isUtf8 } from "node:buffer";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { fileFault, InputError, type Place } from "./errors.ts";
import { inputLimits } from "./limits.ts";

export class Source {
  /** Each line ends in `\n` here, whether it ended in LF, CRLF or CR. U+2028 and U+2029 end no line. */
  readonly text: string;
  /** The same text, with each CR that no LF follows still in it. */
  readonly #withReturns: string;
  #lineStarts?: number[];

  constructor(text: string, readonly name = "<text>") {
    // Old Windows tools end a file with Ctrl-Z.
    this.#withReturns = text.replace(/^\ufeff+/, "").replace(/\r+\n/g, "\n").replace(/\cZ$/, "");
    this.text = this.#withReturns.replaceAll("\r", "\n");
  }

  /** Reads UTF-8, or UTF-16 with a byte-order mark; `-` is standard input. */
  static read(path: string): Source {
    const name = path === "-" ? "<stdin>" : path;
    const bytes = readBytes(path, name);
    // This is the "decode" of the WHATWG's Encoding standard. It gives U+FFFD for bytes that are no
    // character, but a well-formed file may have a U+FFFD of its own.
    const source = new Source(legacyHookDecode(bytes), name);
    const nul = source.text.indexOf("\0");
    if (nul >= 0) {
      throw source.#notText(nul, "a zero byte, as in UTF-32, or UTF-16 with no byte-order mark");
    }
    const lost = isUtf8(bytes) ? -1 : source.text.indexOf("\ufffd");
    if (lost >= 0) {
      throw source.#notText(lost, "bytes that are no Unicode character, as in Windows-1252");
    }
    return source;
  }

  /** Reads a file that need not be text at all, only to search it. */
  static skim(path: string): Source {
    return new Source(legacyHookDecode(readBytes(path, path)), path);
  }

  #notText(offset: number, found: string): InputError {
    const place = this.place(offset);
    return new InputError(`here the file has ${found}; save it as UTF-8`, {
      ...place,
      text: place.text.replace(/\p{Cc}/gu, "\ufffd"),
    });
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
  return Buffer.concat(chunks);
}
