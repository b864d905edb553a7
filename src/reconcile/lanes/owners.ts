import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { placeOf, type Spec } from "../../specs/spec.js";
import type { PullLane } from "../lane.js";
import type { Link } from "../link.js";

const NOREPLY = /^(?:\d+\+)?([\w-]+)@users\.noreply\./;

/** Who is told of each spec, by its id: those that it names, or else whoever last changed it. */
export type OwnerFinder = (specs: readonly Spec[]) => Promise<Map<string, readonly string[]>>;

/** It asks the forge once for each person, and finds nobody where no owner would be shown. */
export function createOwnerFinder({ repo: { git }, forge, settings }: Link, { specsAt, isOwn }: PullLane): OwnerFinder {
  const isEach = settings["pull-requests"] === "each";
  const logins = new Map<string, Promise<string | undefined>>();

  async function loginOf(change: string, email: string): Promise<string | undefined> {
    const author = await forge.authorOf(change);
    if (!author.ok || !author.value) return NOREPLY.exec(email)?.[1];
    return author.value.isBot ? undefined : author.value.login;
  }

  async function lastToChange(place: string): Promise<string[]> {
    // Arial's own commits tick a spec's boxes.
    const byPeople = ["--no-merges", "--invert-grep", "-F", `--grep=${workstreamTrailer("")}`];
    const last = await git(["log", "-1", "--format=%H %ae", ...byPeople, specsAt, "--", place]);
    const [change, email = ""] = last.split(" ");
    if (!change) return [];
    if (!logins.has(email)) logins.set(email, loginOf(change, email));
    const login = await logins.get(email);
    return login ? [login] : [];
  }

  const byPlace = new Map<string, Promise<string[]>>();
  return async (specs) => {
    const owners = new Map<string, readonly string[]>();
    for (const { id, path, team } of isOwn && (isEach || settings["status-issue"]) ? specs : []) {
      const named = isEach ? (team?.owners ?? []) : [];
      if (named.length === 0 && !byPlace.has(placeOf(path))) byPlace.set(placeOf(path), lastToChange(placeOf(path)));
      owners.set(id, named.length > 0 ? named : ((await byPlace.get(placeOf(path))) ?? []));
    }
    return owners;
  };
}
