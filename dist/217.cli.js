export const id = 217;
export const ids = [217];
export const modules = {

/***/ 4599:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  cleanup: () => (/* binding */ cleanup)
});

// EXTERNAL MODULE: external "node:path"
var external_node_path_ = __webpack_require__(6760);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/engine/exclusive.ts
var exclusive = __webpack_require__(4514);
// EXTERNAL MODULE: ./src/engine/lease.ts
var lease = __webpack_require__(9440);
// EXTERNAL MODULE: ./src/engine/lock.ts
var lock = __webpack_require__(5947);
// EXTERNAL MODULE: ./src/engine/recover.ts
var recover = __webpack_require__(34);
// EXTERNAL MODULE: ./src/git/refs.ts
var refs = __webpack_require__(8568);
// EXTERNAL MODULE: ./src/git/trees.ts
var trees = __webpack_require__(6185);
// EXTERNAL MODULE: ./src/engine/plan.ts + 2 modules
var plan = __webpack_require__(8919);
// EXTERNAL MODULE: ./src/engine/work.ts
var work = __webpack_require__(7153);
;// CONCATENATED MODULE: ./src/engine/stale.ts




/**
 * The workstream branches in the repository. A name proves nothing: a branch is Arial's if it has a checkpoint,
 * or if it is among `planned`, the branches of the last run, which a crash can leave without one.
 */
async function findLeftBranches(git, planned, plannedTarget) {
    const found = [];
    for (const branch of await (0,plan/* listArialBranches */._W)(git)) {
        const saved = await (0,work/* findCheckpoint */.G2)(git, branch.commit);
        const isOwn = saved && work/* WORKSTREAM_BRANCH */.Tx.test(branch.name);
        if (!isOwn && !planned.includes(branch.name))
            continue;
        const target = saved?.checkpoint.target ?? plannedTarget;
        const tip = target && (await (0,refs/* findBranch */.E0)(git, target))?.commit;
        const isEmpty = saved && (await (0,trees/* diffTrees */.j_)(git, saved.base, branch.commit)).length === 0;
        const isMerged = tip &&
            ((await (0,refs/* isAncestor */.QX)(git, branch.commit, tip)) ||
                (saved?.commit === branch.commit && (await (0,plan/* hasLanded */.hb)(git, saved, tip))));
        found.push({ ...branch, holdsWork: !isEmpty && !isMerged });
    }
    return found;
}

// EXTERNAL MODULE: ./src/engine/store.ts
var store = __webpack_require__(1031);
// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
;// CONCATENATED MODULE: ./src/commands/cleanup.ts











const cleanup = {
    define: (program) => program
        .command("cleanup")
        .description("remove Arial's stale worktrees and branches")
        .option("--dry-run", "only say what would be removed")
        .option("--force", "also remove branches with work that is not merged"),
    run: (io, flags) => (0,commands_open/* inRepository */.y)(io, async (repo) => {
        const worktrees = (0,recover/* leftWorktrees */.g)(repo);
        if (!flags.dryRun)
            return (0,exclusive/* exclusively */.G)(repo, (rescues) => removeBranches(io, flags, repo, worktrees, rescues));
        if ((0,lock/* activeRunId */.hu)(repo))
            return (0,result/* fail */.fJ)("Another run is active in this repository. Clean up after it has ended.");
        const leases = worktrees.flatMap((path) => (0,lease/* readLease */.zR)(repo, path) ?? []);
        const rescues = leases.map(({ checkpoint, branch }) => `Would rescue the work on ${checkpoint.id} to ${branch}.`);
        return removeBranches(io, flags, repo, worktrees, rescues, leases.map(({ branch }) => branch));
    }),
};
async function removeBranches(io, { dryRun, force }, repo, worktrees, rescues, unsaved = []) {
    const stored = (0,store/* readState */.un)(repo.root);
    if (!stored.ok)
        return stored;
    const last = typeof stored.value === "object" ? stored.value : undefined;
    const verb = dryRun ? "Would remove" : "Removed";
    const lines = [...rescues, ...worktrees.map((path) => `${verb} the worktree ${(0,external_node_path_.relative)(repo.root, path)}.`)];
    const planned = last?.workstreams.map(({ branch }) => branch) ?? [];
    for (const { name, commit, checkout, holdsWork } of await findLeftBranches(repo.git, planned, last?.targetBranch)) {
        const isUnmerged = holdsWork || unsaved.includes(name);
        if (checkout && !worktrees.includes(checkout))
            lines.push(`Kept ${name}: it is checked out in ${checkout}.`);
        else if (isUnmerged && !force)
            lines.push(`Kept ${name}: its work is not merged. Run its spec again to continue it, or remove it with --force.`);
        else {
            if (!dryRun)
                await (0,refs/* deleteBranch */.SN)(repo.git, name);
            lines.push(`${verb} the branch ${name} (at ${commit.slice(0, 7)}).`);
        }
    }
    (0,commands_io/* print */.yy)(io.stdout, lines.join("\n") || "Nothing to clean up.");
    return (0,result.ok)(commands_io/* EXIT */.dc.done);
}


/***/ }),

/***/ 5785:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  init: () => (/* binding */ init)
});

// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(3024);
// EXTERNAL MODULE: external "node:path"
var external_node_path_ = __webpack_require__(6760);
// EXTERNAL MODULE: ./node_modules/commander/esm.mjs
var esm = __webpack_require__(8179);
// EXTERNAL MODULE: ./src/common/files.ts
var common_files = __webpack_require__(8994);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/engine/project.ts
var project = __webpack_require__(759);
// EXTERNAL MODULE: ./src/git/refs.ts
var refs = __webpack_require__(8568);
// EXTERNAL MODULE: ./src/settings/load.ts + 1 modules
var load = __webpack_require__(1406);
// EXTERNAL MODULE: ./src/specs/load.ts
var specs_load = __webpack_require__(7798);
// EXTERNAL MODULE: ./src/specs/receipts.ts
var specs_receipts = __webpack_require__(391);
// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
// EXTERNAL MODULE: ./node_modules/picomatch/index.js
var picomatch = __webpack_require__(4006);
var picomatch_default = /*#__PURE__*/__webpack_require__.n(picomatch);
// EXTERNAL MODULE: ./src/agents/registry.ts + 10 modules
var registry = __webpack_require__(842);
// EXTERNAL MODULE: ./src/settings/values.ts
var values = __webpack_require__(535);
// EXTERNAL MODULE: ./src/specs/discover.ts
var discover = __webpack_require__(4293);
;// CONCATENATED MODULE: ./src/commands/workflow.ts




const WORKFLOW_FILE = ".github/workflows/arial.yml";
/** A matrix has at most 256 jobs. */
const runnersSchema = (0,values/* wholeNumber */.rD)(1, 256);
const KEY_INPUTS = {
    claude: "anthropic-api-key",
    opencode: "anthropic-api-key",
    codex: "openai-api-key",
    gemini: "gemini-api-key",
};
const quoted = (text) => (/^[a-z][\w/.*-]*$/i.test(text) ? text : JSON.stringify(text));
function head({ specs, branch }, base) {
    const { base: folder, isGlob } = picomatch_default().scan(specs.replace(/\/+$/, ""));
    const paths = !isGlob && (0,discover/* isMarkdown */.sl)(folder) ? folder : `${folder}/**`.replace(/^\.?\//, "");
    const target = branch ? `'${branch.replaceAll("'", "''")}'` : "format('arial/pr/{0}', github.ref_name)";
    return `name: Arial

on:
  push:
    branches: [${quoted(base)}]
    paths: [${quoted(paths)}]
  pull_request:
    types: [labeled]
  pull_request_review:
    types: [submitted]
  workflow_dispatch:
    inputs:
      specs:
        description: A folder, a file or a glob of specs. Empty for all.

permissions: {}

# One run at a time for each branch that Arial pushes to. The others wait their turn.
concurrency:
  group: arial-\${{ github.event.pull_request.head.ref || ${target} }}
  queue: max

jobs:
`;
}
const IF_ASKED = `    if: >-
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested')`;
const TOOLS = `      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      # To confine the agents, which Ubuntu's runners do not allow as they come, add this step and "sandbox: on":
      # - run: sudo apt-get install -y bubblewrap && sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
`;
function steps(inputs, tools = TOOLS) {
    return `    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
${tools}      - uses: arial/action@v1
        id: arial
        with:
${inputs.flatMap((input) => (input ? `          ${input}\n` : [])).join("")}`;
}
/** The workflow for one runner, or for up to `runners`, and what it needs of the repository. */
function workflowFor(settings, base, runners) {
    const keyInput = KEY_INPUTS[settings.agent];
    const secret = keyInput?.toUpperCase().replaceAll("-", "_");
    const key = keyInput && `${keyInput}: \${{ secrets.${secret} }}`;
    const specs = "specs: ${{ inputs.specs }}";
    // An input would beat the config file's budget, and a budget needs an agent that reports its cost.
    const budget = !settings["budget-usd"] && registry/* ADAPTERS */.R[settings.agent].capabilities.cost && "budget-usd: 20";
    const alone = `  arial:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: write
      pull-requests: write
${steps([key, specs, budget])}`;
    const many = `  plan:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: read
      pull-requests: write # the label, and the comment if there is nothing to do
    outputs:
      status: \${{ steps.arial.outputs.status }}
      matrix: \${{ steps.arial.outputs.matrix }}
${steps(["mode: plan", `runners: ${runners}`, specs, budget], "")}
  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: \${{ fromJSON(needs.plan.outputs.matrix) }}
${steps(["mode: work", "shard: ${{ matrix.shard }}", key])}
  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: \${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
${steps(["mode: merge", specs, key && `${key} # for conflicts between shards`])}`;
    const allow = 'turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General';
    const advice = `On GitHub, ${secret ? `add the secret ${secret}, and ` : ""}${allow}. Then push a spec to ${base}.`;
    return { text: head(settings, base) + (runners ? many : alone), advice };
}

;// CONCATENATED MODULE: ./src/commands/init.ts














const CONFIG = `# Arial's settings. A flag or an Action input beats this file. "arial run --help" lists them all.

specs: specs

# Readies each worktree, and must pass before anything is merged. Set these first.
# setup: npm ci
# verify: npm test

# agent: claude
# parallel: 8
# budget-usd: 20
`;
const EXAMPLE = `---
# All of this is optional.
# needs: [another-spec]
# type: fix
---

# Add a health check

A file whose name starts with \`_\` is not run. Copy this one to \`health-check.md\`, and describe one unit of work:
what a colleague would need, who cannot ask you anything.

Add \`GET /health\`, which answers 200 with \`{"status":"ok"}\` and needs no sign-in.

## Done when

- A test covers the route.
- The README lists it.
`;
const init = {
    define: (program) => program
        .command("init")
        .description("write a config file and a sample spec; never overwrites")
        .option("--workflow", `also write ${WORKFLOW_FILE}, for pushes, the label, reviews and manual runs`)
        .addOption(new esm/* Option */.c$("--runners <n>", "spread the workflow over up to this many runners").implies({ workflow: true })),
    run: (io, flags) => (0,commands_open/* inRepository */.y)(io, async (repo) => {
        const runners = runnersSchema.optional().safeParse(flags.runners);
        if (!runners.success)
            return (0,result/* fail */.fJ)(`--runners is "${flags.runners}". It must be ${runners.error.issues[0]?.message}.`);
        const settings = (0,load/* loadSettings */.M)(repo.root, { given: {}, nameOf: String });
        if (!settings.ok)
            return settings;
        const { specs } = settings.value;
        const isFolder = !/[*?[{]|\.(md|markdown)$/i.test(specs) && (0,common_files/* pathWithin */.RY)(repo.root, (0,external_node_path_.join)(repo.root, specs)) !== undefined;
        const files = [[load/* CONFIG_FILE */.g, CONFIG]];
        if (isFolder)
            files.push([external_node_path_.posix.join(specs, "_example.md"), EXAMPLE]);
        const workflow = flags.workflow
            ? workflowFor(settings.value, await defaultBranch(repo), runners.data)
            : undefined;
        if (workflow)
            files.push([WORKFLOW_FILE, workflow.text]);
        (0,project/* createArialFolder */.KQ)(repo.root);
        for (const [path, content] of files)
            (0,commands_io/* print */.yy)(io.stdout, create(repo.root, path, content));
        (0,commands_io/* print */.yy)(io.stdout, `\n${await nextStep(repo, specs)}`);
        if (workflow)
            (0,commands_io/* print */.yy)(io.stdout, `\n${workflow.advice}`);
        return (0,result.ok)(commands_io/* EXIT */.dc.done);
    }),
};
function create(root, path, content) {
    if ((0,external_node_fs_.lstatSync)((0,external_node_path_.join)(root, path), { throwIfNoEntry: false }))
        return `Kept ${path}, which is already there.`;
    (0,external_node_fs_.mkdirSync)((0,external_node_path_.dirname)((0,external_node_path_.join)(root, path)), { recursive: true });
    (0,external_node_fs_.writeFileSync)((0,external_node_path_.join)(root, path), content);
    return `Wrote ${path}.`;
}
async function defaultBranch({ git }) {
    const read = async (ref) => (await git.attempt(["symbolic-ref", "--quiet", ref])).stdout.toString().trim();
    const ref = (await read("refs/remotes/origin/HEAD")) || (await read("HEAD"));
    return ref.replace(/^refs\/(heads|remotes\/origin)\//, "") || "main";
}
/** Specs that were there before Arial may be implemented already, and nobody should pay for that twice. */
async function nextStep({ root, git }, source) {
    const specs = (0,specs_load/* loadSpecs */.B)(root, source);
    if (!specs.ok)
        return specs.error;
    const head = await (0,refs/* resolveCommit */.WL)(git, "HEAD");
    const receipts = head ? await (0,specs_receipts/* readReceipts */.gh)(git, head) : (0,result.ok)([]);
    if (!receipts.ok)
        return receipts.error;
    const matched = (0,specs_receipts/* matchReceipts */.ZJ)(specs.value, receipts.value);
    const waiting = specs.value.specs
        .filter((spec) => !spec.skip && matched.get(spec)?.hash !== spec.hash)
        .map(({ id }) => id);
    if (waiting.length > 0) {
        return (`${source} holds ${(0,common_text/* plural */.LS)(waiting.length, "spec")} that "arial run" would implement: ${(0,common_text/* listOf */.c3)(waiting)}.\n` +
            'Adopt those that are implemented already with "arial plan --mark-done" (all) or "--mark-done --only <id>".');
    }
    const elsewhere = ["openspec/changes", ".kiro/specs"].find((folder) => folder !== source && (0,external_node_fs_.existsSync)((0,external_node_path_.join)(root, folder)));
    const hint = elsewhere
        ? `\nTo use the specs in ${elsewhere}, set "specs" to that, and adopt finished ones with "arial plan --mark-done".`
        : "";
    return `Next: set "verify" in ${load/* CONFIG_FILE */.g}, write a spec in ${source}, and try "arial plan".${hint}`;
}


/***/ }),

/***/ 476:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  logs: () => (/* binding */ logs_logs)
});

// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(3024);
// EXTERNAL MODULE: external "node:timers/promises"
var promises_ = __webpack_require__(8500);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/engine/logs.ts
var logs = __webpack_require__(6271);
;// CONCATENATED MODULE: ./src/engine/log-reader.ts


function readFrom(file, offsetIn) {
    if (!(0,external_node_fs_.existsSync)(file))
        return undefined;
    const fd = (0,external_node_fs_.openSync)(file, "r");
    try {
        const { ino, size } = (0,external_node_fs_.fstatSync)(fd);
        const offset = offsetIn(ino);
        const buffer = Buffer.alloc(Math.max(size - offset, 0));
        const bytes = buffer.subarray(0, (0,external_node_fs_.readSync)(fd, buffer, 0, buffer.length, offset));
        return { inode: ino, bytes: bytes.subarray(0, bytes.lastIndexOf("\n") + 1) };
    }
    finally {
        (0,external_node_fs_.closeSync)(fd);
    }
}
/** Each call gives the whole lines that a workstream's log has gained since the last, also when it has rotated. */
function createLogReader(root, id) {
    const file = (0,logs/* logFileOf */.Q)(root, id);
    let offsets = new Map();
    return () => {
        const offsetIn = (inode) => offsets.get(inode) ?? 0;
        const chunks = [`${file}.1`, file].flatMap((name) => readFrom(name, offsetIn) ?? []);
        offsets = new Map(chunks.map(({ inode, bytes }) => [inode, offsetIn(inode) + bytes.length]));
        return Buffer.concat(chunks.map(({ bytes }) => bytes)).toString();
    };
}

