// One real Gitea on loopback for all of the full tests. It starts when the first of them asks for it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, linkSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { FOLDER } from "../toolchains/folder.mjs";
import { GIT } from "./paths.js";
import { until, writeFiles } from "./sandpit.js";

/** The owner of each repository, the account that Arial runs as, a colleague, and someone who can only read. */
const SCOPES = { acme: "all", bot: "write:repository,write:issue,read:user", maintainer: "all", stranger: "all" };
/** Gitea refuses to run as root. */
const NOBODY = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

const configFor = (port) => `[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 30000
[security]
INSTALL_LOCK = true
[actions]
ENABLED = false
[indexer]
ISSUE_INDEXER_TYPE = db
[cron.update_checker]
ENABLED = false
[log]
LEVEL = Error
`;

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

async function startGitea(cleanUps) {
  const work = mkdtempSync(join(tmpdir(), "arial-gitea-"));
  cleanUps.push(() => rmSync(work, { recursive: true, force: true, maxRetries: 5 }));
  // Another user may not be able to reach the folder that it is installed in.
  const [installed, gitea] = [realpathSync(join(FOLDER, "bin/gitea")), join(work, "gitea")];
  try {
    linkSync(installed, gitea);
  } catch {
    copyFileSync(installed, gitea);
  }
  const spare = createServer();
  const port = await listen(spare);
  await once(spare.close(), "close");
  writeFiles(work, { "app.ini": configFor(port) });
  for (const path of [work, join(work, "app.ini")]) chmodSync(path, 0o777);

  const options = { ...NOBODY, cwd: work, env: { PATH: `${dirname(GIT)}:/usr/bin:/bin`, HOME: work, USER: "gitea" } };
  const flags = ["--work-path", work, "--config", join(work, "app.ini")];
  const run = async (...args) => (await promisify(execFile)(gitea, [...flags, ...args], options)).stdout;
  await run("migrate");
  const tokens = {};
  for (const [name, scopes] of Object.entries(SCOPES)) {
    const who = [
      "--username",
      name,
      "--email",
      `${name}@example.com`,
      "--random-password",
      "--must-change-password=false",
    ];
    const said = await run("admin", "user", "create", ...who, "--access-token", "--access-token-scopes", scopes);
    [tokens[name]] = /\b[0-9a-f]{40}\b/.exec(said);
  }
  const child = spawn(gitea, [...flags, "web"], { ...options, stdio: "ignore" });
  const exited = once(child, "exit");
  cleanUps.push(() => child.kill("SIGKILL") && exited);
  const url = `http://127.0.0.1:${port}`;
  await until(async () => (await fetch(`${url}/api/healthz`).catch(() => {}))?.ok);
  return { url, tokens };
}

export async function setup(project) {
  const cleanUps = [];
  let started;
  const starter = createServer(async (_request, response) => {
    started ??= startGitea(cleanUps).catch((error) => ({ error: error.message }));
    response.end(JSON.stringify(await started));
  });
  project.provide("giteaStarter", `http://127.0.0.1:${await listen(starter)}`);
  return async () => {
    starter.close().closeAllConnections();
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  };
}
