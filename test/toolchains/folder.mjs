import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const PINS = join(import.meta.dirname, "environment.yml");

const cache = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
const digest = createHash("sha256").update(readFileSync(PINS)).digest("hex").slice(0, 12);

/** Outside the checkout, and named for the pins, so that all clones with the same pins share its 2 GB. */
export const FOLDER = join(cache, "arial-toolchains", digest);

/** Go compiles its standard library on first use, which would cost each test 20 seconds. */
export const GO_ENV = { GOCACHE: join(FOLDER, "go-cache"), GOPROXY: "off", GOTOOLCHAIN: "local", CGO_ENABLED: "0" };

/** Written last, so that an install that was interrupted is not taken for a whole one. */
export const INSTALLED = join(FOLDER, "installed");
