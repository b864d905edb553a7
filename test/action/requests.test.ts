import { expect, test } from "vitest";
import { markerOf } from "../../src/reconcile/requests/markers.js";
import { openRequests } from "../../src/reconcile/requests/open-requests.js";
import { triggersOf } from "../../src/reconcile/requests/triggers.js";

const request = (id, at, name = "fix") => ({ id, at, by: "ann", ask: { name } });
const marker = (stage, id, createdAt = 0) => ({ stage, ids: [id], comment: { createdAt } });
const [old, fresh] = [request("comment-1", 5), request("review-2", 20)];
const label = request("label-run-9", 30, "label");
const labeling = { id: 3, at: 30, by: { login: "ann" } };

test.each([
  ["leaves what is older than this version", { listed: [old, fresh] }, ["review-2"]],
  ["takes the event's own, however old, and though no list has it", { listed: [fresh], own: old }, [old.id, fresh.id]],
  ["goes on with what was only started", { listed: [old], markers: [marker("started", old.id)] }, [old.id]],
  ["does not repeat an answer", { own: fresh, markers: [marker("answered", fresh.id)], isRerun: true }, []],
  ["nor a failure", { listed: [fresh], own: fresh, markers: [marker("failed", fresh.id)] }, []],
  ["but for a re-run", { own: fresh, markers: [marker("failed", fresh.id)], isRerun: true }, [fresh.id]],
  ["takes a label whose event was lost", { isLabelled: true, labeling }, ["label-3"]],
  ["knows it as the event's", { isLabelled: true, labeling, own: label }, ["label-3"]],
  ["unless another put it on", { isLabelled: true, labeling, own: { ...label, by: "bob" } }, [label.id]],
  ["goes on with a label that is off", { markers: [marker("started", "label-3", 31)] }, ["label-3"]],
  ["does not repeat one for its late event", { own: label, markers: [marker("answered", "label-3", 31)] }, []],
  ["and takes no earlier answer for its own", { own: label, markers: [marker("answered", "label-1", 12)] }, [label.id]],
])("a run %s", (_, conversation, ids) => {
  const { open } = openRequests({ listed: [], markers: [], since: 10, ...conversation });
  expect(open.map(({ id }) => id)).toEqual(ids);
});

test.each([
  ["<!-- arial:answer 7 -->\n## ✅ Done", { stage: "answered", ids: ["comment-7"] }],
  ["<!-- arial:ci abc -->\n## ❌ Failed", { stage: "failed", ids: ["ci-abc"] }],
  ["<!-- arial:answer 7 -->\n## ⚪ Planned: 1 workstream", undefined],
  ["<!-- arial:comment -->\n## ✅ Done", undefined],
  ["See <!-- arial:answered comment-7 -->", undefined],
])("an earlier release's comment %j", (body, wanted) => {
  const { stage, ids } = markerOf({ body }) ?? {};
  expect(stage && { stage, ids }).toEqual(wanted);
});

test.each([
  ["on: push", "specs"],
  ["on: [issue_comment, pull_request, workflow_dispatch]", "comments"],
  [
    "on:\n  pull_request_review:\n  pull_request: { types: labeled }\n  schedule: [{ cron: x }]",
    "reviews labels specs",
  ],
  ["on:\n  issue_comment: { types: [edited] }\n  push: { branches: ['**', '!main'] }", ""],
  ["on:\n  push: { tags: [v*] }\n  workflow_run: { workflows: [Deploy] }", ""],
  ["on:\n  workflow_run: { workflows: ['C\\+\\+'], types: [completed] }", "repairs"],
  ["on: [", ""],
])("the triggers of %j", (workflow, wanted) => {
  const triggers = triggersOf(workflow);
  const on = { ...triggers, repairs: triggers.repairs?.({ name: "C++" }), specs: triggers.implements("main") };
  expect(["comments", "reviews", "labels", "repairs", "specs"].filter((kind) => on[kind]).join(" ")).toBe(wanted);
});
