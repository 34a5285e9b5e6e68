// An optimizer for `enumo audit`, with one fault: it takes (& x y) for x.
import { stdin } from "node:process";
import { createInterface } from "node:readline";

for await (const line of createInterface({ input: stdin })) {
  console.log(line.replace(/^\(& (\w+) \w+\)$/, "$1"));
}
