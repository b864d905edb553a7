export const id = 107;
export const ids = [107];
export const modules = {

/***/ 9107:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {


// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  toPullRequest: () => (/* binding */ toPullRequest)
});

// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/engine/plan.ts + 2 modules
var plan = __webpack_require__(8919);
// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(3024);
// EXTERNAL MODULE: external "node:path"
var external_node_path_ = __webpack_require__(6760);
// EXTERNAL MODULE: external "node:timers/promises"
var promises_ = __webpack_require__(8500);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/process/secrets.ts
var secrets = __webpack_require__(8948);
// EXTERNAL MODULE: external "node:crypto"
var external_node_crypto_ = __webpack_require__(7598);
// EXTERNAL MODULE: ./src/common/files.ts
var files = __webpack_require__(8994);
;// CONCATENATED MODULE: ./src/git/lfs.ts




const POINTER = /^\w+ blob \d+ (.*)\nversion https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\n/gm;
/** The files in Git LFS that the commits of `range` add or change. */
async function listLfsFiles(repo, range) {
    const small = await repo.git(["rev-list", "--objects", "--filter=blob:limit=1024", ...range, "--"]);
    if (!small)
        return [];
    const format = "--batch=%(objectname) %(objecttype) %(objectsize) %(rest)";
    const pointers = [...(await repo.git(["cat-file", format], { input: `${small}\n` })).matchAll(POINTER)];
    if (pointers.length === 0)
        return [];
    const placeOf = await openStore(repo);
    return pointers.map(([, path = "", oid = ""]) => ({
        path,
        oid,
        content: isFile(placeOf(oid)) ? placeOf(oid) : undefined,
    }));
}
/** The first of `files` whose content holds a secret, which a look at the commits cannot show. */
async function findSecretIn(files, secrets) {
    const overlap = Math.max(1, ...secrets.map(({ value }) => Buffer.byteLength(value)));
    for (const file of files) {
        let window = Buffer.alloc(0);
        for await (const chunk of file.content ? (0,external_node_fs_.createReadStream)(file.content) : []) {
            window = Buffer.concat([window.subarray(-overlap), chunk]);
            if (secrets.some(({ value }) => window.includes(value)))
                return file;
        }
    }
    return undefined;
}
function exportLfsFiles(files, folder) {
    for (const { oid, content } of files)
        if (content)
            cpSync(content, join(folder, oid));
}
/** Takes in what `exportLfsFiles` wrote. Each content is filed under its own hash, whatever its name says. */
async function importLfsFiles(repo, folder) {
    const files = listIfThere(folder).map((name) => join(folder, name));
    if (files.length === 0)
        return;
    const placeOf = await openStore(repo);
    for (const file of files.filter(isFile)) {
        const hash = createHash("sha256");
        for await (const chunk of createReadStream(file))
            hash.update(chunk);
        cpSync(file, placeOf(hash.digest("hex")));
    }
}
const isFile = (path) => (0,external_node_fs_.lstatSync)(path, { throwIfNoEntry: false })?.isFile() === true;
async function openStore({ git, commonDir }) {
    const store = (0,external_node_path_.resolve)(commonDir, await git.once(["config", "--default=lfs", "--get", "lfs.storage"]));
    return (oid) => (0,external_node_path_.join)(store, "objects", oid.slice(0, 2), oid.slice(2, 4), oid);
}

// EXTERNAL MODULE: ./src/git/refs.ts
var refs = __webpack_require__(8568);
;// CONCATENATED MODULE: ./src/git/remote.ts








