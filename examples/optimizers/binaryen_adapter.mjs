// Binaryen at -O3, for: enumo audit --domain wasm -- deno run -A binaryen_adapter.mjs
import { createInterface } from "node:readline";
import process from "node:process";
// deno-lint-ignore no-import-prefix -- the file stands alone
import binaryen from "npm:binaryen@132.0.0";

binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);

function parse(text) {
  const open = [[]];
  for (const token of text.match(/[()]|[^\s()]+/g)) {
    if (token === "(") open.push([]);
    else if (token === ")") open.at(-2).push(open.pop());
    else open.at(-1).push(token);
  }
  return open[0][0];
}

/** A variable is an i32, unless its name ends in another sort. */
function sortOf(term) {
  if (typeof term === "string") return term.split(":")[1] ?? "i32";
  if (term[0] === "select") return sortOf(term[1]);
  return /\.(eqz?|ne|[lg][te](_.)?)$/.test(term[0]) ? "i32" : term[0].slice(0, 3);
}

function toWat(term, variables) {
  if (typeof term === "string") {
    if (!variables.includes(term)) variables.push(term);
    return `(local.get ${variables.indexOf(term)})`;
  }
  if (term[0].endsWith(".const")) return `(${term.join(" ")})`;
  return `(${term[0]} ${term.slice(1).map((arg) => toWat(arg, variables)).join(" ")})`;
}

/** Undefined for what is no term, such as a trap or a block. A local that is set stands for its value. */
function fromWat([head, ...args], locals) {
  if (head === "local.get") return locals.get(args[0]);
  if (head === "local.tee") return locals.set(args[0], fromWat(args[1], locals)).get(args[0]);
  if (head.endsWith(".const")) return `(${head} ${args[0]})`;
  if (!/^([if]\d\d\.|select)/.test(head) || /copysign|reinterpret_f/.test(head)) return undefined;
  const parts = args.map((arg) => fromWat(arg, locals));
  return parts.includes(undefined) ? undefined : `(${head} ${parts.join(" ")})`;
}

function optimize(term) {
  const variables = [];
  const body = toWat(term, variables);
  const parameters = variables.map((name) => `(param ${sortOf(name)})`).join(" ");
  const source = `(module (func (export "f") ${parameters} (result ${sortOf(term)}) ${body}))`;
  const module = binaryen.parseText(source);
  module.setFeatures(binaryen.Features.SignExt | binaryen.Features.NontrappingFPToInt);
  module.optimize();
  const text = binaryen.emitText(binaryen.getFunctionInfo(module.getFunctionByIndex(0)).body);
  module.dispose();
  const result = fromWat(parse(text), new Map(variables.map((name, i) => [`$${i}`, name])));
  return result && [result, source, text.replace(/\s+/g, " ")].join("\t");
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(optimize(parse(line)) ?? "");
}
