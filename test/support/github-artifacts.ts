// The artifact service (Twirp over JSON) and its blob storage, as @actions/artifact speaks to them.
import { createHash } from "node:crypto";
import { ok, Reply } from "./github-api.js";

const twirpError = (status, code, msg) => new Reply(status, { code, msg });
export const digestOf = (content) => `sha256:${createHash("sha256").update(content).digest("hex")}`;

export function createArtifactService(hub) {
  const uploads = new Map();
  const ofRun = (job) => hub.artifacts.filter(({ workflow_run }) => workflow_run.id === job.run.id);

  function named(job, name) {
    const artifact = ofRun(job).find((other) => other.name === name);
    if (!artifact) throw twirpError(404, "not_found", "artifact not found");
    return artifact;
  }

  /** Gives a workflow run an artifact. */
  function add(run, name, content, more = {}) {
    const workflow_run = { id: run.id, repository_id: 1, head_repository_id: run.isFork ? 2 : 1 };
    const created_at = new Date().toISOString();
    hub.artifacts.push({
      id: hub.nextId(),
      name,
      digest: digestOf(content),
      expired: false,
      created_at,
      workflow_run,
      content,
      ...more,
    });
    return hub.artifacts.at(-1);
  }

  const methods = {
    CreateArtifact(job, { name, expires_at }) {
      if (ofRun(job).some((other) => other.name === name)) {
        throw twirpError(409, "already_exists", "an artifact with this name already exists on the workflow run");
      }
      const id = String(hub.nextId());
      uploads.set(id, { job, name, expires_at, blocks: new Map() });
      return { ok: true, signed_upload_url: `${hub.url}/blob/uploads/${id}?sig=dummy-signature` };
    },
    FinalizeArtifact(job, { name, hash }) {
      const { content, expires_at } = [...uploads.values()].findLast(
        (upload) => upload.job === job && upload.name === name,
      );
      if (hash !== digestOf(content)) throw twirpError(400, "invalid_argument", "the hash does not match the upload");
      return { ok: true, artifact_id: String(add(job.run, name, content, { expires_at }).id) };
    },
    ListArtifacts: (job, { name_filter, id_filter }) => ({
      artifacts: ofRun(job)
        .filter(({ id, name }) => (!name_filter || name === name_filter) && (!id_filter || String(id) === id_filter))
        .map(({ id, name, content, digest, created_at }) => ({
          workflow_run_backend_id: "run",
          workflow_job_run_backend_id: "job",
          database_id: String(id),
          name,
          size: String(content.length),
          created_at,
          digest,
        })),
    }),
    GetSignedArtifactURL: (job, { name }) => ({ signed_url: `${hub.url}/blob/artifacts/${named(job, name).id}` }),
    DeleteArtifact(job, { name }) {
      const [{ id }] = hub.artifacts.splice(hub.artifacts.indexOf(named(job, name)), 1);
      return { ok: true, artifact_id: String(id) };
    },
  };

  function twirp({ path, body, token }) {
    const job = hub.jobs.find(({ runtimeToken }) => runtimeToken === token);
    return job ? ok(methods[path.split("/").pop()](job, body)) : twirpError(401, "unauthenticated", "invalid token");
  }

  function blob({ method, path, query, raw }) {
    const id = path.split("/").pop();
    if (method === "GET") {
      return new Reply(200, hub.artifacts.find((artifact) => artifact.id === Number(id)).content, {
        "content-type": "application/zip",
      });
    }
    const upload = uploads.get(id);
    if (query.comp === "block") upload.blocks.set(query.blockid, raw);
    else
      upload.content = Buffer.concat(
        [...raw.toString().matchAll(/<Latest>([^<]+)</g)].map(([, block]) => upload.blocks.get(block)),
      );
    return new Reply(201);
  }

  return { twirp, blob, add };
}