const NEXT_RUN = "The next run pushes the finished work without an agent.";
/** A command line has its limits. */
const LFS_FILES_AT_ONCE = 1000;
const RETRY_WAITS_MS = [1000, 4000, 9000];
const PASSING = /(error:|HTTP) (5\d\d|429)|Could not resolve host|Failed to connect|Connection reset|timed out|too slow|early EOF|Empty reply|unexpected disconnect|Internal Server Error/i;
const isUnauthorized = (output) => /could not read (Username|Password)|Authentication failed|(error:|HTTP) 401/.test(output);
/** What follows "basic" in the header that carries `token`. */
const basicCredential = (token) => Buffer.from(`x-access-token:${token}`).toString("base64");
/** The address is read once, before any agent could have changed the config, and the token goes nowhere else. */
async function openRemote(repo, env, token, signal) {
    const named = await repo.git.attempt(["remote", "get-url", "origin"]);
    if (named.code !== 0)
        return (0,result/* fail */.fJ)('The repository has no remote "origin". Add it with "git remote add origin <url>".');
    const url = named.stdout
        .toString()
        .trim()
        .replace(/^(https?:\/\/)[^/]*@/, "$1");
    const git = repo.git.with({ config: configFor(url, token), signal });
    async function talk(args, waits = RETRY_WAITS_MS) {
        const { code, stdout, stderr } = await git.attempt(args);
        if (code === 0)
            return (0,result.ok)(stdout.toString());
        const [wait, ...later] = waits;
        if (wait === undefined || !PASSING.test(stderr) || /HTTP 40\d/.test(stderr))
            return (0,result/* fail */.fJ)(stderr.trim().slice(-2000));
        await (0,promises_.setTimeout)(wait, undefined, { signal }).catch(() => { });
        return talk(args, later);
    }
    function unreadable(output) {
        const advice = isUnauthorized(output)
            ? "The token was not accepted: it may have expired."
            : 'Check that the token has the permission "contents: read".';
        return (0,result/* fail */.fJ)(`git cannot fetch from ${url}. ${advice}\n${output}`);
    }
    async function obtain(commits) {
        // Branches that were fetched apart into a shallow clone have no merge base.
        const isShallow = (0,external_node_fs_.existsSync)((0,external_node_path_.join)(repo.commonDir, "shallow"));
        const wanted = [];
        for (const commit of commits)
            if (isShallow || !(await (0,refs/* resolveCommit */.WL)(repo.git, commit)))
                wanted.push(commit);
        if (wanted.length === 0)
            return (0,result.ok)();
        const fetched = await talk([...FETCH, ...(isShallow ? ["--unshallow"] : []), "--", url, ...wanted]);
        return fetched.ok ? (0,result.ok)() : unreadable(fetched.error);
    }
    const track = (branch, commit) => repo.git.attempt(["update-ref", "-m", "arial", `refs/remotes/origin/${branch}`, commit]);
    async function fetch(...branches) {
        const listed = await talk(["ls-remote", "--heads", "--", url, ...branches.map(refs/* branchRef */.Mi)]);
        if (!listed.ok)
            return unreadable(listed.error);
        const lines = listed.value.split("\n").map((line) => line.split("\t"));
        const commits = branches.map((branch) => lines.find(([, ref]) => ref === (0,refs/* branchRef */.Mi)(branch))?.[0]);
        const obtained = await obtain(commits.filter((commit) => commit !== undefined));
        if (!obtained.ok)
            return obtained;
        await Promise.all(branches.map((branch, index) => commits[index] && track(branch, commits[index])));
        return (0,result.ok)(commits);
    }
    const push = async (branch, expected, commit, ...flags) => {
        const ref = (0,refs/* branchRef */.Mi)(branch);
        const lease = `--force-with-lease=${ref}:${expected ?? ""}`;
        const pushed = await talk([...PUSH, lease, ...flags, "--", url, `${commit}:${ref}`]);
        if (pushed.ok && !flags.includes("--dry-run"))
            await track(branch, commit);
        return pushed.ok ? (0,result.ok)() : pushed;
    };
    async function pushLfsFiles(commit) {
        const refuse = (problem) => (0,result/* fail */.fJ)({ problem, byContent: true });
        const files = await listLfsFiles(repo, [commit, "--not", "--remotes=origin"]);
        const leaky = await findSecretIn(files, (0,secrets/* findSecrets */.d)(env));
        if (leaky) {
            return refuse({
                code: "secret",
                message: `${leaky.path}, in Git LFS, contains a secret. Consider changing the secret.`,
            });
        }
        const lost = files.find(({ content }) => !content);
        if (lost) {
            const message = `${lost.path} points to content in Git LFS that is not here. Push that file yourself, or delete the kept work to start over.`;
            return refuse({ code: "git", message });
        }
        for (let index = 0; index < files.length; index += LFS_FILES_AT_ONCE) {
            const some = files.slice(index, index + LFS_FILES_AT_ONCE);
            const pushed = await talk(["lfs", "push", "--object-id", url, ...some.map(({ oid }) => oid)]);
            if (pushed.ok)
                continue;
            const message = `Git LFS cannot upload ${(0,common_text/* listOf */.c3)(some.map(({ path }) => path))}. Put right what it reports. ${NEXT_RUN}`;
            return refuse({ code: "git", message, output: pushed.error });
        }
        return (0,result.ok)();
    }
    return (0,result.ok)({ url, fetch, obtain, push, pushLfsFiles });
}
const FETCH = ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
const PUSH = ["push", "--quiet", "--no-verify", "--no-follow-tags", "--no-signed", "--no-recurse-submodules"];
function configFor(url, token) {
    if (!/^https?:/.test(url))
        return [];
    return [
        // The empty value drops a header that actions/checkout has persisted. GitHub refuses a request with two.
        [`http.${url}.extraheader`, ""],
        [`http.${url}.extraheader`, `AUTHORIZATION: basic ${basicCredential(token)}`],
        // These are programs, and would inherit the token.
        ["credential.helper", ""],
        ["core.askPass", ""],
        ["http.lowSpeedLimit", "1"],
        ["http.lowSpeedTime", "300"],
    ];
}
/** Whether git's config holds a credential, which anything that runs in a worktree can then read. */
async function holdsCredentials({ git }) {
    const { stdout } = await git.attempt(["config", "--get-regexp", String.raw `^(http\..*extraheader|remote\..*\.url)$`]);
    return /extraheader authorization:|https?:\/\/[^/\s]*:[^/\s]*@/i.test(stdout.toString());
}

// EXTERNAL MODULE: ./node_modules/@octokit/plugin-retry/dist-bundle/index.js
var dist_bundle = __webpack_require__(9735);
// EXTERNAL MODULE: ./node_modules/@octokit/plugin-throttling/dist-bundle/index.js
var plugin_throttling_dist_bundle = __webpack_require__(6856);
// EXTERNAL MODULE: ./node_modules/@octokit/rest/dist-src/index.js + 21 modules
var dist_src = __webpack_require__(9988);
// EXTERNAL MODULE: ./node_modules/zod/v4/classic/schemas.js + 11 modules
var schemas = __webpack_require__(2857);
// EXTERNAL MODULE: ./src/common/duration.ts
var duration = __webpack_require__(5541);
// EXTERNAL MODULE: ./src/common/version.ts
var version = __webpack_require__(9521);
;// CONCATENATED MODULE: ./src/github/client.ts








