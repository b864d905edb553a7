export const id = 946;
export const ids = [946];
export const modules = {

/***/ 90946:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {


// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  createConfiningLauncher: () => (/* binding */ createConfiningLauncher)
});

// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(73024);
// EXTERNAL MODULE: external "node:path"
var external_node_path_ = __webpack_require__(76760);
// EXTERNAL MODULE: ./src/common/files.ts
var files = __webpack_require__(38994);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(39452);
// EXTERNAL MODULE: ./src/common/special-files.ts
var special_files = __webpack_require__(47472);
// EXTERNAL MODULE: ./src/process/environment.ts
var environment = __webpack_require__(69304);
// EXTERNAL MODULE: ./src/git/git.ts + 1 modules
var git_git = __webpack_require__(91471);
;// CONCATENATED MODULE: ./src/git/private-config.ts



const CREDENTIAL = /^(http\.(.*\.)?(extraheader|cookiefile)|credential\..*|core\.(sshcommand|askpass))$/;
/** These describe the real repository's layout, or name files whose content is listed anyway. */
const LAYOUT = /^(include|includeif|extensions)\.|^core\.(repositoryformatversion|bare|worktree|sparsecheckout\w*)$/;
const LOGIN_IN_URL = /(?<=https?:\/\/)[^/\s]+@/g;
/** The signing key is out of reach, and the repository is gone before it could need tidying. */
const OVERRIDES = [
    ["commit.gpgsign", "false"],
    ["tag.gpgsign", "false"],
    ["core.fsmonitor", "false"],
    ["gc.auto", "0"],
    ["maintenance.auto", "false"],
];
async function readPrivateConfig({ git, root }) {
    const fields = (0,git_git/* splitNul */.K5)(await git(["config", "-z", "--list", "--local", "--includes", "--show-origin"]));
    const credentialFiles = new Set();
    const lines = [];
    for (let index = 0; index < fields.length; index += 2) {
        const entry = fields[index + 1] ?? "";
        const cleaned = entry.replace(LOGIN_IN_URL, "");
        const [key = "", ...value] = cleaned.split("\n");
        const isCredential = CREDENTIAL.test(key) || (0,environment/* isSecretName */.eh)(key.slice(key.lastIndexOf(".") + 1));
        if (isCredential || cleaned !== entry)
            credentialFiles.add((0,external_node_path_.resolve)(root, fields[index]?.replace(/^file:/, "") ?? ""));
        if (!isCredential && !LAYOUT.test(key))
            lines.push(configLines(key, value.length > 0 ? value.join("\n") : "true"));
    }
    const overrides = OVERRIDES.map(([key, value]) => configLines(key, value));
    return { text: [...lines, ...overrides].join(""), credentialFiles: [...credentialFiles] };
}
function configLines(key, value) {
    const quote = (text) => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
    const [section, ...middle] = key.split(".");
    const name = middle.pop();
    return `[${section}${middle.length > 0 ? ` ${quote(middle.join("."))}` : ""}]\n${name} = ${quote(value)}\n`;
}

// EXTERNAL MODULE: ./src/git/private-repo.ts
var private_repo = __webpack_require__(11820);
// EXTERNAL MODULE: external "node:child_process"
var external_node_child_process_ = __webpack_require__(31421);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(62450);
// EXTERNAL MODULE: ./src/process/executable.ts
var executable = __webpack_require__(82825);
;// CONCATENATED MODULE: ./src/process/sandbox.ts




const ENV = "/usr/bin/env";
// With `--die-with-parent`, whatever a command leaves running ends with it, and the command with Arial.
const NAMESPACES = ["--unshare-pid", "--unshare-ipc", "--die-with-parent", "--cap-drop", "ALL"];
const MACHINE = ["--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc"];
const PROBE_TIMEOUT_MS = 20_000;
/** The sandbox, once a trial has shown that it works here; or why it does not. */
async function openSandbox(env) {
    if (process.platform !== "linux")
        return (0,result/* fail */.fJ)("bubblewrap needs Linux");
    const bwrap = (0,executable/* findExecutable */.o)("bwrap", env);
    if (!bwrap)
        return (0,result/* fail */.fJ)("bubblewrap is not installed (there is no bwrap on the PATH)");
    // A signal to the group would end bubblewrap, and so kill the command before it can wind up. Bubblewrap
    // ignores those that ask politely, and the command takes them again.
    const sandbox = (command, cwd, mounts) => ({
        file: ENV,
        args: [
            ...["--ignore-signal=INT,TERM", bwrap, ...NAMESPACES, ...MACHINE, ...mounts, "--chdir", cwd, "--"],
            ...[ENV, "--default-signal=INT,TERM", command.file, ...command.args],
        ],
        env: command.env,
    });
    const { file, args } = sandbox({ file: ENV, args: [], env: {} }, "/", []);
    return new Promise((resolve) => {
        (0,external_node_child_process_.execFile)(file, args, { env: {}, timeout: PROBE_TIMEOUT_MS, killSignal: "SIGKILL" }, (error, _, stderr) => {
            resolve(error ? (0,result/* fail */.fJ)(`bubblewrap does not work here (${(0,common_text/* oneLine */.TN)(stderr) || "it gave no reason"})`) : (0,result.ok)(sandbox));
        });
    });
}

