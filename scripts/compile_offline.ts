/** Builds `dist/enumo` without any download: a shell script, then this Deno and the payload. */

import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import manifest from "../package.json" with { type: "json" };
import { ROOT, run, showSize } from "./common.ts";
import permissions from "./deno_flags.json" with { type: "json" };
import { stagePayload } from "./payload.ts";

const { values: { out = join(ROOT, "dist/enumo") } } = parseArgs({
  options: { out: { type: "string" } },
});
if (Deno.version.deno !== manifest.optionalDependencies.deno || Deno.build.os === "windows") {
  console.error(
    `This packs the running Deno, which must be ${manifest.optionalDependencies.deno}, on Linux or macOS.`,
  );
  Deno.exit(2);
}

const payload = stagePayload(Deno.build.target);
Deno.copyFileSync(Deno.execPath(), join(payload, "deno"));
const archivePath = join(ROOT, "build/payload.tar.gz");
run("tar", [
  "-czf",
  archivePath,
  "-C",
  payload,
  ...Deno.readDirSync(payload).map(({ name }) => name),
]);
const archive = Deno.readFileSync(archivePath);

const template = Deno.readTextFileSync(new URL("launcher.sh", import.meta.url));
const launcher = template
  .replace("@LINES@", String(template.split("\n").length))
  .replace("@HASH@", createHash("sha256").update(archive).digest("hex").slice(0, 24))
  .replace("@FLAGS@", permissions.join(" "));
Deno.mkdirSync(dirname(out), { recursive: true });
Deno.writeTextFileSync(out, launcher, { mode: 0o755 });
Deno.writeFileSync(out, archive, { append: true });
console.log(`${out}: ${showSize(out)}`);