const MOST_WAITS = 3;
const silent = () => { };
/** Requests are paced, and tried again after a server error or a rate limit, as GitHub asks. */
function connect(address, token, say) {
    const { apiUrl, serverUrl, owner, repo, fetch } = address;
    function wait(seconds, _request, _api, waits) {
        if (waits < MOST_WAITS)
            say(`GitHub's rate limit is reached. Waiting ${(0,duration/* formatDuration */.a)(seconds * 1000)}.`);
        return waits < MOST_WAITS;
    }
    const client = (id) => new (dist_src/* Octokit */.E.plugin(plugin_throttling_dist_bundle/* throttling */.A, dist_bundle/* retry */.L))({
        auth: token,
        baseUrl: apiUrl.replace(/\/$/, ""),
        userAgent: `arial/${version/* VERSION */.x}`,
        request: { fetch },
        throttle: { id, onRateLimit: wait, onSecondaryRateLimit: wait },
        log: { debug: silent, info: silent, warn: silent, error: silent },
    });
    return { api: client("api"), probe: client("probe"), at: { owner, repo }, webUrl: `${serverUrl}/${owner}/${repo}` };
}
const client_statusOf = (error) => schemas/* object */.Ikc({ status: schemas/* number */.aig() }).safeParse(error).data?.status;
/** Gives what `request` does; or says that Arial cannot do `what`, and why. `permission` is what that takes. */
async function client_ask(what, permission, request) {
    try {
        return (0,result.ok)(await request());
    }
    catch (error) {
        const said = (0,common_text/* clip */.$Q)((0,result/* messageOf */.bD)(error).replace(/ - https:\/\/docs\.\S+$/, ""), 300);
        return (0,result/* fail */.fJ)(`Arial cannot ${what}: ${said.replace(/\.$/, "")}. ${adviceFor(client_statusOf(error), said, permission)}`);
    }
}
function adviceFor(status, said, permission) {
    if (status === 401)
        return "The token was not accepted: it may have expired. Run again with a valid one.";
    if (/rate limit/i.test(said))
        return "Run again later.";
    if (status === 403 || status === 404 || /not accessible/.test(said))
        return `Check that the token has the permission "${permission}".`;
    return status === 422 ? "Put that right, then run again." : "Run again once GitHub answers as it should.";
}
const permissionSchema = schemas/* object */.Ikc({ permission: schemas/* string */.YjP() });
/** The triage role can label and anyone can review, but neither may have an agent push for them. */
function canPush({ api, at }, username) {
    return client_ask(`check whether ${username} can push`, "metadata: read", async () => {
        try {
            const { data } = await api.repos.getCollaboratorPermissionLevel({ ...at, username });
            return ["admin", "write"].includes(permissionSchema.parse(data).permission);
        }
        catch (error) {
            if (client_statusOf(error) === 404)
                return false;
            throw error;
        }
    });
}

// EXTERNAL MODULE: ./src/specs/receipts.ts
var receipts = __webpack_require__(391);
// EXTERNAL MODULE: ./src/git/git.ts + 2 modules
var git_git = __webpack_require__(3586);
;// CONCATENATED MODULE: ./src/git/commits.ts

/** The commits that `git log` selects with these arguments, oldest first. */
async function commits_listCommits(git, ...selection) {
    const log = await git(["log", "-z", "--reverse", "--topo-order", "--format=%H %P%n%an%n%B", ...selection]);
    return (0,git_git/* splitNul */.K5)(log).map((entry) => {
        const [ids = "", author = "", ...lines] = entry.split("\n");
        const [id = "", ...parents] = ids.trim().split(" ");
        return { id, parents, author, subject: lines[0] ?? "", message: lines.join("\n") };
    });
}
function commits_trailerOf({ message }, key) {
    const lines = message.split("\n").slice(1);
    return lines.findLast((line) => line.startsWith(`${key}: `))?.slice(key.length + 2);
}

// EXTERNAL MODULE: ./src/report/escape.ts
var report_escape = __webpack_require__(4031);
;// CONCATENATED MODULE: ./src/github/pulls.ts



const pullSchema = schemas/* object */.Ikc({
    number: schemas/* number */.aig(),
    node_id: schemas/* string */.YjP().optional(),
    state: schemas/* string */.YjP(),
    html_url: schemas/* string */.YjP(),
    title: schemas/* string */.YjP(),
    body: schemas/* string */.YjP().nullish(),
    draft: schemas/* boolean */.zMY().default(false),
    head: schemas/* object */.Ikc({ ref: schemas/* string */.YjP(), sha: schemas/* string */.YjP().optional() }),
    base: schemas/* object */.Ikc({ ref: schemas/* string */.YjP() }),
});
const pulls_WRITE = "pull-requests: write";
/** The pull requests from a branch, newest first: all that are open, and the latest of the others. */
function listPulls({ api, at }, branch) {
    return client_ask("list the pull requests", pulls_WRITE, async () => {
        const query = { ...at, head: `${at.owner}:${branch}`, per_page: 100 };
        const { data } = await api.pulls.list({ ...query, state: "all" });
        const older = data.length < query.per_page ? [] : await api.paginate(api.pulls.list, { ...query, state: "open" });
        return schemas/* array */.YOg(pullSchema).parse([...data, ...older]);
    });
}
const getPull = ({ api, at }, number) => ask(`read pull request ${number}`, pulls_WRITE, async () => pullSchema.parse((await api.pulls.get({ ...at, pull_number: number })).data));
const NOT_PERMITTED = /not permitted to create/i;
const ALLOW_IT = 'GitHub Actions may not create pull requests in this repository. Turn on "Allow GitHub Actions to create and approve ' +
    'pull requests" under Settings, Actions, General, or give "github-token" the token of an app.';
