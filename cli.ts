import { main } from "./cli/main.ts";

// Exiting at once also stops whatever a user's domain file may have left running.
Deno.exit(await main(Deno.args));
