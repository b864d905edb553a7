import type { Connection } from "./client.js";
import type { Forge } from "./forge.js";
import { connectGitea, GITEA_API } from "./gitea/gitea.js";
import { connectGitHub } from "./github/github.js";

/** The API's address says which forge it is. */
export const connect = (connection: Connection): Forge =>
  GITEA_API.test(connection.apiUrl) ? connectGitea(connection) : connectGitHub(connection);
