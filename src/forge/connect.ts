import type { Connection } from "./client.js";
import type { Forge } from "./forge.js";
import { connectGitea } from "./gitea/gitea.js";
import { connectGitHub } from "./github/github.js";

/** The API's address says which forge it is: Gitea's ends in /api/v1, and GitHub's never does. */
export const connect = (connection: Connection): Forge =>
  /\/api\/v1\/?$/.test(connection.apiUrl) ? connectGitea(connection) : connectGitHub(connection);
