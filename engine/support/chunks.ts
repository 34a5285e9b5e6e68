/** Long output in chunks, so that it is never all in memory. */

export type Chunks = string | Iterable<string>;

const CHUNK = 1 << 16;
const encoder = new TextEncoder();

/** Gives the text to `write`, which returns how many bytes it took. */
export function writeChunks(text: Chunks, write: (bytes: Uint8Array) => number): void {
  const flush = (chunk: string) => {
    for (let bytes = encoder.encode(chunk); bytes.length > 0;) bytes = bytes.subarray(write(bytes));
  };
  let chunk = "";
  for (const part of typeof text === "string" ? [text] : text) {
    chunk += part;
    if (chunk.length < CHUNK) continue;
    flush(chunk);
    chunk = "";
  }
  flush(chunk);
}

/** Indented JSON. A field that is an iterator is written as a list, an item at a time. */
export function* jsonChunks(value: unknown, indent = "\n"): Generator<string> {
  const inner = `${indent}  `;
  if (value instanceof Iterator) {
    let before = "[";
    for (const item of value as Iterable<unknown>) {
      yield before + inner;
      yield* jsonChunks(item, inner);
      before = ",";
    }
    yield before === "[" ? "[]" : `${indent}]`;
  } else if (value && Object.values(value).some((field) => field instanceof Iterator)) {
    let before = "{";
    for (const [name, field] of Object.entries(value)) {
      if (field === undefined) continue;
      yield `${before}${inner}${JSON.stringify(name)}: `;
      yield* jsonChunks(field, inner);
      before = ",";
    }
    yield `${indent}}`;
  } else yield JSON.stringify(value, null, 2).replaceAll("\n", indent);
}