;// CONCATENATED MODULE: ./src/process/sandbox-mounts.ts


const rulesFor = (access, paths) => paths.flatMap((path) => (path ? { path, access } : []));
/** The entry of `folder` that is `path` or holds it. */
function entryHolding(folder, path) {
    const [name] = (0,external_node_path_.relative)(folder, path).split(external_node_path_.sep);
    return name && name !== ".." ? (0,external_node_path_.join)(folder, name) : undefined;
}
/** Nothing for a relative path, or for one that leads to no file, as `/dev/stdout` may. */
function realPath(path) {
    try {
        return (0,external_node_path_.isAbsolute)(path) ? external_node_fs_.realpathSync.native(path) : undefined;
    }
    catch {
        return undefined;
    }
}
const isSocket = (path) => (0,external_node_fs_.existsSync)(path) && (0,external_node_fs_.statSync)(path).isSocket();
/** Readies the store, in which no child may be running, and returns bubblewrap's arguments. */
function prepareMounts(layout) {
    const rules = resolveRules(layout);
    const isOwn = (rule) => rule !== undefined && rule.access !== "read" && rule.access !== "write";
    const ruleAround = (path) => path === external_node_path_.sep ? undefined : (rules.get((0,external_node_path_.dirname)(path)) ?? ruleAround((0,external_node_path_.dirname)(path)));
    return [...rules.values()]
        .sort((a, b) => a.path.length - b.path.length)
        .flatMap((rule) => {
        const { path, access, source = path } = rule;
        const real = (0,external_node_fs_.lstatSync)(source, { throwIfNoEntry: false });
        // In a folder of the child's own, what is not mounted is its own already.
        if (!real || (isOwn(rule) && isOwn(ruleAround(path))))
            return [];
        const own = (0,external_node_path_.join)(layout.store, path);
        if (real.isSymbolicLink()) {
            // Mounting its target here would get round the rules for the target's own path.
            makeWay(layout.store, path);
            (0,external_node_fs_.symlinkSync)((0,external_node_fs_.readlinkSync)(path), own);
            return [];
        }
        if (real.isDirectory())
            makeFolder(layout.store, path);
        else {
            makeWay(layout.store, path);
            (0,external_node_fs_.writeFileSync)(own, "");
        }
        return access === "read" ? ["--ro-bind-try", source, path] : ["--bind", access === "write" ? source : own, path];
    });
}
/** The rules by real path, with one added for each real entry that a `fresh` or `layered` folder holds. */
function resolveRules({ rules, needs }) {
    const resolved = new Map();
    for (const rule of rules) {
        const path = realPath(rule.path);
        if (path && path !== external_node_path_.sep && path !== "/dev/null")
            resolved.set(path, { ...rule, path });
    }
    const needed = needs.filter((path) => realPath(path) && !isSocket(path)).flatMap(stopsOn);
    const entriesOf = ({ path, access }) => {
        if (access === "fresh")
            return needed.flatMap((need) => entryHolding(path, need) ?? []);
        return access === "layered" && (0,external_node_fs_.statSync)(path).isDirectory()
            ? (0,external_node_fs_.readdirSync)(path).map((name) => (0,external_node_path_.join)(path, name))
            : [];
    };
    for (const path of [...resolved.values()].flatMap(entriesOf)) {
        if (!resolved.has(path) && !isSocket(path))
            resolved.set(path, { path, access: "read" });
    }
    return resolved;
}
/** Where each link on the way to an existing path is, and at last where the path itself is. */
function stopsOn(path) {
    const stops = [];
    let reached = external_node_path_.sep;
    for (const name of path.split(external_node_path_.sep)) {
        reached = (0,external_node_path_.join)(reached, name);
        if (!(0,external_node_fs_.lstatSync)(reached).isSymbolicLink())
            continue;
        const target = (0,external_node_fs_.readlinkSync)(reached);
        stops.push(reached, ...stopsOn((0,external_node_path_.isAbsolute)(target) ? target : `${(0,external_node_path_.dirname)(reached)}${external_node_path_.sep}${target}`));
        reached = external_node_fs_.realpathSync.native(reached);
    }
    return [...stops, reached];
}
/** An earlier child may have left a link in the store, which would lead Arial and bubblewrap out of it. */
function makeFolder(store, path) {
    if (path !== external_node_path_.sep)
        makeFolder(store, (0,external_node_path_.dirname)(path));
    const folder = (0,external_node_path_.join)(store, path);
    if ((0,external_node_fs_.lstatSync)(folder, { throwIfNoEntry: false })?.isDirectory())
        (0,external_node_fs_.chmodSync)(folder, 0o700);
    else {
        (0,external_node_fs_.rmSync)(folder, { force: true });
        (0,external_node_fs_.mkdirSync)(folder, { recursive: true, mode: 0o700 });
    }
}
function makeWay(store, path) {
    makeFolder(store, (0,external_node_path_.dirname)(path));
    (0,external_node_fs_.rmSync)((0,external_node_path_.join)(store, path), { recursive: true, force: true });
}

