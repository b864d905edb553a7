// Folders as each tool lays them out. `marks` is one character a task: "x " is one ticked and one open.

export const boxes = (marks, label = (n) => `${n}. Step ${n}`) =>
  [...marks].map((mark, index) => `- [${mark}] ${label(index + 1)}\n`).join("");

export const SPEC_KIT = { ".specify/memory/constitution.md": "# Constitution\n\nTests come first.\n" };
export const feature = (name, marks, title = "Saved carts") => ({
  [`specs/${name}/spec.md`]: `# Feature Specification: ${title}\n\n**Status**: Draft\n\n## Requirements\n\nA cart of ${name} is kept.\n`,
  [`specs/${name}/checklists/requirements.md`]: `# Checklist\n\n${boxes("x ")}`,
  ...(marks !== undefined && {
    [`specs/${name}/tasks.md`]: `# Tasks: ${title}\n\n- [P] Can run in parallel\n\n## Phase 1\n\n${boxes(marks, (n) => `T00${n} Step ${n}`)}`,
  }),
});

export const change = (name, tasks, heading = "# Proposal\n\n") => ({
  [`openspec/changes/${name}/proposal.md`]: `${heading}## Why\n\nPeople want ${name}.\n`,
  ...(tasks !== undefined && { [`openspec/changes/${name}/tasks.md`]: `## 1. Work\n\n${tasks}` }),
});

export const kiroSpec = (name, tasks, { lead = "requirements", plan = "Implementation Plan" } = {}) => ({
  [`.kiro/specs/${name}/${lead}.md`]: `# ${lead === "bugfix" ? "Bugfix " : ""}Requirements Document\n\nAbout ${name}.\n`,
  [`.kiro/specs/${name}/design.md`]: "# Design Document\n\nSimple.\n",
  ...(tasks !== undefined && { [`.kiro/specs/${name}/tasks.md`]: `# ${plan}\n\n${tasks}` }),
});

export const BACKLOG = { "backlog/config.yml": 'project_name: "shop"\nstatuses: ["To Do", "Doing", "Shipped"]\n' };
export const backlogTask = (number, front, place = "tasks") => ({
  [`backlog/${place}/task-${number} - Work.md`]: `---\nid: TASK-${number}\ntitle: Work ${number}\n${front}\n---\n\n## Acceptance Criteria\n<!-- AC:BEGIN -->\n- [ ] #1 It works\n<!-- AC:END -->\n`,
});

export const BMAD_6 = {
  "_bmad/bmm/config.yaml": 'implementation_artifacts: "{project-root}/_bmad-output/implementation-artifacts"\n',
};
export const STORIES = "_bmad-output/implementation-artifacts";
export const story = (number, status) =>
  `# Story ${number}: Saved carts\n\n${status}\n\n## Tasks / Subtasks\n\n${boxes("  ")}\n## Dev Notes\n\nUse the store.\n\n## Dev Agent Record\n\n### File List\n`;

export const TASKS_JSON = ".taskmaster/tasks/tasks.json";
export const masterTask = (id, status, more = {}) => ({
  id,
  title: `Work ${id}`,
  description: `Do ${id}.`,
  status,
  dependencies: [],
  ...more,
});
export const tasksJson = (tasks, others = {}) => ({
  [TASKS_JSON]: `${JSON.stringify({ master: { tasks, metadata: {} }, ...others }, null, 2)}\n`,
});