// EXTERNAL MODULE: ./src/engine/observe.ts
var observe = __webpack_require__(9622);
// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
;// CONCATENATED MODULE: ./src/commands/logs.ts









const POLL_MS = 200;
const logs_logs = {
    define: (program) => program
        .command("logs")
        .description("show one workstream's output")
        .argument("<id>", "the spec's file name, without the extension")
        .option("-f, --follow", "keep showing it until the workstream ends"),
    run: (io, flags, [given = ""]) => (0,commands_open/* inRepository */.y)(io, async (repo) => {
        const id = given.normalize();
        const ids = (await stateOf(repo))?.workstreams.map((workstream) => workstream.id) ?? [];
        if (!ids.includes(id) && !(0,external_node_fs_.existsSync)((0,logs/* logFileOf */.Q)(repo.root, id))) {
            const advice = ids.length > 0 ? ` The last run had ${(0,common_text/* listOf */.c3)(ids)}.` : ' Start a run with "arial run".';
            return (0,result/* fail */.fJ)(`There is no log for "${id}".${(0,common_text/* didYouMean */.au)(id, ids) || advice}`);
        }
        const read = createLogReader(repo.root, id);
        for (;;) {
            // Asked before reading, so that the last lines are not missed.
            const goesOn = flags.follow === true && isUnderWay(await stateOf(repo), id);
            const text = read();
            if (text)
                (0,commands_io/* print */.yy)(io.stdout, text.slice(0, -1));
            if (!goesOn || !io.stdout.writable)
                break;
            await (0,promises_.setTimeout)(POLL_MS);
        }
        if (!(0,external_node_fs_.existsSync)((0,logs/* logFileOf */.Q)(repo.root, id)))
            (0,commands_io/* print */.yy)(io.stderr, `${id} has not started yet.`);
        return (0,result.ok)(commands_io/* EXIT */.dc.done);
    }),
};
async function stateOf(repo) {
    const observed = await (0,observe/* observeRun */.E)(repo);
    return observed.ok && typeof observed.value === "object" ? observed.value : undefined;
}
const isUnderWay = (state, id) => state?.status === "running" &&
    state.workstreams.some((workstream) => workstream.id === id && !workstream.error && workstream.status !== "done");


/***/ }),

/***/ 4758:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  plan: () => (/* binding */ plan_plan)
});

// EXTERNAL MODULE: ./node_modules/commander/esm.mjs
var esm = __webpack_require__(8179);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/engine/exclusive.ts
var exclusive = __webpack_require__(4514);
// EXTERNAL MODULE: ./src/engine/lock.ts
var lock = __webpack_require__(5947);
// EXTERNAL MODULE: ./src/git/edit-tree.ts
var edit_tree = __webpack_require__(8167);
// EXTERNAL MODULE: ./src/git/trees.ts
var trees = __webpack_require__(6185);
// EXTERNAL MODULE: ./src/specs/receipts.ts
var receipts = __webpack_require__(391);
;// CONCATENATED MODULE: ./src/engine/mark-done.ts





/** Commits the receipts of `jobs` to the target, with no agent. Returns the commit. */
async function markDone({ repo }, jobs, target) {
    const edits = [];
    for (const { spec, receipt } of jobs)
        edits.push(...(await (0,receipts/* receiptEdits */.O_)(repo.git, spec, receipt)));
    const tip = await target.tip();
    const message = `chore: mark ${(0,common_text/* plural */.LS)(jobs.length, "spec")} as done\n\n${jobs.map(({ spec }) => `- ${spec.path}`).join("\n")}`;
    const commit = await (0,trees/* commitForTarget */.OV)(repo, await (0,edit_tree/* editTree */.n)(repo, tip, edits), [tip], message);
    const advance = await target.advance(tip, commit);
    if (advance.kind === "advanced")
        return (0,result.ok)(commit);
    return (0,result/* fail */.fJ)(advance.kind === "refused" ? advance.problem.message : "The target moved meanwhile. Try again.");
}

// EXTERNAL MODULE: ./src/engine/plan.ts + 2 modules
var plan = __webpack_require__(8919);
// EXTERNAL MODULE: ./src/engine/planned-state.ts
var planned_state = __webpack_require__(964);
// EXTERNAL MODULE: ./src/engine/store.ts
var store = __webpack_require__(1031);
// EXTERNAL MODULE: ./src/process/secrets.ts
var secrets = __webpack_require__(8948);
// EXTERNAL MODULE: ./node_modules/zod/v4/classic/schemas.js + 11 modules
var schemas = __webpack_require__(2857);
// EXTERNAL MODULE: ./src/common/files.ts
var files = __webpack_require__(8994);
;// CONCATENATED MODULE: ./src/engine/advice.ts




// What an agent is asked about the specs, and which of its answers can be believed.
const MOST_SPEC_CHARS = 400_000;
const LEAST_CHARS_A_SPEC = 2000;
/** More would not fit in a model's context. */
const MOST_SPECS = MOST_SPEC_CHARS / LEAST_CHARS_A_SPEC;
const sentence = schemas/* string */.YjP()
    .trim()
    .min(1)
    .transform((text) => (0,common_text/* clip */.$Q)((0,common_text/* oneLine */.TN)(text), 1000));
