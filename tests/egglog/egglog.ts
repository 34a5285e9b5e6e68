/** Runs programs in the real egglog, through its Python package. */

import { spawnSync } from "node:child_process";

const PYTHON = Deno.env.get("EGGLOG_PYTHON") ?? "python3";

const SCRIPT = `
import json, sys
from egglog.bindings import EGraph
def run(commands):
    graph, outputs = EGraph(), []
    for text in commands:
        try:
            outputs.append([str(output).strip() for output in graph.run_program(*graph.parse_program(text))])
        except BaseException as error:
            outputs.append({"error": str(error)})
    return outputs
json.dump([run(commands) for commands in json.load(sys.stdin)], sys.stdout)`;

/** Each program is a list of texts for one e-graph. For each text: what it printed, or `{ error }`. */
export function runEgglog(programs) {
  const { status, stdout, stderr } = spawnSync(PYTHON, ["-c", SCRIPT], {
    input: JSON.stringify(programs),
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return JSON.parse(stdout);
  throw new Error(
    `egglog did not run. Install it with "micromamba create -y -p DIR -c conda-forge egglog", ` +
      `and set EGGLOG_PYTHON to DIR/bin/python.\n${stderr}`,
  );
}
