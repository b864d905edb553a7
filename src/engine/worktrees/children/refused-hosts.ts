import { clip } from "../../../common/text.js";
import type { Scrub } from "../../../process/secrets.js";
import type { Emit } from "../../state/events.js";

const MOST_HOSTS = 20;

/** Puts each host that a child was refused into the log and the report of workstream `id`, or else of the run. */
export function noteRefusedHosts(
  { emit, scrub }: { readonly emit: Emit; readonly scrub: Scrub },
  id: string | undefined,
): (host: string) => void {
  const noted = new Set<string>();
  return (host) => {
    if (noted.has(host) || noted.size > MOST_HOSTS) return;
    noted.add(host);
    const which = noted.size > MOST_HOSTS ? `more hosts than these ${MOST_HOSTS}` : clip(scrub(host), 260);
    const text = `The sandbox refused a connection to ${which}. If it is needed, add it to "network".`;
    emit(id === undefined ? { type: "run.warning", text } : { type: "note", id, text });
  };
}