const about = { spec: schemas/* string */.YjP(), advice: sentence };
const suggestion = schemas/* discriminatedUnion */.gMt("kind", [
    schemas/* object */.Ikc({ kind: schemas/* literal */.euz("vague"), ...about }),
    schemas/* object */.Ikc({ kind: schemas/* literal */.euz("broad"), ...about, split: schemas/* array */.YOg(sentence).default([]) }),
    schemas/* object */.Ikc({ kind: schemas/* literal */.euz("overlap"), ...about, other: schemas/* string */.YjP(), files: schemas/* array */.YOg(sentence).default([]) }),
    schemas/* object */.Ikc({ kind: schemas/* literal */.euz("needs"), ...about, other: schemas/* string */.YjP() }),
]);
const FORM = `Answer with one JSON object and nothing else. "spec" and "other" are ids. If all is well, the list is empty.
{"suggestions": [
  {"kind": "vague", "spec": "id", "advice": "what an agent would have to guess, and what to add"},
  {"kind": "broad", "spec": "id", "advice": "why it is too much for one commit", "split": ["a smaller spec", "another"]},
  {"kind": "overlap", "spec": "id", "other": "id", "files": ["path"], "advice": "what both would change, and how to avoid that"},
  {"kind": "needs", "spec": "id", "other": "id", "advice": "why spec can only be done after other"}
]}`;
function suggestPrompt({ context }, specs) {
    const room = Math.floor(MOST_SPEC_CHARS / specs.length);
    const sections = [
        "Review the specs below against the repository that you are in. Read as much of it as you need. Change nothing, and implement nothing. Nobody will answer a question.",
        "Each spec will be given to a coding agent of its own, which cannot ask anything either. The agents work at the same time, except that a spec waits for those that it needs. Point out only what is likely to make that go wrong.",
        context && `Context that all specs share:\n<context>\n${context}\n</context>`,
        ...specs.map(({ id, needs, text }) => `<spec id=${JSON.stringify(id)} needs=${JSON.stringify(needs)}>\n${(0,common_text/* clip */.$Q)(text, room)}\n</spec>`),
        FORM,
    ];
    return `${sections.filter(Boolean).join("\n\n")}\n`;
}
function readAdvice(answer, specs) {
    // Models like to wrap JSON in a fence, or in a sentence.
    const rest = answer.slice(Math.max(answer.search(/\{\s*"suggestions"/), 0));
    const shape = schemas/* object */.Ikc({ suggestions: schemas/* array */.YOg(schemas/* unknown */.L5J()) });
    const items = [...rest.matchAll(/\]\s*\}/g), ...rest.matchAll(/\}(?=[^}]*$)/g)]
        .map((end) => (0,files/* parseJson */.qF)(rest.slice(0, end.index + end[0].length), shape)?.suggestions)
        .find(Boolean);
    if (!items)
        return (0,result/* fail */.fJ)(`it is not the JSON that was asked for (${JSON.stringify((0,common_text/* clip */.$Q)((0,common_text/* oneLine */.TN)(answer), 200))})`);
    const needs = new Map(specs.map((spec) => [spec.id, [...spec.needs]]));
    function waitsFor(id, other) {
        const reached = new Set([id]);
        for (const next of reached)
            for (const need of needs.get(next) ?? [])
                reached.add(need);
        return reached.has(other);
    }
    function holds(item) {
        if (!("other" in item))
            return needs.has(item.spec);
        // Specs that are in order already do not collide, and another `needs` would be idle or make a cycle.
        const { spec, other } = item;
        if (!needs.has(spec) || !needs.has(other) || waitsFor(spec, other) || waitsFor(other, spec))
            return false;
        if (item.kind === "needs")
            needs.get(spec)?.push(other);
        return true;
    }
    const wellFormed = items.flatMap((item) => suggestion.safeParse(item).data ?? []);
    // Each `needs` is judged as if those before it were taken. That must not hide an overlap.
    const suggestions = wellFormed
        .toSorted((a, b) => Number(a.kind === "needs") - Number(b.kind === "needs"))
        .filter(holds);
    if (suggestions.length === 0 && items.length > 0)
        return (0,result/* fail */.fJ)("none of it fits the specs");
    return (0,result.ok)({ suggestions, dropped: items.length - suggestions.length });
}

// EXTERNAL MODULE: ./src/engine/agent-call.ts + 3 modules
var agent_call = __webpack_require__(7414);
// EXTERNAL MODULE: ./src/engine/launch.ts
var launch = __webpack_require__(3983);
// EXTERNAL MODULE: ./src/engine/preflight.ts
var preflight = __webpack_require__(1541);
// EXTERNAL MODULE: ./src/engine/slot.ts
var engine_slot = __webpack_require__(6376);
;// CONCATENATED MODULE: ./src/engine/suggest.ts








/** Readies a review of the planned specs against the commit `tip`, or refuses it. */
async function prepareReview(project, plan, tip) {
    const { settings, specs } = project;
    const agent = { name: settings.agent, model: settings.model };
    const able = (0,preflight/* checkAbilities */.n2)(project, agent);
    if (!able.ok)
        return able;
    const program = (0,preflight/* findProgram */.Kp)(project, agent.name);
    if (!program.ok)
        return program;
    const launcher = await (0,launch/* createLauncher */.R)(project);
    if (!launcher.ok)
        return launcher;
    return (0,result.ok)(async (signal, warn) => {
        let costUsd = null;
        const emit = (event) => {
            if (event.type === "run.warning")
                warn(event.text);
            if (event.type === "agent.ended" && event.costUsd !== undefined)
                costUsd = Number(((costUsd ?? 0) + event.costUsd).toFixed(8));
        };
        const context = {
            ...project,
            // The reviewer has the budget to itself, and there is nobody else to halt.
            plan: { ...plan, jobs: [] },
            halt() { },
            emit,
            scrub: (0,secrets/* createScrub */.E)((0,secrets/* findSecrets */.d)(project.env)),
            launch: launcher.value.launch,
            deadlineAt: settings.deadline ? project.now() + settings.deadline : undefined,
        };
        for (const text of launcher.value.warnings)
            warn(text);
        if (plan.jobs.length > MOST_SPECS)
            warn(`Only the first ${MOST_SPECS} specs are reviewed. Choose others with "only".`);
        const reviewed = plan.jobs.slice(0, MOST_SPECS).map(({ spec }) => spec);
        const { problem, message = "" } = await ask(context, agent, tip, suggestPrompt(specs, reviewed), signal);
        const advice = readAdvice(message, specs.specs);
        if (problem)
            warn([`There is no advice. ${problem.message}`, problem.output].filter(Boolean).join("\n"));
        else if (!advice.ok)
            warn(`The agent's answer is of no use: ${advice.error}. Ask again, or try another model.`);
        else if (advice.value.dropped > 0)
            warn(`Left out: ${(0,common_text/* plural */.LS)(advice.value.dropped, "suggestion")} that did not fit the specs.`);
        return { suggestions: advice.ok ? advice.value.suggestions : null, costUsd };
    });
}
/** Not every agent can be kept from writing, so it gets a worktree that is thrown away. */
async function ask(context, agent, tip, prompt, signal) {
    const slot = (0,engine_slot/* createSlot */.T)(context.repo, "1");
    try {
        const place = { worktree: await slot.checkout(tip) };
        const job = { spec: { id: "suggest" }, agent };
        return await (0,agent_call/* createAgents */.j)(context).call({ job, task: "suggest", prompt, place, signal });
    }
    finally {
        await slot.remove();
    }
}

