import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { warnOfFinishedLooks } from "../../src/engine/plan/decide.js";
import { loadSpecs } from "../../src/specs/load.js";
import { withTitle } from "../../src/specs/spec.js";
import { mayBeRead } from "../../src/specs/tools.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";
import {
  BACKLOG,
  BMAD_6,
  backlogTask,
  boxes,
  change,
  feature,
  kiroSpec,
  masterTask,
  SPEC_KIT,
  STORIES,
  story,
  TASKS_JSON,
  tasksJson,
} from "../support/spec-folders.js";

function attempt(files, ...setting) {
  const root = join(createSandpit().top, "repo");
  writeFiles(root, files);
  return loadSpecs(root, ...(setting.length > 0 ? [setting.join("\n"), false] : ["specs"]));
}
function load(files, ...setting) {
  const loaded = attempt(files, ...setting);
  if (!loaded.ok) throw new Error(loaded.error);
  return loaded.value;
}
const stateOf = ({ state, flaw, obstacle }) => state ?? (flaw ? "unreadable" : obstacle ? "blocked" : "open");
const statesOf = ({ specs }) => Object.fromEntries(specs.map((spec) => [spec.id, stateOf(spec)]));
const needsOf = ({ specs }, id) => specs.find((spec) => spec.id === id).needs;

