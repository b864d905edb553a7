import { once } from "node:events";
import type { Server } from "node:http";
import type { ListenOptions, Socket } from "node:net";

export interface Service {
  /** 0 for a socket file. */
  readonly port: number;
  /** Stops listening, and ends every connection, tunnels too. */
  close(): void;
}

export async function serve(server: Server, where: ListenOptions): Promise<Service> {
  const sockets = new Set<Socket>();
  // An upload may be slow, and a client must never find that the connection it kept has just been closed.
  Object.assign(server, { requestTimeout: 0, keepAliveTimeout: 0 });
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  await once(server.listen(where), "listening");
  const address = server.address();
  return {
    port: typeof address === "object" && address ? address.port : 0,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
