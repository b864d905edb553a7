// What the stand-in GitHub keeps on pull requests and issues, and what people can do to them. `by` is a login or a user.
import { BOT, SERVER_URL } from "./github-shapes.js";

/** GitHub's times are in whole seconds. */
export const now = () => new Date().toISOString().replace(/\.\d+/, "");
const userOf = (by = "maintainer") => (typeof by === "string" ? { login: by, type: "User" } : by);

export function recordsOf(hub) {
  const add = (list, record) => list[list.push(record) - 1];
  const posted = (by) => ({ user: userOf(by), created_at: now(), updated_at: now() });

  function numbered(kind, path, by) {
    const number = hub.pulls.length + hub.issues.length + 1;
    const html_url = `${SERVER_URL}/acme/widgets/${path}/${number}`;
    return { number, node_id: `${kind}_${number}`, html_url, state: "open", labels: [], ...posted(by) };
  }

  /** The commits that each open pull request was last seen at. Its base's is noted only when its head moves. */
  const seen = new WeakMap();

  function show(pull) {
    const head = hub.commitOf(pull.head.ref);
    if (pull.state === "open" && head && head !== seen.get(pull)?.head)
      seen.set(pull, { head, base: hub.commitOf(pull.base.ref) });
    const last = seen.get(pull);
    return { ...pull, head: { sha: last?.head ?? head, ...pull.head }, base: { sha: last?.base, ...pull.base } };
  }

  function closePull(pull, { isMerged = false } = {}) {
    Object.assign(pull, show(pull), { state: "closed", closed_at: now(), updated_at: now(), merged_at: null });
    if (isMerged) Object.assign(pull, { merged_at: now(), merge_commit_sha: hub.commitOf(pull.base.ref) });
    hub.git("update-ref", `refs/pull/${pull.number}/head`, pull.head.sha);
  }

  function retarget(pull, ref) {
    Object.assign(pull, { base: { ref }, updated_at: now() });
    seen.delete(pull);
  }

  /** Follows a push. A pull request is closed with either of its branches. */
  function settle() {
    for (const pull of hub.pulls.filter(
      ({ state, head }) => state === "open" && head.repo?.full_name === "acme/widgets",
    )) {
      show(pull);
      if (seen.has(pull) && !(hub.commitOf(pull.head.ref) && hub.commitOf(pull.base.ref))) closePull(pull);
    }
  }

  function noteLabel(event, { number }, name, by) {
    return add(hub.labelEvents, { id: hub.nextId(), number, event, name, ...posted(by) });
  }

  return {
    /** An open pull request follows its branch; a closed one keeps its last commit. */
    show,
    settle,
    closePull,
    retarget,
    openPull(branch, more = {}) {
      const head = { ref: branch, repo: { full_name: "acme/widgets" } };
      const text = { title: "A change", body: "As it was.", draft: false };
      const pull = add(hub.pulls, { ...numbered("PR", "pull"), ...text, head, base: { ref: "main" }, ...more });
      show(pull);
      return pull;
    },
    reopenPull(pull) {
      const { sha: _sha, ...head } = pull.head;
      Object.assign(pull, { state: "open", closed_at: null, head, base: { ref: pull.base.ref } });
    },
    /** `afterMerge` is the button of a merged pull request, which first gives those on top of it its own base. */
    deleteBranch(branch, { afterMerge } = {}) {
      settle();
      for (const pull of afterMerge ? hub.pulls : [])
        if (pull.state === "open" && pull.base.ref === branch) retarget(pull, afterMerge.base.ref);
      hub.git("update-ref", "-d", `refs/heads/${branch}`);
      settle();
    },
    renameBranch(from, to) {
      hub.git("branch", "--move", from, to);
      for (const pull of hub.pulls) if (pull.state === "open" && pull.base.ref === from) retarget(pull, to);
      settle();
    },
    openIssue: (title, body, by) => add(hub.issues, { ...numbered("I", "issues", by), title, body, blockedBy: [] }),
    /** On a pull request or an issue. */
    comment: ({ number }, body, by) => add(hub.comments, { id: hub.nextId(), number, body, ...posted(by) }),
    /** Changes the `body` or the `title` of a comment, an issue or a pull request. */
    edit(record, { title = record.title, body = record.body }, by) {
      if (body !== record.body) record.edits = [...(record.edits ?? []), posted(by)];
      if (title !== record.title) Object.assign(record, { title, renames: [...(record.renames ?? []), posted(by)] });
      // Within its first second, GitHub too would show a comment as it shows one that was never edited.
      return Object.assign(record, { body, updated_at: now() });
    },
    /** `inline` has a `{ path, line, body }` for each thread. */
    review(pull, body, { by, state = "changes_requested", inline = [] } = {}) {
      const { number, head } = show(pull);
      const review = {
        id: hub.nextId(),
        number,
        state,
        body,
        user: userOf(by),
        submitted_at: now(),
        commit_id: head.sha,
      };
      for (const comment of inline)
        hub.reviewComments.push({
          id: hub.nextId(),
          number,
          pull_request_review_id: review.id,
          ...posted(by),
          ...comment,
        });
      return add(hub.reviews, review);
    },
    /** A reply is in a review of its own, which has no text. */
    replyTo({ id, number, path, line }, body, by) {
      const review = hub.review(
        hub.pulls.find((pull) => pull.number === (number ?? pull.number)),
        "",
        { by, state: "commented" },
      );
      const reply = {
        id: hub.nextId(),
        number,
        path,
        line,
        body,
        in_reply_to_id: id,
        pull_request_review_id: review.id,
      };
      return add(hub.reviewComments, { ...reply, ...posted(by) });
    },
    label(record, name, by) {
      if (!record.labels.includes(name)) record.labels.push(name);
      return noteLabel("labeled", record, name, by);
    },
    unlabel(record, name, by = BOT) {
      record.labels = record.labels.filter((other) => other !== name);
      return noteLabel("unlabeled", record, name, by);
    },
  };
}
