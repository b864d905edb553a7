import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "../../process/supervise.js";
import { type EgressOptions, openEgressProxy } from "./egress-proxy.js";
import { isLoopback } from "./hosts.js";
import { behindRelay } from "./relay.js";

/** One child's way out of a sandbox that has no network. */
export interface Gateway {
  /** Must be readable in the sandbox. */
  readonly folder: string;
  /** `meetingPlace` is a folder that the children of its worktree share. */
  wrap(command: Command, meetingPlace: string): Command;
  close(): void;
}

export async function openGateway(options: EgressOptions): Promise<Gateway> {
  // A socket's path must be short. Each sandbox has a /tmp of its own, so no other child finds it here.
  const folder = mkdtempSync("/tmp/arial-net-");
  const socket = join(folder, "proxy");
  const proxy = await openEgressProxy(socket, options);
  // A database's client knows nothing of proxies.
  const forwarded = options.allowed.flatMap(({ host, port }) => (port && isLoopback(host) ? { host, port } : []));
  return {
    folder,
    wrap: (command, meetingPlace) => behindRelay(command, { socket, forwarded, meetingPlace }),
    close() {
      proxy.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
