import { runAction } from "./action/main.js";

// The artifact library calls `new Buffer`, and no user can act on Node's warning of that.
process.noDeprecation = true;

await runAction(process.env);
// A request that an interrupted run gave up on may still be waiting to be tried again.
process.stdout.write("", () => process.exit());
