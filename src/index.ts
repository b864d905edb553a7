import { runAction } from "./action/main.js";

await runAction(process.env);
// A request that an interrupted run gave up on may still be waiting to be tried again.
process.stdout.write("", () => process.exit());