;// CONCATENATED MODULE: ./src/report/suggestions.ts

function linesOf(item) {
    switch (item.kind) {
        case "vague":
            return [`${item.spec} is vague`, item.advice];
        case "broad":
            return [`${item.spec} is too broad`, item.advice, ...item.split.map((part, index) => `${index + 1}. ${part}`)];
        case "overlap":
            return [
                `${item.spec} and ${item.other} may collide${item.files.length > 0 ? ` in ${(0,common_text/* listOf */.c3)(item.files)}` : ""}`,
                item.advice,
            ];
        case "needs":
            return [`${item.spec} should have "needs: ${item.other}"`, item.advice];
    }
}
/** An agent's advice on the specs, for a terminal. */
function suggestionsText(suggestions, costUsd) {
    const cost = costUsd === null ? "" : ` (${(0,common_text/* formatUsd */.UK)(costUsd)})`;
    if (suggestions.length === 0)
        return `The agent has nothing to suggest${cost}.`;
    const items = suggestions.map((item) => `  ${linesOf(item).join("\n    ")}`);
    return [`The agent has ${(0,common_text/* plural */.LS)(suggestions.length, "suggestion")}${cost}:`, ...items].join("\n\n");
}

// EXTERNAL MODULE: ./src/report/text.ts
var report_text = __webpack_require__(5655);
// EXTERNAL MODULE: ./src/commands/interrupts.ts
var interrupts = __webpack_require__(5912);
// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
// EXTERNAL MODULE: ./src/commands/setting-flags.ts
var setting_flags = __webpack_require__(4300);
;// CONCATENATED MODULE: ./src/commands/plan.ts
















const plan_plan = {
    define: (program) => (0,setting_flags/* addSettingFlags */.lT)(program.command("plan"))
        .summary("show what would run, and why")
        .description("Shows and saves what would run, and why. It starts no agent, unless asked to --suggest.")
        .option("--json", "print the report, and nothing else, on stdout")
        .addOption(new esm/* Option */.c$("--suggest", "also ask the agent to review the specs; it changes nothing").conflicts("markDone"))
        .option("--mark-done", "commit receipts without running agents, for specs that are already implemented"),
    async run(io, flags) {
        const opened = await (0,commands_open/* openProject */.U)(io, flags, "plan");
        if (!opened.ok)
            return opened;
        const { repo } = opened.value.project;
        if (!flags.markDone && !flags.suggest && (0,lock/* activeRunId */.hu)(repo)) {
            (0,commands_io/* warn */.R8)(io, "A run is active, so this plan is not saved.");
            return show(io, flags, opened.value, false);
        }
        return (0,exclusive/* exclusively */.G)(repo, async (rescues) => {
            for (const text of rescues)
                (0,commands_io/* warn */.R8)(io, text);
            const marked = flags.markDone ? await adopt(io, flags, opened.value) : (0,result.ok)();
            return marked.ok ? show(io, flags, opened.value, true) : marked;
        });
    },
};
async function show(io, flags, { project, tip, plannedSpecs }, saves) {
    const commit = await tip();
    const planned = await (0,plan/* planRun */.nY)(project, commit);
    if (!planned.ok)
        return planned;
    const hasWork = planned.value.jobs.length > 0;
    const review = flags.suggest && hasWork ? await prepareReview(project, planned.value, commit) : (0,result.ok)(undefined);
    if (!review.ok)
        return review;
    const state = (0,planned_state/* plannedState */.W)(project, planned.value, plannedSpecs);
    for (const text of [...state.warnings, ...(saves ? (0,store/* setAsideIfDamaged */.x0)(project.repo.root) : [])])
        (0,commands_io/* warn */.R8)(io, text);
    if (saves)
        (0,store/* writeState */.Jq)(project.repo.root, state);
    if (!flags.json)
        (0,commands_io/* print */.yy)(io.stdout, (0,report_text/* planText */.P)(state));
    if (review.value)
        return (0,result.ok)(await advise(io, flags, state, review.value));
    if (flags.json)
        (0,commands_io/* printJson */.Q2)(io, flags.suggest ? { ...state, suggestions: [] } : state);
    else if (hasWork)
        (0,commands_io/* print */.yy)(io.stdout, `\nStart it with "arial run"${hasOtherSettings(flags) ? ", with the same flags" : ""}.`);
    return (0,result.ok)(commands_io/* EXIT */.dc.done);
}
/** `run` remembers `--specs` alone. */
const hasOtherSettings = (flags) => (0,setting_flags/* settingFlagsIn */.dg)(flags).some(([name]) => name !== "specs");
function advise(io, flags, state, review) {
    return (0,interrupts/* withInterrupts */.$)(async (interrupts) => {
        (0,commands_io/* print */.yy)(io.stderr, "\nThe agent is reviewing the specs.");
        const { suggestions, costUsd } = await review(interrupts.signal, (text) => (0,commands_io/* warn */.R8)(io, text));
        if (flags.json)
            (0,commands_io/* printJson */.Q2)(io, { ...state, costUsd, suggestions });
        else if (suggestions)
            (0,commands_io/* print */.yy)(io.stdout, `\n${suggestionsText(suggestions, costUsd)}`);
        else if (costUsd)
            (0,commands_io/* print */.yy)(io.stdout, `It cost ${(0,common_text/* formatUsd */.UK)(costUsd)}.`);
        return interrupts.exitCode() ?? commands_io/* EXIT */.dc.done;
    });
}
async function adopt(io, flags, { project, tip, target }) {
    const planned = await (0,plan/* planRun */.nY)(project, await tip());
    if (!planned.ok)
        return planned;
    const jobs = planned.value.jobs.filter(({ reason }) => reason !== "forced");
    if (jobs.length === 0)
        return (0,result.ok)();
    const commit = await markDone(project, jobs, target);
    if (!commit.ok)
        return commit;
    const ids = (0,common_text/* listOf */.c3)(jobs.map(({ spec }) => spec.id));
    (0,commands_io/* print */.yy)(flags.json ? io.stderr : io.stdout, `Marked ${(0,common_text/* plural */.LS)(jobs.length, "spec")} as done in ${commit.value.slice(0, 7)}: ${ids}.`);
    return (0,result.ok)();
}


