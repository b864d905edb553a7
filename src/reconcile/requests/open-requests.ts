import type { Labeling } from "../../forge/forge.js";
import { findMarker, type Marker } from "./markers.js";
import { isLabelId, labelRequest, type Request } from "./request.js";

/** What the forge shows of one pull request, and what the event adds to that. */
export interface Conversation {
  /** The commands, reviews and red runs, as far as the workflow has their triggers. */
  readonly listed: readonly Request[];
  readonly markers: readonly Marker[];
  readonly isLabelled: boolean;
  /** When the label was last put on, if it is on now. */
  readonly labeling?: Labeling;
  /** Older requests are left alone. */
  readonly since: number;
  /** The event's own. It counts even if the lists lack it. */
  readonly own?: Request;
  /** Whether a person has re-run the job, and so asks for another try at `own`. */
  readonly isRerun: boolean;
}

/** The requests that have no answer, oldest first. The event's own has its id from here on. */
export function openRequests(conversation: Conversation): { open: Request[]; own?: Request } {
  const { listed, markers, labeling, since, isRerun } = conversation;
  const own = conversation.own?.ask.name === "label" ? identifyLabel(conversation, conversation.own) : conversation.own;
  const stageOf = ({ id }: Request) => findMarker(markers, id)?.stage;

  // A label is taken off when its work starts. From then on only the marker tells of it.
  const labels = markers.flatMap(({ stage, ids: [id = ""], comment }) =>
    stage === "started" && isLabelId(id) ? { ...labelRequest("", comment.createdAt), id } : [],
  );
  const isOwnLabel = conversation.own?.ask.name === "label" && conversation.isLabelled;
  if (labeling && !isOwnLabel && !findMarker(markers, labelRequest(labeling.id, 0).id))
    labels.push(labelRequest(labeling.id, labeling.at, labeling.by.login));

  const others = [...listed, ...labels]
    .filter((request) => request.id !== own?.id || (request.ask.name === "ci" && !isSameRun(request, own)))
    .filter((request) => stageOf(request) === "started" || (!stageOf(request) && request.at >= since));
  const isOwnOpen = own && [undefined, "started", isRerun && "failed"].includes(stageOf(own));
  const open = [...others, ...(isOwnOpen ? [own] : [])];
  // An event that does not say when it was made is the newest.
  const timeOf = ({ id, at }: Request): number => at || listed.find((other) => other.id === id)?.at || Number.MAX_VALUE;
  // A forge's times are in whole seconds, and its numbers grow.
  const numberOf = ({ id }: Request): number => Number(id.split("-")[1]) || Number.MAX_VALUE;
  return { open: open.sort((a, b) => timeOf(a) - timeOf(b) || numberOf(a) - numberOf(b)), own };
}

const isSameRun = ({ ask }: Request, { ask: other }: Request): boolean =>
  ask.name === "ci" && other.name === "ci" && ask.run.id === other.run.id;

/** The label's event has no id. Each time that it is put on is one request, which a run may have taken up already. */
function identifyLabel({ markers, labeling, isLabelled }: Conversation, own: Request): Request {
  if (isLabelled) {
    const listed = labeling && labeling.by.login === own.by && labelRequest(labeling.id, labeling.at, own.by);
    return listed && !findMarker(markers, listed.id) ? listed : own;
  }
  const taken = markers.findLast(({ ids, comment }) => ids.some(isLabelId) && comment.createdAt >= own.at);
  return { ...own, id: findMarker(markers, own.id) ? own.id : (taken?.ids[0] ?? own.id) };
}
