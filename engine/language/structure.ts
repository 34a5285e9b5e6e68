/**
 * Turns any value that an evaluator returns into text, so that values can be compared by structure:
 * two sets with the same members get the same text.
 */

/**
 * Thrown for a value whose structure cannot be read, such as a function. The message names the
 * part.
 */
export class Opaque extends Error {}

const symbols = new Map<symbol, number>();

/** Equal for two values exactly if they have the same structure. Order does not count in a set. */
export function structureOf(value: unknown, signedZero = true, within: unknown[] = []): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(value);
    case "bigint":
      return `${value}n`;
    case "number":
      return signedZero && Object.is(value, -0) ? "-0" : String(value);
    case "symbol":
      return `${value.toString()}#${symbols.getOrInsert(value, symbols.size)}`;
    case "function":
      throw new Opaque("a function");
  }
  if (typeof value !== "object" || value === null) return String(value);
  if (within.includes(value)) throw new Opaque("a reference to itself");
  const inner = [...within, value];
  const part = (item: unknown) => structureOf(item, signedZero, inner);
  const kind = Object.getPrototypeOf(value)?.constructor;
  if (Array.isArray(value)) return `[${Array.from(value, part)}]`;
  if (value instanceof Set) return `Set{${Array.from(value, part).sort()}}`;
  if (value instanceof Map) return `Map{${Array.from(value, (e) => e.map(part).join(":")).sort()}}`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (ArrayBuffer.isView(value) && Symbol.iterator in value) {
    return `${kind.name}[${Array.from(value as Iterable<unknown>, part)}]`;
  }
  const fields = Reflect.ownKeys(value)
    .map((key) => `${part(key)}:${part(Reflect.get(value, key))}`).sort();
  if (kind === undefined || kind === Object) return `{${fields}}`;
  if (!hidesFields(kind)) return `${kind.name}{${fields}}`;
  if (hasOwnText(value)) return `${kind.name}{${fields}}${JSON.stringify(String(value))}`;
  throw new Opaque(`the private fields of ${kind.name}`);
}

const hiding = new WeakMap<object, boolean>();

/** Whether a class, or one that it extends, is built in or has private fields. */
function hidesFields(kind: object): boolean {
  if (kind === Function.prototype) return false;
  if (!hiding.has(kind)) {
    const own = /\.#|\[native code\]/.test(String(kind));
    hiding.set(kind, own || hidesFields(Object.getPrototypeOf(kind)));
  }
  return hiding.get(kind)!;
}

/** Whether a value has a `toString` of its own, and not the default of objects or arrays. */
export function hasOwnText(value: object): boolean {
  return typeof value.toString === "function" && value.toString !== Object.prototype.toString &&
    value.toString !== Array.prototype.toString;
}
