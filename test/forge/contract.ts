// What every forge must do behind the interface. `world` is a repository with a `main`, and people who act on it.
import { expect } from "vitest";

export const unwrap = async (answer) => {
  const result = await answer;
  if (!result.ok) throw new Error(result.error);
  return result.value;
};
const numbers = async (answer) => (await unwrap(answer)).map(({ number }) => number);

export async function checkPulls({ forge, push, people }) {
  const [head] = [await push("arial/pr/main"), await push("theirs"), await push("release")];
  const wanted = { title: "Mine", body: "Text", head: "arial/pr/main", base: "main", isDraft: true };
  expect(await unwrap(forge.checkPullAccess())).toEqual([]);
  const mine = await unwrap(forge.createPull(wanted));
  expect(mine).toMatchObject({ title: "Mine", isDraft: true, isOpen: true, head: { commit: head, isFork: false } });
  expect((await unwrap(forge.createPull(wanted))).number).toBe(mine.number);

  const theirs = await people.openPull("theirs");
  const fork = await people.openPullFromFork("arial/pr/main", "release");
  expect(await numbers(forge.listPulls("arial/pr/main"))).toEqual([mine.number]);
  expect(await numbers(forge.listOpenPulls())).toEqual([fork.number, theirs.number, mine.number]);
  expect((await unwrap(forge.getPull(fork.number))).head.isFork).toBe(true);

  const retitled = await unwrap(forge.editPull(mine, { title: "Still mine", body: "More" }));
  expect(retitled).toMatchObject({ title: "Still mine", body: "More", isDraft: true });
  await unwrap(forge.editPull(await unwrap(forge.setDraft(retitled, false)), { base: "release" }));
  const moved = await unwrap(forge.getPull(mine.number));
  expect(moved).toMatchObject({ title: "Still mine", body: "More", isDraft: false, base: { branch: "release" } });

  await people.squashAndDelete(mine);
  expect(await unwrap(forge.listPulls("arial/pr/main"))).toMatchObject([
    { isOpen: false, isMerged: true, head: { branch: "arial/pr/main", commit: head } },
  ]);
  expect(await numbers(forge.listClosedPulls())).toEqual([mine.number]);
  expect(await unwrap(forge.authorOf(head))).toMatchObject({ login: "maintainer" });
}

export async function checkConversation({ forge, push, people }) {
  await push("topic");
  const pull = await unwrap(forge.createPull({ title: "A", body: "", head: "topic", base: "main", isDraft: false }));
  const rights = ["acme", "maintainer", "MAINTAINER", "stranger", "nobody"].map((login) =>
    unwrap(forge.canPush(login)),
  );
  expect(await Promise.all(rights)).toEqual([true, true, true, false, false]);

  await people.comment(pull, "Theirs", "stranger");
  const { id } = await unwrap(forge.createComment(pull.number, "Mine"));
  await unwrap(forge.editComment(id, "Mine, edited"));
  expect(await unwrap(forge.editComment(id + 10_000, "Gone"))).toBeUndefined();
  const comments = await unwrap(forge.listComments(pull.number));
  expect(comments.map(({ body }) => body)).toEqual(["Theirs", "Mine, edited"]);
  expect(await Promise.all(comments.map(({ author }) => unwrap(forge.isOwn(author))))).toEqual([false, true]);
  expect(await unwrap(forge.listEdits(comments[0]))).toEqual([]);

  await people.review(pull, "No", [{ path: "topic.txt", line: 1, body: "Why?" }]);
  const [review] = await unwrap(forge.listReviews(pull.number));
  expect(review).toMatchObject({ verdict: "changes-requested", body: "No", author: { login: "maintainer" } });
  const [first] = await unwrap(forge.listReviewComments(pull.number));
  expect(first).toMatchObject({ review: review.id, path: "topic.txt", lines: { first: 1, last: 1, of: "head" } });
  await unwrap(forge.replyInThread(pull.number, first, "Because."));
  expect((await unwrap(forge.listReviewComments(pull.number))).at(-1)).toMatchObject({
    thread: first.id,
    body: "Because.",
  });

  await people.label(pull, "arial:run");
  expect(await unwrap(forge.listLabelings(pull.number, "arial:run"))).toMatchObject([{ by: { login: "maintainer" } }]);
  expect((await unwrap(forge.getPull(pull.number))).labels).toEqual(["arial:run"]);
  for (const _twice of [1, 2]) await unwrap(forge.removeLabel(pull.number, "arial:run"));
  expect((await unwrap(forge.getPull(pull.number))).labels).toEqual([]);
}

export async function checkIssues({ forge, push, people }) {
  await push("topic");
  await people.label(await people.openPull("topic"), "arial:run");
  const [wish, other] = [await people.openIssue("A wish", "Please"), await people.openIssue("Another", "")];
  await people.label(wish, "arial:run");
  await people.block(wish, other);
  const own = await unwrap(forge.createIssue({ title: "Arial: main", body: "" }));
  expect(await numbers(forge.listIssues("own"))).toEqual([own.number]);
  expect(await numbers(forge.listIssues({ label: "arial:run" }))).toEqual([wish.number]);
  expect(await numbers(forge.listIssues({ label: "unknown" }))).toEqual([]);
  expect(await numbers(forge.listBlockers(wish.number))).toEqual([other.number]);

  const editors = async () =>
    (await unwrap(forge.listEdits(await unwrap(forge.getIssue(wish.number))))).map(({ by }) => by.login);
  expect(await editors()).toEqual([]);
  await people.edit(wish, { title: "A better wish" }, "maintainer");
  expect(await editors()).toEqual(["maintainer"]);
  await people.edit(wish, { body: "Something else" }, "stranger");
  expect((await editors()).sort()).toEqual(["maintainer", "stranger"]);

  expect(await unwrap(forge.editIssue(own.number, { body: "All done", isOpen: false }))).toMatchObject({
    body: "All done",
  });
  expect(await numbers(forge.listIssues("own"))).toEqual([]);
}