const PROJECTS = {
  "Spec Kit": [
    {
      ...SPEC_KIT,
      ...feature("001-cart", "xX"),
      ...feature("002-search", "x "),
      ...feature("002-twin"),
      "specs/001-cart/contracts/api.yaml": "paths: {}\n",
      "specs/003-old/tasks.md": boxes("x"),
      "specs/004-damaged/spec.md": "---\ntimeout: soon\n---\nText",
      "specs/004-damaged/tasks.md": boxes("x"),
      "specs/005-headings/tasks.md":
        "### T001 [X] [P] One\n\n**[x] T002: Two**\n\n- **[ ]**: the mark of an open task\n",
      "specs/006-begun/tasks.md": "### T001 [ ] One\n\n## Checks\n\n- [x] Each task names a file\n",
      "specs/007-boxless/tasks.md": "### T001 One\n\n## Validation Checklist\n\n- [x] Each task names a file\n",
      "specs/008-checked/tasks.md": "- [x] T001 One\n\n## Validation Checklist\n\n- [x] Each task names a file\n",
      "specs/plain.md": "Just this.",
      "specs/overview.md": "What the shop is.",
      "specs/api/routes.md": "What the shop answers.",
    },
    {
      "001-cart": "finished",
      "002-search": "open",
      "002-twin": "not-ready",
      "003-old": "finished",
      "004-damaged": "finished",
      "005-headings": "finished",
      "006-begun": "open",
      "007-boxless": "not-ready",
      "008-checked": "finished",
      plain: "open",
      overview: "not-ready",
      routes: "not-ready",
    },
    "Tests come first.",
  ],
  OpenSpec: [
    {
      ...change("built", "- [x] 1.1 One\n  + [X] nested\n"),
      ...change("fenced", "- [x] 1.1 One\n```\n1. [?] counts too\n```\n"),
      ...change("no-tasks"),
      ...change("archive/2026-01-09-old", boxes(" ")),
      ...change("archived/older", boxes(" ")),
      ...change("own-schema"),
      "openspec/changes/own-schema/.openspec.yaml": "schema: lean\n",
      "openspec/changes/own-schema/steps.md": boxes("x"),
      "openspec/schemas/lean/schema.yaml": "apply:\n  tracks: steps.md\n",
      "openspec/changes/IMPLEMENTATION_ORDER.md": "Notes",
      "openspec/specs/cart/spec.md": "What is built",
      "openspec/config.yaml": "schema: spec-driven\ncontext: |\n  Stack: we use tabs # always\n",
    },
    { built: "finished", fenced: "open", "no-tasks": "not-ready", "own-schema": "finished" },
    "Stack: we use tabs # always",
  ],
  Kiro: [
    {
      ...kiroSpec("bug-a", boxes("x-"), { lead: "bugfix" }),
      ...kiroSpec("bug-b", boxes("x~"), { lead: "bugfix" }),
      ...kiroSpec("optional", "- [x] 1. One\n- [ ]* 2. Tests\n  - [ ] 2.1 More\n- [x]* 3. Ticked\n"),
      ...kiroSpec("parent", "- [ ] 1. One\n- [x] 1.1 Flat\n- [ ]* 1.2 Tests\n- [-] 2. Two\n  - [x] 2.1 Indented\n"),
      ...kiroSpec("child", "- [x] 1. One\n  - [ ] 1.1 Left\n"),
      ...kiroSpec("emptied", "Given up.\n```\n- [ ] an example\n```\n"),
      ...kiroSpec("early"),
      ...kiroSpec("look-alike", boxes(" ")),
      ".kiro/specs/look-alike/spec.json": '{"phase": "implementation-completed"}',
      ".kiro/specs/notes.md": "Loose",
      ".kiro/steering/tech.md": "Always this.",
      ".kiro/steering/odd.md": "---\ninclusion: 'manual'\nabout: [never closed\n---\nNOT FOR THE AGENT",
      ".kiro/steering/release.md": "---\ninclusion: manual\n---\nNOT FOR THE AGENT",
    },
    {
      "bug-a": "open",
      "bug-b": "open",
      optional: "finished",
      parent: "finished",
      child: "open",
      emptied: "not-ready",
      early: "not-ready",
      "look-alike": "finished",
    },
    "Always this.",
  ],
  "Backlog.md": [
    {
      ...BACKLOG,
      ...backlogTask(1, "status: shipped\nassignee: @sam"),
      ...backlogTask(2, "status: To Do", "completed"),
      ...backlogTask(3, "status: Doing\ntype: bug\nassignee: [@sam, @kim]\ndependencies: [task-1, TASK-02]"),
      ...backlogTask(4, "status: To Do\ndependencies:\n  - shop-1"),
      ...backlogTask(5, "status: To Do", "archive/tasks"),
      ...backlogTask(6, "status: Draft", "drafts"),
      ...backlogTask(7, "status: To Do\ndependencies: [task-8]"),
      ...backlogTask(8, "status: To Do\ndependencies: [task-7]"),
      ...backlogTask(9, "status: Shipped\nlabels: [never closed"),
      ...backlogTask(10, "status: ✅ Done"),
      "backlog/tasks/task-2-findings.md": "# What we found\n",
      "backlog/tasks/readme.md": "Tasks go here.",
      "backlog/decisions/decision-1 - Store.md": "We chose SQLite.",
    },
    {
      "TASK-1": "finished",
      "TASK-2": "finished",
      "TASK-3": "open",
      "TASK-4": "blocked",
      "TASK-6": "not-ready",
      "TASK-7": "blocked",
      "TASK-8": "blocked",
      "TASK-9": "finished",
      "TASK-10": "finished",
      "TASK-2-FINDINGS": "not-ready",
    },
    "We chose SQLite.",
  ],
  "BMAD 4": [
    {
      ".bmad-core/core-config.yaml":
        "devStoryLocation: docs/work\ndevLoadAlwaysFiles:\n  - docs/standards.md\n  - docs/gone.md\n",
      "docs/standards.md": "No globals.",
      "docs/work/1.1.story.md": story("1.1", "## Status: Done"),
      "docs/work/1.2.story.md": story("1.2", "## Status\n\n✅ **Ready for Review**"),
      "docs/work/1.3.story.md": story("1.3", "## Status\nApproved"),
      "docs/work/1.4.story.md": story("1.4", "## Status\n<!-- Draft or Approved -->\nInProgress"),
      "docs/work/2.1.story.md": story("2.1", "**Status:** Draft"),
      "docs/work/3.1.story.md": story("3.1", "| Field | Value |\n| --- | --- |\n| **Status** | Approved |"),
      "docs/work/3.2.story.md": story("3.2", "## Story Information\n\n- **Story Status**: Ready to Review"),
      "docs/work/3.3.story.md": story("3.3", "## Status\n\n| Epic | 3 |\n| --- | --- |\n| Status | Done |"),
      "docs/work/3.4.story.md": story("3.4", "Status: Ready for Dev (review passed)"),
      "docs/work/1.3-readiness.md": "# Story 1.3: Readiness Report\n\n**Status:** Ready\n",
      "docs/work/1.1-completion-summary.md": "# Summary of 1.1\n\n**Status:** Ready\n",
    },
    {
      "1.1.story": "finished",
      "1.2.story": "finished",
      "1.3.story": "open",
      "1.4.story": "open",
      "2.1.story": "not-ready",
      "3.1.story": "open",
      "3.2.story": "finished",
      "3.3.story": "finished",
      "3.4.story": "open",
    },
    "No globals.",
  ],
  "BMAD 6": [
    {
      ...BMAD_6,
      [`${STORIES}/sprint-status.yaml`]:
        "development_status:\n  epic-1: in-progress\n  1-1-a: done # merged\n  1-2-b: ready-for-dev\n  1-3-c: ready-for-dev\n  1-4-d: backlog\n  2-1-long-name: done\n  2-2-e: done\n  2-3-retrospective: ready-for-dev\n",
      [`${STORIES}/2-1-short.md`]: story("2.1", "Status: ready-for-dev"),
      [`${STORIES}/spec-2-2-e.md`]: "---\nstatus: in-progress\n---\nText",
      [`${STORIES}/spec-2-2-fixes.md`]: "---\nstatus: ready-for-dev\n---\n# Mend the report",
      [`${STORIES}/2-3-retrospective.md`]: story("2.3", "Status: ready-for-dev"),
      [`${STORIES}/1-1-old-copy.md`]: story("1.1", "Status: ready-for-dev"),
      [`${STORIES}/1-1-a-review.md`]: "# Code Review: Story 1.1\n\nStatus: approved\n\n## Tasks checked\n",
      [`${STORIES}/1-1-a.md`]: story("1.1", "Status: ready-for-dev"),
      [`${STORIES}/1-2-b.md`]: story("1.2", "Status: review"),
      [`${STORIES}/stories/1-3-c.md`]: `---\nagent: dev\n---\n${story("1.3", "Status: drafted")}`,
      [`${STORIES}/epic-1-retro-2026-01-09.md`]: "# Retrospective\n\nStatus: open\n\n## Tasks\n- [ ] Improve",
      [`${STORIES}/spec-dark-mode.md`]:
        "---\ntitle: 'Dark mode'\ntype: 'feature'\nstatus: 'draft' # or done\n---\nText",
      "_bmad-output/planning-artifacts/prd.md": "The product",
      "_bmad-output/project-context.md": "Use pnpm.",
    },
    {
      "1-1-a": "finished",
      "1-2-b": "finished",
      "1-3-c": "open",
      "spec-dark-mode": "not-ready",
      "2-1-short": "finished",
      "spec-2-2-e": "finished",
      "spec-2-2-fixes": "open",
      "2-3-retrospective": "open",
      "1-1-old-copy": "not-ready",
    },
    "Use pnpm.",
  ],
  "Task Master": [
    {
      ...tasksJson(
        [
          ...["done", "review", "cancelled", "deferred", "blocked"].map((status, index) =>
            masterTask(index + 1, status),
          ),
          masterTask("6", "pending", { dependencies: [1, "3.2"] }),
          masterTask(7, "in-progress", { dependencies: [99] }),
          masterTask(8, "pending", { title: null }),
          masterTask(9, "done", { subtasks: ["by hand"] }),
          masterTask(10, "pending", { details: ["One", "Two"], acceptanceCriteria: ["It is fast"], dependencies: [9] }),
        ],
        { other: { tasks: [masterTask(1, "pending")] } },
      ),
      ".taskmaster/tasks/task_001.md": "A generated copy",
      ".taskmaster/docs/prd.txt": "The product.",
    },
    {
      "task-1": "finished",
      "task-2": "finished",
      "task-3": "finished",
      "task-4": "not-ready",
      "task-5": "not-ready",
      "task-6": "open",
      "task-7": "blocked",
      "task-8": "unreadable",
      "task-9": "finished",
      "task-10": "open",
    },
    "The product.",
  ],
  Superpowers: [
    {
      "docs/superpowers/plans/2026-01-09-carts.md": `# Saved Carts Implementation Plan\n\n${boxes("  ")}`,
      "docs/superpowers/plans/2026-01-02-old.md": boxes("xx"),
      "docs/superpowers/specs/2026-01-09-carts-design.md": "A design",
    },
    { "2026-01-09-carts": "open", "2026-01-02-old": "finished" },
    "",
  ],
};