/** Asks for a pull request from no branch, as GitHub checks the token before the request. Gives warnings. */
async function checkPullAccess({ probe, at }) {
    return client_ask("open pull requests", pulls_WRITE, async () => {
        try {
            await probe.pulls.create({ ...at, head: "", base: "", request: { retries: 0 } });
        }
        catch (error) {
            // The work is still worth having: someone can open its pull request.
            if (NOT_PERMITTED.test((0,result/* messageOf */.bD)(error)))
                return [ALLOW_IT];
            if ([401, 403, 404].includes(client_statusOf(error) ?? 0))
                throw error;
        }
        return [];
    });
}
async function createPull(github, wanted) {
    const { api, at, webUrl } = github;
    const created = await client_ask("open the pull request", pulls_WRITE, async () => pullSchema.parse((await api.pulls.create({ ...at, ...wanted })).data));
    if (created.ok)
        return created;
    if (wanted.draft && /draft pull requests are not supported/i.test(created.error)) {
        return createPull(github, { ...wanted, draft: false });
    }
    // An earlier try arrived and its answer did not, or another run was quicker.
    const listed = /already exists/.test(created.error) ? await listPulls(github, wanted.head) : undefined;
    const twin = listed?.ok && listed.value.find(({ state, base }) => state === "open" && base.ref === wanted.base);
    if (twin)
        return (0,result.ok)(twin);
    const range = [wanted.base, wanted.head].map((name) => name.split("/").map(encodeURIComponent).join("/")).join("...");
    const cause = NOT_PERMITTED.test(created.error) ? ALLOW_IT : created.error;
    return (0,result/* fail */.fJ)(`${cause} The work is pushed, and you can open its pull request at ${webUrl}/compare/${range}?expand=1`);
}
const editPull = ({ api, at }, { number }, text) => client_ask(`update pull request ${number}`, pulls_WRITE, () => api.pulls.update({ ...at, pull_number: number, ...text }));
/** The REST API cannot do this. GitHub wants "contents: write" for it, beside "pull-requests: write". */
function setDraft({ api }, pull, isDraft) {
    const mutation = isDraft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
    const query = `mutation($id: ID!) { ${mutation}(input: {pullRequestId: $id}) { clientMutationId } }`;
    return client_ask(`mark pull request ${pull.number} as ${isDraft ? "a draft" : "ready"}`, "contents: write", () => api.graphql(query, { id: pull.node_id }));
}
function removeLabel({ api, at }, number, name) {
    return ask(`remove the label ${name}`, pulls_WRITE, () => api.issues.removeLabel({ ...at, issue_number: number, name }).catch((error) => {
        if (statusOf(error) !== 404)
            throw error;
    }));
}

;// CONCATENATED MODULE: ./src/github/review.ts








const reviewSchema = schemas/* object */.Ikc({
    id: schemas/* number */.aig(),
    state: schemas/* string */.YjP(),
    body: schemas/* string */.YjP().nullish(),
    user: schemas/* object */.Ikc({ login: schemas/* string */.YjP(), type: schemas/* string */.YjP().optional() }),
});
const commentSchema = schemas/* object */.Ikc({
    path: schemas/* string */.YjP(),
    body: schemas/* string */.YjP(),
    diff_hunk: schemas/* string */.YjP().default(""),
    line: schemas/* number */.aig().nullish(),
    original_line: schemas/* number */.aig().nullish(),
});
/** A review, as all that an agent needs to act on it. */
const followUpSchema = schemas/* object */.Ikc({ review: schemas/* number */.aig(), reviewer: schemas/* string */.YjP(), text: schemas/* string */.YjP() });
const MOST_HUNK_LINES = 40;
const MOST_SPECS = 20;
const MOST_SPEC_CHARS = 20_000;
/** Stands in a receipt where a spec's path does. */
const PATH_PREFIX = "review:";
const isReviewPath = (path) => path.startsWith(PATH_PREFIX);
/** Its hash is of the review's number alone, so that its receipt still matches after the review is edited. */
const followUpSpec = ({ review, reviewer, text }) => ({
    id: `review-${review}`,
    title: `Address the review by ${reviewer}`,
    path: PATH_PREFIX + review,
    text,
    hash: `sha256:${sha256(PATH_PREFIX + review)}`,
    needs: [],
    type: "fix",
    skip: false,
});
/** The engine's advice for an agent that changed nothing is to adopt the spec, and a review has none. */
function withReviewAdvice(state) {
    const message = "The agent changed nothing. Answer it in another review, or run this one again.";
    const workstreams = state.workstreams.map((workstream) => {
        const { spec, error } = workstream;
        return isReviewPath(spec) && error?.code === "no-changes"
            ? { ...workstream, error: { ...error, message } }
            : workstream;
    });
    return { ...state, workstreams };
}
/** The ids of the workstreams whose commits the pull request has: those that change `paths`, if any are given. */
async function workstreamsOn(git, { basis, start }, paths = []) {
    const commits = await listCommits(git, "--no-merges", "--full-history", start, `^${basis}`, "--", ...paths);
    return commits.flatMap((commit) => trailerOf(commit, WORKSTREAM_TRAILER) ?? []);
}
/** The review's text, its inline comments, and those of `specs` that are behind the files that they are on. */
async function readFollowUp({ github, repo }, destination, { number, review }, specs) {
    const { api, at } = github;
    const comments = await ask("read the review's comments", WRITE, async () => {
        const query = { ...at, pull_number: number, review_id: review.id, per_page: 100 };
        return z.array(commentSchema).parse(await api.paginate(api.pulls.listCommentsForReview, query));
    });
    if (!comments.ok)
        return comments;
    const ids = await workstreamsOn(repo.git, destination, [...new Set(comments.value.map(({ path }) => path))]);
    const behind = specs.filter(({ id }) => ids.includes(id)).slice(0, MOST_SPECS);
    const blocks = [
        "A reviewer has requested changes to the work on this branch. Make them. Where you think that a request is mistaken, leave that code as it is, and say why in your closing message.",
        review.body && `## The review\n\n${review.body}`,
        ...comments.value.map(({ path, line, original_line, diff_hunk, body }) => {
            const place = line ?? original_line;
            // A hunk ends at the line that the comment is on.
            const hunk = diff_hunk && `${fenced(diff_hunk.split("\n").slice(-MOST_HUNK_LINES).join("\n"), "diff")}\n\n`;
            return `## Comment on ${path}${place ? `, line ${place}` : ""}\n\n${hunk}${body}`;
        }),
        ...behind.map(({ path, text }) => `## For background: ${path}, which that work implements\n\n${clip(text, MOST_SPEC_CHARS)}`),
    ];
    return ok({ review: review.id, reviewer: review.user.login, text: blocks.filter(Boolean).join("\n\n") });
}

;// CONCATENATED MODULE: ./src/github/deleted-specs.ts


