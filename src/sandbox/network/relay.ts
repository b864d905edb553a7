import type * as Fs from "node:fs";
import type * as Net from "node:net";
import type { Command } from "../../process/supervise.js";
import type { Endpoint } from "./hosts.js";

/** In the sandbox's own loopback, where nothing else listens yet. It is below the ports that are handed out at random. */
const PROXY_PORT = 31280;

interface RelayPlan {
  readonly socket: string;
  readonly proxyPort: number;
  /** A folder that all children of one worktree can write. */
  readonly meetingPlace: string;
  /** Ports of the machine's loopback that appear on the sandbox's. */
  readonly forwarded: readonly Endpoint[];
}

/** Runs inside the sandbox, from its source text: it can use nothing but its parameters. */
function relay(net: typeof Net, fs: typeof Fs, { socket, proxyPort, meetingPlace, forwarded }: RelayPlan): void {
  const options = { allowHalfOpen: true, noDelay: true };
  const join = (near: Net.Socket, far: Net.Socket): void => {
    near.on("error", () => far.destroy()).pipe(far);
    far.on("error", () => near.destroy()).pipe(near);
  };
  const readHead = (from: Net.Socket, then: (head: string) => void, seen = ""): void => {
    from.once("data", (chunk: Buffer) => {
      const text = seen + chunk.toString("latin1");
      const end = text.indexOf("\r\n\r\n") + 4;
      if (end < 4) return text.length > 65_536 ? void from.destroy() : readHead(from, then, text);
      from.pause().unshift(Buffer.from(text.slice(end), "latin1"));
      then(text.slice(0, end));
    });
  };
  const goOut = (head: string): Net.Socket => {
    const far = net.connect({ path: socket, allowHalfOpen: true });
    far.write(head, "latin1");
    return far;
  };

  // A server that the child has started itself is on this loopback, and is no business of the proxy outside.
  const proxy = (near: Net.Socket): void =>
    readHead(near, (head) => {
      const target = /^(\w+) (?:http:\/\/)?(localhost|127[\d.]+|0\.0\.0\.0|\[::1\]):(\d{1,5})(\/\S*)? /.exec(head);
      const [start = "", method, host = "", port, path = "/"] = target ?? [];
      if (!target || Number(port) > 65_535) return join(near, goOut(head));
      const local = net.connect({ host: host.replace(/[[\]]/g, ""), port: Number(port), ...options });
      const leave = (): void => join(near, goOut(head));
      local.once("error", leave).once("connect", () => {
        const rest = head.slice(start.length).replace(/^(proxy-)?connection: (keep-alive|close)\r\n/gim, "");
        if (method === "CONNECT") near.write("HTTP/1.1 200 Connection Established\r\n\r\n");
        else local.write(`${method} ${path} ${rest.slice(0, -2)}Connection: close\r\n\r\n`, "latin1");
        join(near, local.off("error", leave));
      });
    });

  const tunnel = ({ host, port }: Endpoint, near: Net.Socket): void => {
    const far = goOut(`CONNECT ${host.includes(":") ? `[${host}]` : host}:${port} HTTP/1.1\r\n\r\n`);
    far.on("error", () => near.destroy());
    readHead(far, (head) => (head.startsWith("HTTP/1.1 200") ? join(near, far) : void near.destroy()));
  };

  const listen = ({ host, port }: Endpoint, accept: (near: Net.Socket) => void) =>
    new Promise((resolve) => {
      const server = net.createServer(options, (near) => accept(near.on("error", () => near.destroy())));
      server.on("error", resolve).listen(port, host === "localhost" ? "127.0.0.1" : host, () => resolve(0));
    });

  // `setup` starts first, and stays while its services run. Its relay lets the worktree's later children in to them.
  const door = "services";
  const listeningPorts = (): number[] =>
    ["/proc/net/tcp", "/proc/net/tcp6"]
      .flatMap(
        (file) => (fs.existsSync(file) && fs.readFileSync(file, "latin1").match(/\w{4}(?= \w{8,32}:0000 0A )/g)) || [],
      )
      .map((port) => Number.parseInt(port, 16));
  const loopbacks = [
    { address: "127.0.0.1", family: 4 },
    { address: "::1", family: 6 },
  ];
  const lookup: Net.LookupFunction = (_name, _options, found) => process.nextTick(found, null, loopbacks);
  const admit = (near: Net.Socket): void =>
    readHead(near, (head) => {
      const port = listeningPorts().find((known) => known === Number(head));
      if (!port) return void near.resume().end(`${listeningPorts().join(" ")}\r\n\r\n`);
      join(near, net.connect({ host: "localhost", port, autoSelectFamily: true, lookup, ...options }));
    });
  const knock = (head: string): Net.Socket => {
    const far = net.connect({ path: door, allowHalfOpen: true });
    far.write(`${head}\r\n\r\n`);
    return far;
  };
  const mirrored = new Set<number>();
  const mirror = (port: number) =>
    port > 0 && port < 65_536 && !mirrored.has(port) && mirrored.add(port)
      ? loopbacks.map(({ address: host }) => listen({ host, port }, (near) => join(near, knock(String(port)))))
      : [];
  /** A service may begin to listen at any time. */
  const followServices = (): Promise<unknown> =>
    new Promise((resolve) => {
      const far = knock("?").on("error", () => {
        fs.rmSync(door, { recursive: true, force: true });
        const server = net.createServer(options, (near) => admit(near.on("error", () => near.destroy())));
        server.on("error", resolve).listen(door, () => resolve(0));
      });
      readHead(far, (ports) => {
        far.destroy();
        resolve(Promise.all(ports.split(" ").map(Number).flatMap(mirror)));
        setTimeout(followServices, 100);
      });
    });
  // A socket's path must be short.
  process.chdir(meetingPlace);
  // The child may still need its provider while it winds up.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
  void Promise.all([
    listen({ host: "127.0.0.1", port: proxyPort }, proxy),
    ...forwarded.map((endpoint) => listen(endpoint, (near) => tunnel(endpoint, near))),
  ])
    .then(followServices)
    .then(() => process.stdout.write("ready\n"));
}