describe.each(Object.entries(PROJECTS))("%s", (tool, [files, states, context]) => {
  test("is found, with what is open, finished and not ready", () => {
    const found = load(files);
    expect([found.tools, statesOf(found)]).toEqual([[tool.replace(/ \d$/, "")], states]);
    expect(found.context).toContain(context);
    expect(found.context).not.toContain("NOT FOR THE AGENT");
  });

  test("reads the same from the files that the Action checks out, saved on Windows", () => {
    const wanted = Object.entries(files).filter(([path]) => mayBeRead("specs")(path));
    const saved = Object.fromEntries(wanted.map(([path, text]) => [path, `\ufeff${text.replaceAll("\n", "\r\n")}`]));
    const essence = ({ specs, context }) => [specs.map((spec) => [spec.id, spec.hash, stateOf(spec)]), context];
    expect(essence(load(saved))).toEqual(essence(load(files)));
  });
});

test("dependencies become needs, also where `specs` names only a part", () => {
  const [backlog] = PROJECTS["Backlog.md"];
  expect(needsOf(load(backlog), "TASK-3")).toEqual(["TASK-1", "TASK-2"]);
  expect(statesOf(load(backlog, "backlog/tasks/task-[37]*"))).toEqual({ "TASK-3": "open", "TASK-7": "blocked" });
  expect(needsOf(load(PROJECTS["Task Master"][0]), "task-6")).toEqual(["task-1", "task-3"]);
});