/** A warning for each spec that is gone while its work is on the target, at `tip`, and not yet on the base. */
async function findDeletedSpecs(project, base, tip) {
    const { repo, specs, baseBranch, targetBranch } = project;
    if (tip === base)
        return [];
    const [onBase, onTarget] = await Promise.all([(0,receipts/* readReceipts */.gh)(repo.git, base), (0,receipts/* readReceipts */.gh)(repo.git, tip)]);
    if (!onBase.ok || !onTarget.ok)
        return [];
    const merged = new Set(onBase.value.map(({ hash }) => hash));
    const inUse = new Set((0,receipts/* matchReceipts */.ZJ)(specs, onTarget.value).values());
    return onTarget.value
        .filter((receipt) => !inUse.has(receipt) && !merged.has(receipt.hash))
        .filter(({ spec }) => !specs.exists(spec) && !isReviewPath(spec))
        .map(({ spec }) => `${spec} was deleted from ${baseBranch}, but its work is on ${targetBranch}. Revert its commit there if it is not wanted.`);
}

// EXTERNAL MODULE: ./src/common/async.ts
var common_async = __webpack_require__(2897);
// EXTERNAL MODULE: ./src/common/problem.ts
var problem = __webpack_require__(8482);
;// CONCATENATED MODULE: ./src/git/remote-target.ts



/** What GitHub may say to a push, what to do then, and whether other commits might be let through. */
const REFUSALS = [
    [
        /without .workflows?. (permission|scope)/,
        'The token may not change .github/workflows. Use one with the permission "workflows", or make that change yourself. If the work changes no workflow, the base has changed one during the run: just run again.',
        true,
    ],
    [
        /GH00[189]|push protection|large files/i,
        "GitHub objects to a file in the work. Allow it, or change the spec.",
        true,
    ],
    [
        /GH0(06|13)|protected branch|rule violations/i,
        'The branch is protected. Exempt it from the rule, let the token bypass the rule, or choose another "branch".',
        false,
    ],
    [/(error:|HTTP) 403|denied|not granted/, 'The token may not push. Give it the permission "contents: write".', false],
];
/** Why a push failed, and what to do about it. */
function explainPush(branch, output) {
    const [, advice, byContent = false] = REFUSALS.find(([says]) => says.test(output)) ?? [];
    const otherwise = isUnauthorized(output)
        ? "The token was not accepted: it may have expired."
        : "Put right what git reports.";
    return { message: `The push to ${branch} failed. ${advice ?? otherwise}`, byContent };
}
/** A branch of the remote, on which a commit has landed only once it is pushed. */
function remoteTarget(git, remote, branch, signal) {
    const { name, veto } = branch;
    let { head, start: tip } = branch;
    let isFirst = true;
    function refuse(cause, byContent = false, output) {
        const message = `${cause} ${NEXT_RUN}`;
        return { kind: "refused", problem: { code: "git", message, output }, byContent };
    }
    const aborted = () => ({ kind: "refused", problem: (0,problem/* abortProblem */.Ko)(signal), byContent: false });
    function movedTo(commit, kind) {
        [head, tip, isFirst] = [commit, commit, false];
        return { kind };
    }
    async function advance(from, to) {
        if (from !== tip)
            return { kind: "moved" };
        const vetoed = await veto?.(isFirst);
        if (vetoed)
            return refuse(vetoed);
        const uploaded = await remote.pushLfsFiles(to);
        if (!uploaded.ok)
            return signal.aborted ? aborted() : { kind: "refused", ...uploaded.error };
        const pushed = await remote.push(name, head, to);
        if (pushed.ok)
            return movedTo(to, "advanced");
        if (signal.aborted)
            return aborted();
        // Where the branch is now says more than git's words do: the push may even have arrived, and its answer not.
        const fetched = await remote.fetch(name);
        const now = fetched.ok ? fetched.value[0] : head;
        if (now !== head) {
            if (now === undefined)
                return refuse(`${name} was deleted during the run.`);
            return movedTo(now, (await (0,refs/* isAncestor */.QX)(git, to, now)) ? "advanced" : "moved");
        }
        const { message, byContent } = explainPush(name, pushed.error);
        return refuse(message, byContent, pushed.error);
    }
    return { tip: async () => tip, advance };
}

;// CONCATENATED MODULE: ./src/github/destination.ts



/** The remote checks the token for a dry run too, though not the rules of the branch. */
async function checkPush({ remote }, branch, head, commit) {
    const pushed = await remote.push(branch, head, commit, "--dry-run");
    if (pushed.ok || pushed.error.includes("stale info"))
        return (0,result.ok)();
    return (0,result/* fail */.fJ)(`${explainPush(branch, pushed.error).message} Nothing was started.\n${pushed.error}`);
}
/** A run that ends this soon after its first push is published only once. */
const FIRST_REPORT_MS = 3000;
/** Publishes a run soon after its first push, in case its machine dies. The result publishes its end. */
function publishAlong(run, project, destination, wording) {
    const inTurn = (0,common_async/* createSerializer */.rl)();
    let timer;
    // Whatever goes wrong here is met again, and reported, at the end.
    const early = () => inTurn(() => destination.publish(project, run.state(), wording)).catch(() => { });
    run.listen(({ type }) => {
        if (type === "done")
            timer ??= setTimeout(early, FIRST_REPORT_MS);
        if (type === "run.ended")
            clearTimeout(timer);
    });
    return (state, last) => inTurn(() => destination.publish(project, state, last));
}

// EXTERNAL MODULE: ./src/engine/work.ts
var engine_work = __webpack_require__(7153);
;// CONCATENATED MODULE: ./src/engine/kept.ts


/** The work for `targetBranch` that waits on local branches, as Arial saved it. */
async function listKeptWork(git, targetBranch) {
    const kept = [];
    for (const { name, commit } of await (0,plan/* listArialBranches */._W)(git)) {
        const work = await (0,engine_work/* findCheckpoint */.G2)(git, commit);
        if (work?.commit === commit && work.checkpoint.target === targetBranch)
            kept.push({ ...work, branch: name });
    }
    return kept;
}

