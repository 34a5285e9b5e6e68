import { main } from "./cli/main.ts";

// A write past `ulimit -f` then fails with an error that names the file, and does not end the process.
// Only under npm's launcher: with a listener, Deno does not notice an `await` that can never end.
if (Deno.env.has("ENUMO_LAUNCHER") && Deno.build.os !== "windows") {
  Deno.addSignalListener("SIGXFSZ", () => {});
}

// Exiting at once also stops whatever a user's domain file may have left running.
Deno.exit(await main(Deno.args));