test("Task Master's current tag is read, and the others are pointed out", () => {
  const [files] = PROJECTS["Task Master"];
  expect(load(files).warnings.join()).toContain("open tasks of other");
  expect(statesOf(load({ ...files, ".taskmaster/state.json": '{"currentTag": "other"}' }))).toEqual({
    "other-1": "open",
  });
  expect(load(files).specs.find(({ id }) => id === "task-10").text).toContain("One\nTwo\n\nDone when: It is fast");
  expect(statesOf(load({ [TASKS_JSON]: "{ not JSON" }))).toEqual({ tasks: "unreadable" });
  expect(attempt({ "tasks/tasks.json": '{"tasks": [{"label": "build"}]}' }).error).toMatch(/no specs at specs/);
});

test("a tool is found only where `specs` is unset and there is no specs/", () => {
  const files = { ...kiroSpec("a", boxes(" ")), ...change("a", boxes(" ")), ...change("b", boxes(" ")) };
  expect(Object.keys(statesOf(load(files)))).toEqual(["openspec-changes-a", "b", "kiro-specs-a"]);
  expect(Object.keys(statesOf(load({ ...files, "Specs/c.md": "x" })))).toEqual(["c"]);
  expect(load({ ...files, "specs/.gitkeep": "" }).warnings.join()).toContain('set "specs" to .kiro/specs');
  expect(load({ ...files, ...feature("001-old", "x") }).warnings.join()).toContain("specs holds no open spec");
  expect(attempt(files, "specs").error).toContain("OpenSpec keeps its specs in openspec/changes");
  expect(attempt({ ".kiro/steering/tech.md": "x" }).error).toMatch(/no specs at specs/);
});