// EXTERNAL MODULE: ./src/report/describe.ts
var describe = __webpack_require__(313);
// EXTERNAL MODULE: ./src/report/markdown.ts + 1 modules
var markdown = __webpack_require__(5900);
;// CONCATENATED MODULE: ./src/github/comment.ts



const MARKER = "<!-- arial:comment -->";
/** GitHub's limit is 65,536 characters, none of which is less than a byte. */
const MOST_BODY_BYTES = 65_000;
const comment_commentSchema = schemas/* object */.Ikc({
    id: schemas/* number */.aig(),
    body: schemas/* string */.YjP().default(""),
    user: schemas/* object */.Ikc({ login: schemas/* string */.YjP(), type: schemas/* string */.YjP() }).nullable(),
});
function createReply({ api, at }, number) {
    let id;
    /** Anyone can copy the marker, and could then edit what looks like Arial's report. */
    async function findOwn() {
        const all = await api.paginate(api.issues.listComments, { ...at, issue_number: number, per_page: 100 });
        const comments = z.array(comment_commentSchema).parse(all);
        const marked = comments.filter(({ body }) => body.startsWith(MARKER));
        const byBot = marked.find(({ user }) => user?.type === "Bot");
        if (byBot || marked.length === 0)
            return byBot?.id;
        // Only a person's token has a user.
        const self = await api.users.getAuthenticated().catch(() => undefined);
        return self && marked.find(({ user }) => user?.login === self.data.login)?.id;
    }
    return (markdown) => ask(`comment on pull request ${number}`, WRITE, async () => {
        const body = `${MARKER}\n${markdown}`;
        const known = id ?? (await findOwn());
        // Should this fail, someone may have deleted the comment.
        id = undefined;
        const { data } = await (known
            ? api.issues.updateComment({ ...at, comment_id: known, body })
            : api.issues.createComment({ ...at, issue_number: number, body }));
        id = data.id;
    });
}

;// CONCATENATED MODULE: ./src/github/description.ts







// Arial writes between two markers, and what is outside them is people's. The first marker records the title and
// the draft state that Arial set, so that it changes neither once someone else has.
const START = "<!-- arial:start";
const END = "<!-- arial:end -->";
/** The least in which the outcome can be told. */
const LEAST_ROOM = 4000;
function split(body) {
    const end = body.lastIndexOf(END);
    const start = end < 0 ? -1 : body.lastIndexOf(START, end);
    if (start < 0)
        return { before: body && `${body}\n\n`, own: "", after: "" };
    return { before: body.slice(0, start), own: body.slice(start, end), after: body.slice(end + END.length) };
}
const markerOf = ({ body }) => split(body ?? "").own.split("-->")[0] ?? "";
const titleMark = (title) => ` title=${(0,common_text/* sha256 */.sc)(title.trim()).slice(0, 8)} `;
const isDescribedByArial = (pull) => markerOf(pull) !== "";
const isHeldAsDraft = (pull) => pull.draft && markerOf(pull).includes(" draft ");
/** The title and the description of a new pull request, or of `pull` brought up to date. */
function description_describe(contents, pull) {
    const { before, own, after } = split(pull?.body ?? "");
    const room = MOST_BODY_BYTES - Buffer.byteLength(before + after);
    if (pull && room < LEAST_ROOM)
        return { title: pull.title, body: pull.body ?? "" };
    const title = (0,common_text/* clip */.$Q)(contents.title ?? titleOf(contents), 200);
    const { state, wording, alerts, holdsDraft } = contents;
    const top = [
        `${START}${titleMark(title)}${holdsDraft ? "draft " : ""}-->`,
        "<!-- Arial rewrites this part. Add your own text above or below it. -->",
        "## On this branch",
        ...fitting(alerts.map((alert) => `> ⚠️ ${(0,report_escape/* plain */.pj)(alert)}`), room / 8),
        commitTable(contents, own, room / 2),
        `<details${state.status === "done" ? "" : " open"}><summary>The latest run</summary>`,
    ].join("\n\n");
    const summary = (0,markdown/* markdownSummary */.yo)(state, { ...wording, maxBytes: room - Buffer.byteLength(top) });
    return {
        title: !pull || markerOf(pull).includes(titleMark(pull.title)) ? title : pull.title,
        body: `${before}${top}\n\n${summary}\n</details>\n\n${END}${after}`,
    };
}
function titleOf({ commits, state }) {
    const subjects = commits.filter((commit) => commits_trailerOf(commit, plan/* WORKSTREAM_TRAILER */.yW)).map(({ subject }) => subject);
    const titles = [...new Set(subjects.map((subject) => (0,common_text/* clip */.$Q)(subject.replace(/^\S+: /, ""), 60)))];
    if (titles.length > 1)
        return (0,report_escape/* unlinked */.hd)(`feat: ${(0,common_text/* listOf */.c3)(titles, 2)}`);
    return (0,report_escape/* unlinked */.hd)(subjects[0] ?? `feat: implement the specs of ${state.baseBranch}`);
}
/** The first of `lines`, up to `bytes`. */
function fitting(lines, bytes) {
    let used = 0;
    return lines.filter((line) => {
        used += Buffer.byteLength(line) + 2;
        return used <= bytes;
    });
}
/** An earlier run's rows are carried over from the description: git knows neither costs nor conflicts. */
function commitTable({ commits, state }, earlier, bytes) {
    const rowsBefore = new Map(earlier.split(/\r?\n/).map((line) => [/^\| ([0-9a-f]{7}) \|/.exec(line)?.[1], line]));
    const landed = new Map(state.workstreams.map((workstream) => [workstream.commit, workstream]));
    const [head = "", rule = "", ...fresh] = (0,markdown/* markdownTable */.Qj)(["Commit", "Change", "By", "Size", "Cost", "Review first"], commits.map((commit) => cellsOf(commit, landed.get(commit.id))));
    const rows = commits.map(({ id }, index) => (!landed.has(id) && rowsBefore.get(id.slice(0, 7))) || fresh[index] || "");
    const shown = fitting(rows, bytes);
    const rest = rows.length > shown.length ? [`\n…and ${rows.length - shown.length} more commits.`] : [];
    return [head, rule, ...shown, ...rest].join("\n");
}
function cellsOf(commit, workstream) {
    const id = commits_trailerOf(commit, plan/* WORKSTREAM_TRAILER */.yW);
    const { diff, costUsd = null, resolved = [] } = workstream ?? {};
    return [
        commit.id.slice(0, 7),
        (0,report_escape/* plain */.pj)((0,common_text/* clip */.$Q)(commit.subject, 100)),
        id ? (0,report_escape/* code */.aY)(id) : (0,report_escape/* plain */.pj)((0,common_text/* clip */.$Q)(commit.author, 50)),
        diff ? (0,describe/* diffText */.NI)(diff) : "",
        costUsd === null ? "" : (0,common_text/* formatUsd */.UK)(costUsd),
        resolved.length > 0 ? `conflicts in ${(0,common_text/* listOf */.c3)(resolved.map(report_escape/* code */.aY), 3)}` : "",
    ];
}

