/** Runs a command, and prints its timings last, so that the peak includes writing its output. */

import { timings } from "../cli/output/deliver.ts";

globalThis.addEventListener("unload", () => console.log(JSON.stringify({ timings: timings() })));
await import("../cli.ts");