test.each([
  [["openspec"], { built: "finished", fenced: "open", "no-tasks": "not-ready", "own-schema": "finished" }],
  [["openspec/changes/built", "openspec\\changes\\fenced"], { built: "finished", fenced: "open" }],
  [["openspec/changes/f*"], { fenced: "open" }],
  [["openspec/changes/IMPLEMENTATION_ORDER.md"], { IMPLEMENTATION_ORDER: "open" }],
  [["apps/shop/.kiro/specs"], { early: "not-ready" }],
])("`specs` may be %j", (setting, states) => {
  const files = { ...PROJECTS.OpenSpec[0], "apps/shop/.kiro/specs/early/requirements.md": "x" };
  expect(statesOf(load(files, ...setting))).toEqual(states);
});

test("a document beside Spec Kit's features runs where `specs` names it", () => {
  const [files] = PROJECTS["Spec Kit"];
  expect(statesOf(load(files, "specs/api", "specs/overview.md"))).toEqual({ routes: "open", overview: "open" });
});

test("without a tool, a folder needs no tasks, and notes are no specs", () => {
  const names = [
    "TEMPLATE",
    "AGENTS",
    "CLAUDE",
    "done/old",
    "implemented/older",
    "SPEC_TEMPLATE",
    "000-template/spec",
    "templates/feature",
    "mail/templates/spec",
    "003-c/plan",
    "003-c/tasks",
    "roadmap",
    "epic-1-retro-2026-01-09",
    "retrospective",
    "email-template",
    "done-button",
    "retro-theme",
    "gemini",
  ];
  const files = {
    ...Object.fromEntries(names.map((name) => [`specs/${name}.md`, "x"])),
    ...feature("001-a"),
    ...feature("002-b", "x"),
  };
  expect(statesOf(load(files))).toEqual({
    "001-a": "open",
    "002-b": "finished",
    "003-c": "open",
    templates: "open",
    feature: "not-ready",
    roadmap: "not-ready",
    "done-button": "open",
    "email-template": "open",
    "retro-theme": "open",
    gemini: "open",
  });
});

test("among single files, a roadmap is a spec, and a status decides nothing", () => {
  const found = load({
    "specs/a.md": "---\nstatus: done\n---\nx",
    "specs/b.md": "# B\n\n**Status:** Implemented\n",
    "specs/roadmap.md": "# Show a roadmap\n\nStatus: draft\n",
  });
  expect(statesOf(found)).toEqual({ a: "open", b: "open", roadmap: "open" });
  expect(warnOfFinishedLooks(found.specs.map((spec) => ({ spec, reason: "new" })))).toEqual([
    expect.stringMatching(/^The status says finished in a(,| and) b\./),
  ]);
});

test.each([
  ["<!-- note -->\n---\nskip: true\n---\nx", 1],
  ["# A\n\n---\nowner: sam\nskip: true\n---\nx", 1],
  ["\u200b---\nskip: true\n---\nx", 1],
  ["—\nskip: true\n—\nx", 1],
  ["  ---\n  skip: true\n  ---\n  x", 1],
  ["+++\nskip = true\n+++\nx", 1],
  ["# A\n\n```\n---\nskip: true\n---\n```", 0],
])("front matter that is read as text is pointed out: %j", (text, count) => {
  expect(load({ "specs/a.md": text }).warnings).toEqual(
    Array(count).fill(expect.stringContaining('"skip" is ignored')),
  );
});

test("a story's status may lie below its key in sprint-status.yaml", () => {
  const path = `${STORIES}/sprint-status.yaml`;
  const sprint = (status) =>
    `development_status:\n  epic-1:\n    1-1-a:\n      owner: sam\n      status: done\n    1-2-b:\n      owner: kim\n    1-3-c:\n      status: ${status}\n`;
  const stories = ["1-1-a", "1-2-b", "1-3-c"].map((id) => [`${STORIES}/${id}.md`, story("1.1", "Status: approved")]);
  const found = load({ ...BMAD_6, ...Object.fromEntries(stories), [path]: sprint("backlog") });
  expect(statesOf(found)).toEqual({ "1-1-a": "finished", "1-2-b": "open", "1-3-c": "not-ready" });
  expect(found.specs[2].progress.keep(path, sprint("backlog"), sprint("review"))).toBe(sprint("review"));
});