const START = `{ /usr/bin/env -i \${LD_LIBRARY_PATH:+"LD_LIBRARY_PATH=$LD_LIBRARY_PATH"} "$1" -e "$2" </dev/null 2>/dev/null 3<&- & } | read -r _ ||
  { echo "Arial's network relay did not start." >&2; exit 126; }
shift 2; exec "$@"`;

/** The command, behind a relay that leads from the sandbox's loopback to the proxy, and to the services of `setup`. */
export function behindRelay(command: Command, ways: Omit<RelayPlan, "proxyPort">): Command {
  const plan: RelayPlan = { ...ways, proxyPort: PROXY_PORT };
  const source = `(${relay})(require("node:net"), require("node:fs"), ${JSON.stringify(plan)})`;
  const proxy = `http://127.0.0.1:${PROXY_PORT}`;
  const settings = { http_proxy: proxy, https_proxy: proxy, all_proxy: proxy, no_proxy: "" };
  const variables = Object.entries(settings).flatMap(([name, value]) => [
    [name, value],
    [name.toUpperCase(), value],
  ]);
  // npm and Yarn go by their own settings first, which may name the user's proxy.
  const tools = {
    npm_config_proxy: proxy,
    npm_config_https_proxy: proxy,
    YARN_HTTP_PROXY: proxy,
    YARN_HTTPS_PROXY: proxy,
  };
  return {
    file: "/bin/sh",
    args: ["-c", START, "sh", process.execPath, source, command.file, ...command.args],
    env: { ...command.env, ...Object.fromEntries(variables), ...tools, NODE_USE_ENV_PROXY: "1" },
  };
}