/***/ }),

/***/ 4750:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  status: () => (/* binding */ status_status)
});

// EXTERNAL MODULE: ./node_modules/commander/esm.mjs
var esm = __webpack_require__(8179);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/report/markdown.ts + 1 modules
var markdown = __webpack_require__(5900);
// EXTERNAL MODULE: ./src/report/text.ts
var report_text = __webpack_require__(5655);
// EXTERNAL MODULE: ./src/commands/interrupts.ts
var interrupts = __webpack_require__(5912);
// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/engine/observe.ts
var observe = __webpack_require__(9622);
// EXTERNAL MODULE: ./src/engine/plan.ts + 2 modules
var engine_plan = __webpack_require__(8919);
// EXTERNAL MODULE: ./src/engine/planned-state.ts
var planned_state = __webpack_require__(964);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
;// CONCATENATED MODULE: ./src/commands/last-run.ts






/** The current or last run. Without a usable state file, it is what git says is left to do. */
async function lastRun(io, repo) {
    const observed = await (0,observe/* observeRun */.E)(repo);
    if (!observed.ok)
        return observed;
    if (typeof observed.value === "object")
        return (0,result.ok)(observed.value);
    const cause = observed.value === "missing" ? "There is no run on record here." : ".arial/state.json is damaged.";
    const opened = await (0,commands_open/* openProject */.U)(io, {}, "plan");
    if (!opened.ok)
        return (0,result/* fail */.fJ)(`${cause} Start one with "arial run".`);
    const plan = await (0,engine_plan/* planRun */.nY)(opened.value.project, await opened.value.tip());
    if (!plan.ok)
        return plan;
    (0,commands_io/* warn */.R8)(io, `${cause} This is what the specs and git say.`);
    return (0,result.ok)((0,planned_state/* plannedState */.W)(opened.value.project, plan.value));
}

// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(3024);
// EXTERNAL MODULE: external "node:timers/promises"
var promises_ = __webpack_require__(8500);
// EXTERNAL MODULE: ./src/engine/lock.ts
var lock = __webpack_require__(5947);
// EXTERNAL MODULE: ./src/engine/project.ts
var project = __webpack_require__(759);
// EXTERNAL MODULE: ./src/report/plain-log.ts
var plain_log = __webpack_require__(5797);
// EXTERNAL MODULE: ./src/commands/view.ts
var view = __webpack_require__(2785);
;// CONCATENATED MODULE: ./src/commands/watch.ts









const POLL_MS = 500;
/** Shows a run of another process until it ends or the user has seen enough, and gives its last state. */
async function watchRun(io, repo, first, interrupts) {
    if (!(0,view/* canDraw */.xt)(io))
        return first.status === "running" ? follow(repo, first, interrupts.signal, lineByLine(io)) : (0,result.ok)(first);
    const { openDashboard } = await __webpack_require__.e(/* import() */ 352).then(__webpack_require__.bind(__webpack_require__, 3352));
    const over = new AbortController();
    let state = first;
    let bug;
    const dashboard = openDashboard(io, {
        root: repo.root,
        state: () => state,
        quit: () => over.abort(),
        broke(error) {
            bug = error;
            over.abort();
        },
    });
    const last = await follow(repo, first, AbortSignal.any([over.signal, interrupts.signal]), (next) => {
        state = next;
        dashboard.refresh();
    }).finally(dashboard.close);
    if (bug)
        throw bug;
    return last;
}
/** Passes on each new state until a run ends. If none is under way, that is the next one. */
async function follow(repo, first, signal, show) {
    let state = first;
    let seen = "";
    while (!signal.aborted) {
        // A run that dies changes no file, but is no longer active.
        const stamp = `${(0,lock/* activeRunId */.hu)(repo)} ${(0,external_node_fs_.statSync)((0,project/* filesOf */.R8)(repo.root).state, { throwIfNoEntry: false })?.mtimeMs}`;
        const observed = stamp === seen ? undefined : await (0,observe/* observeRun */.E)(repo);
        seen = stamp;
        if (observed && !observed.ok)
            return observed;
        if (typeof observed?.value === "object") {
            const wasRunning = state.status === "running";
            state = observed.value;
            if (wasRunning && state.status !== "running")
                break;
            show(state);
        }
        await (0,promises_.setTimeout)(POLL_MS, undefined, { signal }).catch(() => { });
    }
    return (0,result.ok)(state);
}
/** Prints a line whenever a workstream's status or phase has changed. */
function lineByLine(io) {
    let said = "";
    return (state) => {
        const phases = state.workstreams.map(({ status, phase }) => phase ?? status).join();
        if (phases !== said)
            (0,commands_io/* print */.yy)(io.stdout, (0,plain_log/* heartbeat */.j)(state, io.now()));
        said = phases;
    };
}