test("code beside a spec.md is no part of it", () => {
  const { specs, covers } = load({ "src/cart/spec.md": "x", "src/cart/index.js": "y" }, "src/*/spec.md");
  expect([specs[0].text, covers("src/cart/index.js"), covers("src/cart/spec.md")]).toEqual([
    "<!-- spec.md -->\nx",
    false,
    true,
  ]);
});

test.each([
  ["auth.md", ["auth"]],
  ["./specs/Auth.md", ["auth"]],
  ["001", ["001-cart"]],
  ["1 auth", ["001-cart", "auth"]],
  ["old", []],
  ["2", /could be specs\/002-a.md, specs\/002-b.md/],
])("`needs: %s`", (typed, meant) => {
  const others = ["auth", "001-cart", "002-a", "002-b", "done/old"].map((name) => [`specs/${name}.md`, "x"]);
  const { value, error } = attempt({ ...Object.fromEntries(others), "specs/z.md": `---\nneeds: ${typed}\n---\nx` });
  if (meant instanceof RegExp) expect(error).toMatch(meant);
  else expect(needsOf(value, "z")).toEqual(meant);
});

test.each([
  [feature("007-carts", " ")],
  [feature("007-saved-carts", " ", "[FEATURE NAME]")],
  ...["Spec 007 — Saved carts", "📋 Feature: Saved carts", "Especificação da Funcionalidade: Saved carts"].map(
    (title) => [{ "specs/007-carts/spec.md": `# ${title}\n` }],
  ),
  [kiroSpec("saved-carts", boxes(" "))],
  [kiroSpec("carts", boxes(" "), { plan: "Implementation Plan: Saved carts" })],
  [{ ".kiro/specs/saved-carts/requirements.md": "# 需求文档\n" }],
  [{ ".kiro/specs/carts/requirements.md": "# Saved carts - Requirements\n" }],
  [{ ".kiro/specs/saved-carts/requirements.md": "# Documento de Requisitos\n" }],
  [{ ".kiro/specs/carts/requirements.md": "# Saved carts Requirements\n" }],
  [kiroSpec("01-saved-carts", boxes(" "))],
  [{ "specs/013-carts/spec.md": "# 013 — Saved carts\n" }],
  [{ "specs/a.md": "# Feature Specification: Saved carts" }],
  [change("saved-carts", boxes(" "))],
  [{ ...change("saved-carts", boxes(" "), ""), "openspec/changes/saved-carts/design.md": "# Design: Other" }],
  [change("carts", boxes(" "), "# Change: Saved carts\n")],
  [{ ...BMAD_6, [`${STORIES}/2-3-carts.md`]: story("2.3", "Status: ready-for-dev") }],
  [{ "specs/a.md": "---\ntitle: >-\n  Saved\n  carts\n---\n# Other" }],
  [{ "specs/a.md": "# Saved carts Implementation Plan" }],
])('title %# is "Saved carts"', async (files) => {
  expect((await withTitle(load(files).specs[0])).title).toBe("Saved carts");
});

test.each([
  ["specs/password-requirements/spec.md", "Password Requirements"],
  ["specs/a.md", "404: a page of our own"],
])("the title of %s stays %j", async (path, title) => {
  expect((await withTitle(load({ [path]: `# ${title}\n` }).specs[0])).title).toBe(title);
});