;// CONCATENATED MODULE: ./src/process/sandbox-machine.ts



const TOOLBOXES = [
    {
        folder: ".cache",
        variable: "XDG_CACHE_HOME",
        isCache: true,
        installed: ["ms-playwright", "puppeteer", "Cypress", "node", "node/corepack", "node/corepack/v1"],
    },
    { folder: ".config", variable: "XDG_CONFIG_HOME", caches: ["configstore"] },
    { folder: ".local", installed: ["bin"] },
    { folder: ".local/share", variable: "XDG_DATA_HOME" },
    { folder: ".local/state", variable: "XDG_STATE_HOME", isCache: true },
    { folder: ".npm", variable: "npm_config_cache", isCache: true },
    { folder: ".npm", variable: "NPM_CONFIG_CACHE", isCache: true },
    { folder: ".local/share/pnpm", variable: "PNPM_HOME", caches: ["store"] },
    { folder: ".yarn", caches: ["berry"] },
    { folder: ".cache/yarn", variable: "YARN_CACHE_FOLDER", isCache: true },
    { folder: ".bun", variable: "BUN_INSTALL", installed: ["install"], caches: ["install/cache"] },
    { folder: ".cache/pip", variable: "PIP_CACHE_DIR", isCache: true },
    { folder: ".cache/uv", variable: "UV_CACHE_DIR", isCache: true },
    {
        folder: ".cargo",
        variable: "CARGO_HOME",
        caches: ["registry", "git", ".package-cache", ".package-cache-mutate", ".global-cache"],
    },
    {
        folder: ".rustup",
        variable: "RUSTUP_HOME",
        installed: ["toolchains", "update-hashes"],
        caches: ["tmp", "downloads"],
    },
    { folder: "go", variable: "GOPATH", installed: ["bin"], caches: ["pkg"] },
    { folder: "go/pkg/mod", variable: "GOMODCACHE", isCache: true },
    { folder: ".cache/go-build", variable: "GOCACHE", isCache: true },
    { folder: ".m2", installed: ["wrapper"], caches: ["repository", "wrapper/dists"] },
    {
        folder: ".gradle",
        variable: "GRADLE_USER_HOME",
        caches: ["caches", "daemon", "native", "wrapper", "workers", "jdks", ".tmp"],
    },
    { folder: ".dotnet" },
    { folder: ".nuget", caches: ["packages"] },
    { folder: ".bundle", caches: ["cache"] },
];
/** Ways to push as the user, or to reach a process that is not confined. */
const LOGINS = [".ssh", ".gnupg", ".docker", ".git-credentials", ".config/git/credentials", ".config/gh"];
const within = (folder, names = []) => folder ? names.map((name) => (0,external_node_path_.join)(folder, name)) : [];
/** How a confined child sees the machine, whatever the repository. `env` is Arial's own, and `passed` is `pass-env`. */
function machineRules(env, passed) {
    const sockets = passed.map((name) => env[name]?.replace(/^unix:\/\//, "") ?? "").filter(isSocket);
    return [
        // Sockets live in these too, Docker's among them, and a socket works on a read-only mount.
        ...rulesFor("fresh", ["/tmp", "/var/tmp", "/run", env.XDG_RUNTIME_DIR, env.TMPDIR, env.TMP, env.TEMP]),
        // The resolver's settings are often a link into /run.
        ...rulesFor("read", ["/etc/resolv.conf", ...sockets]),
        ...rulesFor("layered", [env.HOME]),
        ...TOOLBOXES.flatMap((toolbox) => toolboxRules(toolbox, env)),
        ...rulesFor("hidden", within(env.HOME, LOGINS)),
        ...runnerRules(env),
    ];
}
/** The folders that variables name for tools. They cannot be made from inside, where their parents are read-only. */
const movedToolboxes = (env) => TOOLBOXES.flatMap(({ variable }) => (variable && env[variable]) || []);
function toolboxRules({ folder, variable, isCache, caches, installed }, env) {
    const path = (variable && env[variable]) || (env.HOME && (0,external_node_path_.join)(env.HOME, folder));
    return [
        ...rulesFor(isCache ? "fresh" : "layered", [path]),
        ...rulesFor("layered", within(path, installed)),
        ...rulesFor("hidden", within(path, caches)),
    ];
}
function runnerRules(env) {
    const { RUNNER_TEMP: temp, GITHUB_WORKSPACE: workspace } = env;
    const controls = ["ENV", "PATH", "OUTPUT", "STATE", "STEP_SUMMARY"].map((name) => env[`GITHUB_${name}`]);
    // The runner's folder holds `_work/_temp` on most machines, and `externals/node24/bin/node` on all.
    const runners = temp ? [(0,external_node_path_.join)(temp, "../.."), (0,external_node_path_.join)((0,external_node_path_.dirname)(process.execPath), "../../..")] : [];
    const checkouts = workspace ? within(workspace, [".", ...(0,files/* listIfThere */.YB)(workspace)]) : [];
    return [
        ...rulesFor("fresh", [temp]),
        ...rulesFor("hidden", [
            ...controls,
            ...within(temp, ["_runner_file_commands"]),
            ...runners.flatMap((runner) => within(runner, [".credentials", ".credentials_rsaparams", "_diag"])),
            // The job's other checkouts hold the same token.
            ...checkouts.map((checkout) => (0,external_node_path_.join)(checkout, ".git/config")),
        ]),
    ];
}

// EXTERNAL MODULE: ./src/process/supervise.ts
var supervise = __webpack_require__(2755);
;// CONCATENATED MODULE: ./src/process/sandbox-start.ts


/** A child whose command is still being readied. What it is told until then is passed on once it has started. */
function superviseWhenReady(command, options, afterExit) {
    const early = [];
    let started;
    let isInputOpen = true;
    const tell = (act) => void (started ? act(started) : early.push(act));
    async function start(ready) {
        started = (0,supervise/* supervise */.z)(ready, options);
        for (const act of early)
            act(started);
        const exit = await started.exited;
        afterExit();
        return exit;
    }
    function refuse(error) {
        isInputOpen = false;
        return { cause: "unstartable", code: null, description: `could not be confined (${(0,result/* messageOf */.bD)(error)})` };
    }
    return {
        write(text) {
            if (started)
                return started.write(text);
            if (isInputOpen)
                tell((child) => child.write(text));
            return isInputOpen;
        },
        closeInput() {
            isInputOpen = false;
            tell((child) => child.closeInput());
        },
        dismiss: () => tell((child) => child.dismiss()),
        exited: command.then(start).catch(refuse),
    };
}

// EXTERNAL MODULE: ./src/engine/project.ts
var project = __webpack_require__(80759);
;// CONCATENATED MODULE: ./src/engine/confine.ts












/** The launcher whose children are confined to their worktree, or why this machine can have none. */
async function createConfiningLauncher(project) {
    const sandbox = await openSandbox(project.env);
    return sandbox.ok ? (0,result.ok)(await confineWith(sandbox.value, project)) : sandbox;
}
async function confineWith(sandbox, { repo, env, settings }) {
    const config = await readPrivateConfig(repo);
    const objects = (0,external_node_path_.join)(repo.commonDir, "objects");
    const borrowed = ((0,files/* readIfThere */.qC)((0,external_node_path_.join)(objects, "info/alternates")) ?? "")
        .split("\n")
        .map((line) => (0,external_node_path_.resolve)(objects, line));
    const folders = (env.PATH ?? "").split(external_node_path_.delimiter).filter(external_node_path_.isAbsolute);
    const onPath = [...folders, ...folders.filter((folder) => !SYSTEM_FOLDER.test(folder)).flatMap(linksIn)];
    return ({ worktree, branch, writable = [], continues }, command, options) => {
        const scratch = `${worktree.path}.scratch`;
        const store = (0,external_node_path_.join)(scratch, "sandbox");
        async function prepare() {
            if (continues && (0,external_node_fs_.existsSync)((0,private_repo/* privateRepoOf */.Vs)(worktree)))
                (0,special_files/* removeSpecialFiles */.N)((0,private_repo/* privateRepoOf */.Vs)(worktree));
            else
                await (0,private_repo/* createPrivateRepo */.im)(repo, worktree, config.text, branch);
            const programs = [command.file, ...onPath];
            const homes = writable.filter((path) => path !== scratch);
            for (const folder of [store, (0,external_node_path_.join)(worktree.gitDir, "modules")])
                (0,external_node_fs_.mkdirSync)(folder, { recursive: true });
            // A missing file, such as `.claude.json`, is left to the child to make in its own HOME.
            for (const folder of [...homes, ...movedToolboxes(env)])
                if (!folder.endsWith(".json"))
                    tryToMake(folder);
            const rules = [
                ...rulesFor("read", [repo.root]),
                ...machineRules(env, settings["pass-env"]),
                ...homeRules(homes, programs),
                ...rulesFor("hidden", [repo.commonDir, ...config.credentialFiles, (0,project/* filesOf */.R8)(repo.root).worktrees, store]),
                ...rulesFor("read", [objects, (0,external_node_path_.join)(repo.commonDir, "lfs")]),
                ...rulesFor("write", [scratch]),
                ...worktreeRules(worktree),
            ];
            const needs = [repo.root, ...borrowed, ...programs, ...pathsNamedBy(command)];
            const inside = { ...command, env: { ...command.env, PWD: worktree.path } };
            return sandbox(inside, worktree.path, prepareMounts({ rules, needs, store }));
        }
        // Arial writes to the scratch folder for the next call, and must not be led out of it.
        const tidy = () => (0,special_files/* removeSpecialFiles */.N)(scratch, store);
        return superviseWhenReady(prepare(), { ...options, cwd: "/", mark: repo.mark }, tidy);
    };
}
const SYSTEM_FOLDER = /^\/(usr|s?bin|nix|snap)(\/|$)/;
/** Programs are often links to where they were unpacked. */
function linksIn(folder) {
    try {
        return (0,external_node_fs_.readdirSync)(folder, { withFileTypes: true }).flatMap((entry) => entry.isSymbolicLink() ? (0,external_node_path_.join)(folder, entry.name) : []);
    }
    catch {
        return [];
    }
}
/** Only what exists can be mounted. */
function tryToMake(folder) {
    try {
        if ((0,external_node_path_.isAbsolute)(folder))
            (0,external_node_fs_.mkdirSync)(folder, { recursive: true });
    }
    catch {
        // An unconfined child could not have made it either.
    }
}
const worktreeRules = (worktree) => [
    { path: worktree.path, access: "write" },
    { path: (0,external_node_path_.join)(worktree.path, ".git"), access: "read" },
    { path: worktree.gitDir, access: "write", source: (0,private_repo/* privateRepoOf */.Vs)(worktree) },
    // Submodules that `setup` fetched must outlast the private repository, as their files do.
    { path: (0,external_node_path_.join)(worktree.gitDir, "modules"), access: "hidden" },
];
/** An agent can write its homes, but not the programs that are installed in them. */
function homeRules(homes, programs) {
    const real = homes.flatMap((home) => realPath(home) ?? []);
    // Agents at work could swap a home within another for a link.
    const outermost = real.filter((home) => !real.some((other) => entryHolding(other, home)));
    const installed = outermost.flatMap((home) => programs.map((program) => entryHolding(home, realPath(program) ?? "/")));
    return [...rulesFor("write", outermost), ...rulesFor("read", installed)];
}
/** Whatever looks like a path in a command's arguments, and the variables that are one. */
const pathsNamedBy = ({ args, env }) => [
    ...args.flatMap((arg) => arg.match(/(?<=['"])\/[^'"]+(?=['"])|(?<![\w./~}-])\/[^\s'";:|&<>()]+/g) ?? []),
    ...Object.values(env).flatMap((value) => value ?? []),
];


/***/ })

};
