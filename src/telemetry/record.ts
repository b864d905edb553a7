import type { Project } from "../engine/project.js";
import type { Run } from "../engine/run.js";

/** Listens to a run that is yet to start. The result is called after its end, and gives warnings for the user. */
export function recordEvents(_run: Run, _project: Project): () => Promise<string[]> {
  return async () => [];
}