describe("what counts as an edit", () => {
  const kit = { ...SPEC_KIT, ...feature("a", "  "), "specs/a/contracts/api.yaml": "paths: {}\n" };
  const kiro = {
    ...kiroSpec("a", boxes("  ")),
    ".kiro/specs/a/tasks.meta.json": "{}",
    ".kiro/specs/a/spec.json": "{}",
  };
  const task = { ...BACKLOG, ...backlogTask(1, "status: To Do") };
  const bmad = { ...BMAD_6, [`${STORIES}/1-1-a.md`]: story("1.1", "Status: ready-for-dev") };
  const quick = { ...BMAD_6, [`${STORIES}/spec-a.md`]: `---\nstatus: ready-for-dev\n---\n${boxes(" ")}` };
  const tabled = { ...BMAD_6, [`${STORIES}/1-1-a.md`]: story("1.1", "## Metadata\n\n| Status | Approved |") };
  const master = tasksJson([masterTask(1, "pending", { details: "So.", subtasks: [masterTask(1, "pending")] })]);
  const plain = { "specs/a.md": `# A\n\n${boxes("  ")}\n## Reply\n\nStatus: done\n\n\`\`\`\n- [ ] shown\n\`\`\`\n` };
  const notes =
    "\n## Implementation Notes\n\n<!-- SECTION:NOTES:BEGIN -->\n## Found\n- [ ] odd\n<!-- SECTION:NOTES:END -->\n";

  test.each([
    ["a tick", false, kit, "tasks.md", "[ ]", "[X]"],
    ["a status", false, kit, "spec.md", "Draft", "Implemented"],
    ["notes below the tasks", false, kit, "tasks.md", /$/, "\n---\n\n## Implementation Notes\n\nIt went well.\n"],
    ["the constitution", false, kit, "constitution.md", "first", "last"],
    ["a new task", true, kit, "tasks.md", /$/, "- [x] T003 More\n"],
    ["a new task among notes", true, kit, "tasks.md", /$/, "\n## Implementation Notes\n- [ ] T003 More\n"],
    ["a contract", true, kit, "api.yaml", "{}", "{a: 1}"],
    ["a begun task and a blank line", false, kiro, "tasks.md", "- [ ] 2", "\n- [-] 2"],
    ["bookkeeping", false, kiro, "tasks.meta.json", "{}", "[]"],
    ["a look-alike's bookkeeping", false, kiro, "spec.json", "{}", "[]"],
    ["notes with headings", false, task, "Work.md", /$/, notes],
    ["a task's title", true, task, "Work.md", "Work 1", "Other"],
    ["a criterion", true, task, "Work.md", "It works", "It is fast"],
    [
      "a story's record",
      false,
      bmad,
      "1-1-a.md",
      /Status: .*([\s\S]*)/,
      "Status: review$1\n- a.js\n\n## Change Log\n\n- Built\n",
    ],
    ["a developer's notes", false, quick, "spec-a.md", /$/, "\n## Implementation Notes\n\n- Easy\n"],
    ["a status in a table", false, tabled, "1-1-a.md", "Approved", "Done"],
    ["a story's guidance", true, bmad, "1-1-a.md", "the store", "a file"],
    [
      "a status and an id's type",
      false,
      master,
      "tasks.json",
      /"pending"|"id": 1/g,
      (old) => (old.includes("id") ? '"id": "1"' : '"done"'),
    ],
    [
      "an added note",
      false,
      master,
      "tasks.json",
      "So.",
      "So.\\n<info added on 2026-01-09>\\nHm\\n</info added on 2026-01-09>",
    ],
    ["a task's details", true, master, "tasks.json", "So.", "Not so."],
    ["a tick in a plain spec", false, plain, "a.md", "[ ]", "[x]"],
    ["a status added to one", false, plain, "a.md", "# A\n\n", "# A\n\nStatus: done\n\n"],
    ["a status that it asks for", true, plain, "a.md", "done", "pending"],
    ["a box in its example", true, plain, "a.md", "[ ] shown", "[x] shown"],
  ])("%s: %s", (_, isEdit, files, name, from, to) => {
    const path = Object.keys(files).find((each) => each.endsWith(name));
    const edited = { ...files, [path]: files[path].replace(from, to) };
    expect(edited[path]).not.toBe(files[path]);
    expect(load(edited).specs[0].hash !== load(files).specs[0].hash).toBe(isEdit);
  });
});
