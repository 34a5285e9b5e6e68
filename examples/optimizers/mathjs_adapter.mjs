// math.js's simplify, for: enumo audit --domain real -- deno run -A mathjs_adapter.mjs
import { createInterface } from "node:readline";
import process from "node:process";
// deno-lint-ignore no-import-prefix -- the file stands alone
import { simplify } from "npm:mathjs@15.3.0";

const INFIX = { "+": "+", "-": "-", "*": "*", "/": "/", pow: "^" };
const CALLS = { fabs: "abs", sqrt: "sqrt", exp: "exp", log: "log", sin: "sin", cos: "cos" };
const CONSTANTS = { PI: "pi", E: "e" };
const ours = (table, theirs) => Object.keys(table).find((name) => table[name] === theirs);

class NotForUs extends Error {}

/** A variable gets `_` after its name, since math.js takes `e`, `i` and `pi` for constants. */
function read(tokens) {
  const token = tokens.shift();
  if (token !== "(") {
    return /^-|\//.test(token)
      ? `(${token})`
      : CONSTANTS[token] ?? (/^\d/.test(token) ? token : `${token}_`);
  }
  const [name, args] = [tokens.shift(), []];
  while (tokens[0] !== ")") args.push(read(tokens));
  tokens.shift();
  if (name in INFIX) return `(${args.join(` ${INFIX[name]} `)})`;
  if (name in CALLS || name === "neg") return `(${CALLS[name] ?? "-"}(${args[0]}))`;
  throw new NotForUs();
}

function write(node) {
  if (node.isParenthesisNode) return write(node.content);
  if (node.isSymbolNode) return ours(CONSTANTS, node.name) ?? node.name.replace(/_$/, "");
  // What it has computed in floating point is rounded, which is no fault of a rule.
  if (node.isConstantNode && Number.isSafeInteger(node.value) && Math.abs(node.value) < 1000) {
    return String(node.value);
  }
  if (!node.args) throw new NotForUs();
  const name = node.fn === "unaryMinus" ? "neg" : ours(INFIX, node.op) ?? ours(CALLS, node.name);
  if (!name) throw new NotForUs();
  return `(${name} ${node.args.map(write).join(" ")})`;
}

for await (const line of createInterface({ input: process.stdin })) {
  try {
    const given = read(line.match(/[()]|[^\s()]+/g));
    const result = simplify(given);
    console.log([write(result), given, result].join("\t"));
  } catch (error) {
    if (!(error instanceof NotForUs)) throw error;
    console.log("");
  }
}