;// CONCATENATED MODULE: ./src/github/own-pull.ts











const PULL_BRANCH_PREFIX = "arial/pr/";
/** Between pushes that are closer than this, GitHub is not asked whether the pull request is still open. */
const RECHECK_MS = 15_000;
const isOpen = ({ state }) => state === "open";
/** Arial's own branch, with one pull request into the base. If `branch` is the base itself, there is none. */
async function openOwnPull(link, request) {
    const { repo, remote, github, warn } = link;
    const { baseBranch, local } = request;
    const targetBranch = request.branch ?? PULL_BRANCH_PREFIX + baseBranch;
    const isDirect = targetBranch === baseBranch;
    const refusal = await (0,refs/* refuseBranchName */.GB)(repo.git, targetBranch);
    if (refusal)
        return (0,result/* fail */.fJ)(refusal);
    const folders = [...targetBranch.matchAll(/\//g)].map(({ index }) => targetBranch.slice(0, index));
    const fetched = await remote.fetch(baseBranch, targetBranch, ...folders);
    if (!fetched.ok)
        return fetched;
    const [basis, head, ...atFolders] = fetched.value;
    // A dry run of the push does not find this.
    const obstacle = folders.find((_, index) => atFolders[index]);
    if (obstacle) {
        return (0,result/* fail */.fJ)(`origin has a branch ${obstacle}, and git cannot have ${targetBranch} beside it. Rename or delete that branch, or choose another "branch".`);
    }
    if (!basis)
        return (0,result/* fail */.fJ)(`origin has no branch ${baseBranch} for a pull request to go into. Push it first.`);
    // A run that waited in line, or is run again, has a checkout without the receipts that were merged since.
    const base = local && (await (0,refs/* isAncestor */.QX)(repo.git, basis, local)) ? local : basis;
    if (base !== basis)
        warn(`${baseBranch} has commits that origin lacks. They are pushed to ${targetBranch} too.`);
    const pulls = head && !isDirect ? await listPulls(github, targetBranch) : (0,result.ok)([]);
    if (!pulls.ok)
        return pulls;
    const isMergedIn = head !== undefined && (await (0,refs/* isAncestor */.QX)(repo.git, head, base));
    const replaces = head !== undefined && !isMergedIn && isSpent(pulls.value, head);
    if (replaces) {
        // The pull request may have been merged during the fetch, and then `basis` lacks its receipts.
        const again = await remote.fetch(baseBranch);
        if (again.ok && again.value[0] !== basis)
            return openOwnPull(link, request);
    }
    const start = head === undefined || isMergedIn || replaces ? base : head;
    let open = pulls.value.find((pull) => isOpen(pull) && pull.base.ref === baseBranch);
    let checkedAt = Number.NEGATIVE_INFINITY;
    async function veto(isFirst) {
        const isForced = isFirst && replaces;
        if (!isForced && (!open || performance.now() - checkedAt < RECHECK_MS))
            return undefined;
        const now = await listPulls(github, targetBranch);
        if (!now.ok)
            return isForced ? now.error : undefined;
        if (isForced)
            return now.value.some(isOpen) ? `A pull request from ${targetBranch} was opened during the run.` : undefined;
        if (!now.value.some(isOpen))
            return `The pull request from ${targetBranch} was merged or closed during the run.`;
        checkedAt = performance.now();
        return undefined;
    }
    const target = remoteTarget(repo.git, remote, { name: targetBranch, head, start, veto }, link.signal);
    async function check() {
        const pushes = await checkPush(link, targetBranch, head, start);
        if (!pushes.ok || isDirect)
            return pushes;
        const access = await checkPullAccess(github);
        if (access.ok && !open)
            access.value.forEach(warn);
        return access.ok ? (0,result.ok)() : access;
    }
    /** Gives whether it is then a draft only on Arial's account, so that a later run may mark it ready. */
    async function settleDraft(pull, isUnfinished) {
        const isHeld = isHeldAsDraft(pull) && !request.draft;
        if (isUnfinished ? pull.draft : !isHeld)
            return isHeld;
        const flipped = await setDraft(github, pull, isUnfinished);
        if (!flipped.ok)
            warn(flipped.error);
        return flipped.ok ? isUnfinished : isHeld;
    }
    async function publish(project, state, wording) {
        const tip = await target.tip();
        if (isDirect || (tip === base && !open))
            return {};
        const listed = await listPulls(github, targetBranch);
        if (!listed.ok)
            return { pull: open, problem: listed.error };
        const pull = listed.value.find((other) => isOpen(other) && other.base.ref === baseBranch);
        if (!pull && open && listed.value.some((other) => other.head.sha === tip))
            return { pull: open };
        const isUnfinished = state.status !== "done" || (await hasOtherWork(project, state, base));
        const holdsDraft = (pull ? await settleDraft(pull, isUnfinished) : isUnfinished) && !request.draft;
        const commits = await commits_listCommits(repo.git, "--no-merges", tip, `^${basis}`, "--");
        const alerts = await findDeletedSpecs(project, base, tip);
        const text = description_describe({ commits, alerts, state, wording, title: request.title, holdsDraft }, pull);
        if (!pull) {
            const draft = request.draft === true || isUnfinished;
            const created = await createPull(github, { ...text, head: targetBranch, base: baseBranch, draft });
            if (created.ok)
                open = created.value;
            return created.ok ? { pull: open } : { problem: created.error };
        }
        open = pull;
        const edited = text.body === pull.body && text.title === pull.title ? (0,result.ok)() : await editPull(github, pull, text);
        return { pull, problem: edited.ok ? undefined : edited.error };
    }
    const merges = (await (0,refs/* isAncestor */.QX)(repo.git, base, start)) ? undefined : base;
    return (0,result.ok)({ baseBranch, targetBranch, basis, specsAt: base, start, merges, target, check, publish });
}
/**
 * Whether the branch holds just what a pull request of Arial's was merged or closed with. GitHub keeps those commits,
 * so replacing the branch loses nothing. One that was pushed to since, or never had a pull request, is continued.
 */
function isSpent(pulls, head) {
    const isArials = (pull) => pull.head.ref.startsWith(PULL_BRANCH_PREFIX) || isDescribedByArial(pull);
    return !pulls.some(isOpen) && pulls.some((pull) => (pull.head.sha ?? head) === head && isArials(pull));
}
/** Whether a spec that `only` or a narrower `specs` left out of this run has work waiting. One that is gone has none. */
async function hasOtherWork({ repo, specs, targetBranch }, state, base) {
    const seen = new Set([...state.upToDate, ...state.skipped, ...state.workstreams.map(({ id }) => id)]);
    const others = (await listKeptWork(repo.git, targetBranch)).filter(({ checkpoint }) => !seen.has(checkpoint.id));
    if (others.length === 0)
        return false;
    const committed = (0,git_git/* splitNul */.K5)(await repo.git(["ls-tree", "-r", "-t", "-z", "--name-only", base]));
    const paths = [...specs.specs.map(({ path }) => path), ...committed.map((path) => path.normalize())];
    // A workstream's branch is named after its spec's path.
    return others.some(({ branch, checkpoint: { id } }) => paths.some((path) => path.includes(id) && branch.endsWith((0,common_text/* safeName */.jC)(id, `${targetBranch}\n${path}`))));
}

// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
;// CONCATENATED MODULE: ./src/commands/pull-request.ts









/** The course of `run --pr`: the Action's, with the checkout's own specs, and kept work on local branches. */
async function toPullRequest(io, local, signal) {
    const { repo, env, settings, baseBranch } = local;
    const token = env.GITHUB_TOKEN?.trim() || env.GH_TOKEN?.trim();
    if (!token)
        return (0,result/* fail */.fJ)('--pr needs a token. Set GITHUB_TOKEN or GH_TOKEN, for one to the output of "gh auth token".');
    const remote = await openRemote(repo, env, token, signal);
    if (!remote.ok)
        return remote;
    const address = addressOf(remote.value.url, env);
    if (!address.ok)
        return address;
    const scrub = (0,secrets/* createScrub */.E)((0,secrets/* findSecrets */.d)(env));
    const github = connect(address.value, token, (text) => (0,commands_io/* print */.yy)(io.stderr, text));
    const link = { repo, remote: remote.value, github, signal, warn: (text) => (0,commands_io/* warn */.R8)(io, scrub(text)) };
    const checkedOut = await repo.git(["rev-parse", "HEAD"]);
    const opened = await openOwnPull(link, { baseBranch, local: checkedOut, branch: settings.branch });
    if (!opened.ok)
        return opened;
    const destination = opened.value;
    const { target, targetBranch, specsAt, start, merges } = destination;
    if (specsAt !== checkedOut) {
        link.warn(`The work builds on origin's ${baseBranch}, which has commits that yours lacks. The specs are yours.`);
    }
    const project = { ...local, targetBranch };
    (await findDeletedSpecs(project, specsAt, start)).forEach(link.warn);
    return (0,result.ok)({
        project,
        target,
        plan: () => (0,plan/* planRun */.nY)(project, start, merges),
        async follow(run) {
            const checked = run.state().workstreams.length > 0 ? await destination.check(run.state(), {}) : (0,result.ok)();
            if (!checked.ok)
                return checked;
            const wording = { keptAt: () => "Its work is kept where the run was made." };
            const publish = publishAlong(run, project, destination, wording);
            return (0,result.ok)((state) => publish(state, wording));
        },
    });
}
/** Another host's API is never guessed: the token would go to it. */
function addressOf(url, { GITHUB_API_URL, GITHUB_SERVER_URL }) {
    const [, host, owner, repo] = /^(?:\w+:\/\/)?(?:[^@/]+@)?([^:/]+)(?::\d+)?[:/](?:.*\/)?([^/]+)\/([^/]+?)(?:\.git)?\/?$/.exec(url) ?? [];
    const apiUrl = GITHUB_API_URL || (/^(ssh\.|www\.)?github\.com$/i.test(host ?? "") && "https://api.github.com");
    if (!owner || !repo || !apiUrl) {
        return (0,result/* fail */.fJ)(`origin, ${url}, is not a repository on github.com. For GitHub Enterprise, set GITHUB_API_URL.`);
    }
    return (0,result.ok)({ apiUrl, serverUrl: GITHUB_SERVER_URL || `https://${host?.replace(/^ssh\./, "")}`, owner, repo });
}


/***/ })

};