;// CONCATENATED MODULE: ./src/commands/status.ts









const status_status = {
    define: (program) => program
        .command("status")
        .description("show the current or last run")
        .option("--json", "print the report")
        .addOption(new esm/* Option */.c$("--markdown", "print the markdown summary").conflicts("json"))
        .addOption(new esm/* Option */.c$("-w, --watch", "show the dashboard, read-only, until the run ends").conflicts(["json", "markdown"])),
    run: (io, flags) => (0,commands_open/* inRepository */.y)(io, async (repo) => {
        const state = await lastRun(io, repo);
        if (!state.ok)
            return state;
        if (flags.watch) {
            return (0,interrupts/* withInterrupts */.$)(async (interrupts) => {
                const last = await watchRun(io, repo, state.value, interrupts);
                if (!last.ok)
                    return last;
                (0,commands_io/* print */.yy)(io.stdout, (0,report_text.statusText)(last.value, io.now()));
                return (0,result.ok)(interrupts.exitCode() ?? commands_io/* EXIT */.dc.done);
            });
        }
        if (flags.json)
            (0,commands_io/* printJson */.Q2)(io, state.value);
        else
            (0,commands_io/* print */.yy)(io.stdout, flags.markdown ? (0,markdown/* markdownSummary */.yo)(state.value).trimEnd() : (0,report_text.statusText)(state.value, io.now()));
        return (0,result.ok)(commands_io/* EXIT */.dc.done);
    }),
};


/***/ }),

/***/ 9622:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   E: () => (/* binding */ observeRun)
/* harmony export */ });
/* harmony import */ var _common_result_js__WEBPACK_IMPORTED_MODULE_6__ = __webpack_require__(9452);
/* harmony import */ var _git_git_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(3586);
/* harmony import */ var _git_refs_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(8568);
/* harmony import */ var _lock_js__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(5947);
/* harmony import */ var _plan_js__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(8919);
/* harmony import */ var _state_js__WEBPACK_IMPORTED_MODULE_4__ = __webpack_require__(1599);
/* harmony import */ var _store_js__WEBPACK_IMPORTED_MODULE_5__ = __webpack_require__(1031);







const DIED = {
    code: "interrupted",
    message: "The run ended abruptly. Run again to rescue its work and continue.",
};
/** The current or last run, as seen from another process. A run that died is never `running`. */
async function observeRun(repo) {
    // Asked before and after reading: a run may start, or end, in between.
    const activeBefore = (0,_lock_js__WEBPACK_IMPORTED_MODULE_2__/* .activeRunId */ .hu)(repo);
    const stored = (0,_store_js__WEBPACK_IMPORTED_MODULE_5__/* .readState */ .un)(repo.root);
    if (!stored.ok || typeof stored.value === "string")
        return stored;
    const state = stored.value;
    if (state.status !== "running" || state.runId === activeBefore || state.runId === (0,_lock_js__WEBPACK_IMPORTED_MODULE_2__/* .activeRunId */ .hu)(repo))
        return stored;
    const landed = await landedSince(repo, state);
    const workstreams = state.workstreams.map((workstream) => {
        if (workstream.status !== "running")
            return workstream;
        const commit = landed.get(workstream.id) ?? null;
        return {
            ...workstream,
            phase: null,
            activity: null,
            commit,
            status: commit ? "done" : "paused",
            error: commit ? null : DIED,
        };
    });
    const status = (0,_state_js__WEBPACK_IMPORTED_MODULE_4__/* .outcomeOf */ .sG)({ workstreams, error: null });
    return (0,_common_result_js__WEBPACK_IMPORTED_MODULE_6__.ok)({ ...state, workstreams, status, error: status === "done" ? null : DIED });
}
/** The target may have moved after the state was last written. */
async function landedSince({ git }, { targetBranch, startedAt, workstreams }) {
    const since = `--since=@${Math.ceil((startedAt ?? 0) / 1000)} +0000`;
    const log = await git.attempt([
        "log",
        "-z",
        "--format=%H%n%B",
        since,
        `--max-count=${workstreams.length + 100}`,
        (0,_git_refs_js__WEBPACK_IMPORTED_MODULE_1__/* .branchRef */ .Mi)(targetBranch),
        "--",
    ]);
    const prefix = `${_plan_js__WEBPACK_IMPORTED_MODULE_3__/* .WORKSTREAM_TRAILER */ .yW}: `;
    return new Map((0,_git_git_js__WEBPACK_IMPORTED_MODULE_0__/* .splitNul */ .K5)(log.stdout.toString()).flatMap((entry) => {
        const [commit = "", ...lines] = entry.split("\n");
        return lines
            .filter((line) => line.startsWith(prefix))
            .map((line) => [line.slice(prefix.length), commit]);
    }));
}


/***/ })

};
