// Runs the bundled Action as a runner would: each job in a fresh shallow checkout, with a token of its own.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync, zipSync } from "fflate";
import { parse } from "yaml";
import { SERVER_URL, startGitHub } from "./github.js";
import { ACTION, NODES, TOP } from "./paths.js";
import { createProject } from "./project.js";
import { readOrEmpty, writeFiles } from "./sandpit.js";

export const BRANCH = "arial/pr/main";
export const METADATA = parse(readFileSync(join(TOP, "action.yml"), "utf8"));

function zip(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Buffer.from(zipSync(Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path))]))));
}

/** A GITHUB_OUTPUT or GITHUB_STATE file. */
const readKeyValues = (file) =>
  Object.fromEntries(
    [...readOrEmpty(file).matchAll(/^([\w-]+)<<(.+)\n([\s\S]*?)\n\2$/gm)].map((match) => [match[1], match[3]]),
  );

/** The commands that a runner would find in a log, as `{ name, text }`. */
export const commandsIn = (log) =>
  log.split(/\r\n?|\n/).flatMap((line) => {
    const match = /^\s*::([\w-]+)(?: .*?)?::(.*)/.exec(line) ?? /##\[([\w-]+).*?\](.*)/.exec(line);
    return match ? { name: match[1], text: match[2], line } : [];
  });

/** A repository on the stand-in GitHub, with `files` on main. The project's own checkout is a person's clone of it. */
export async function createHostedProject(files) {
  const project = createProject(files);
  const hub = await startGitHub(project);
  const { git } = project;
  git("push", "--quiet", hub.bare, "main");

  /** A person commits `changes` on top of the remote's `branch`, or of `from`, and pushes. */
  function push(changes, { branch = "main", from = branch, message = "change" } = {}) {
    git("fetch", "--quiet", hub.bare, from);
    git("checkout", "--quiet", "-B", branch, "FETCH_HEAD");
    project.commit(changes, message);
    git("push", "--quiet", hub.bare, branch);
    hub.settle();
    return hub.commitOf(branch);
  }

  const mergeOf = (pull, ...parents) => {
    const tree = hub.git("merge-tree", "--write-tree", pull.base.ref, pull.head.ref);
    return hub.git("commit-tree", tree, ...parents.flatMap((parent) => ["-p", parent]), "-m", `Merge ${pull.number}`);
  };

  function mergePull(pull, method = "squash") {
    const base = pull.base.ref;
    let commit = mergeOf(pull, base, ...(method === "merge" ? [pull.head.ref] : []));
    if (method === "rebase") {
      git("fetch", "--quiet", hub.bare, `+${base}:refs/tmp/main`, `+${pull.head.ref}:refs/tmp/head`);
      git("rebase", "--quiet", "--force-rebase", "--ignore-date", "refs/tmp/main", "refs/tmp/head");
      git("push", "--quiet", hub.bare, `HEAD:${base}`);
      commit = hub.commitOf(base);
    }
    hub.git("update-ref", `refs/heads/${base}`, commit);
    hub.closePull(pull, { isMerged: true });
  }

  /** Registers a workflow run. With a `pull`, its jobs check out the merge that GitHub makes up for that. */
  function newRun({
    event = "push",
    payload = {},
    ref = "refs/heads/main",
    pull,
    workflow = "arial.yml",
    isFork,
  } = {}) {
    const run = { id: hub.nextId(), event, ref, attempt: 1, path: `.github/workflows/${workflow}`, isFork, payload };
    run.sha = hub.commitOf(ref.replace("refs/heads/", "")) || hub.commitOf("main");
    run.head_sha = run.sha;
    if (pull) {
      run.payload = { ...payload, pull_request: hub.show(pull) };
      run.head_sha = run.payload.pull_request.head.sha;
      run.ref = `refs/pull/${pull.number}/merge`;
      run.sha = mergeOf(pull, pull.base.ref, pull.head.ref);
      hub.git("update-ref", run.ref, run.sha);
    }
    hub.runs.push(run);
    return run;
  }

  function labelRun(pull, { name = "arial:run", sender = "maintainer" } = {}) {
    hub.label(pull, name, sender);
    return newRun({
      event: "pull_request",
      pull,
      payload: { action: "labeled", label: { name }, sender: { login: sender } },
    });
  }

  /** Someone comments on a pull request. */
  function commentRun(pull, body, { user = { login: "maintainer", type: "User" }, action = "created" } = {}) {
    const issue = { number: pull.number, pull_request: {} };
    return newRun({ event: "issue_comment", payload: { action, issue, comment: { id: hub.nextId(), body, user } } });
  }

  /** The run that a comment or a review among the forge's records starts. */
  function runFor(pull, record) {
    const issue = { number: pull.number, pull_request: pull.head && {} };
    return "state" in record
      ? newRun({ event: "pull_request_review", pull, payload: { action: "submitted", review: { ...record } } })
      : newRun({ event: "issue_comment", payload: { action: "created", issue, comment: { ...record } } });
  }

  function checkOut({ ref, sha }, workspace, sparse) {
    const inWorkspace = (...args) => execFileSync("git", args, { cwd: workspace, env: project.env, stdio: "pipe" });
    inWorkspace("init", "--quiet", "--template=");
    appendFileSync(join(workspace, ".git/config"), `[remote "origin"]\nurl = ${hub.cloneUrl}\n`);
    // As actions/checkout does with `sparse-checkout`: a partial clone, which loses its way in when the step ends.
    if (sparse) {
      inWorkspace("remote", "set-url", "origin", `file://${hub.bare}`);
      inWorkspace("sparse-checkout", "set", sparse);
    }
    inWorkspace(
      "fetch",
      "--quiet",
      "--depth=1",
      ...(sparse ? ["--filter=blob:none", "origin"] : [`file://${hub.bare}`]),
      sha,
    );
    inWorkspace("checkout", "--quiet", ...(ref.startsWith("refs/heads/") ? ["-B", ref.slice(11)] : ["--detach"]), sha);
    if (sparse) inWorkspace("remote", "set-url", "origin", hub.cloneUrl);
  }

  /**
   * Starts a job's step. Options: `script` for the agent (`null` for none), `inputs`, `run`, `permissions`, `env`,
   * `node`, `action`, `checkout: false`, a `sparse` checkout's folder, and `before(job)` for an earlier step.
   */
  function startJob({ script, inputs = {}, run = newRun(), permissions, node = NODES.at(-1)[1], ...options } = {}) {
    const folder = mkdtempSync(join(project.top, "job-"));
    const at = (name) => join(folder, name);
    for (const name of ["workspace", "temp"]) mkdirSync(at(name));
    writeFiles(folder, { output: "", state: "", summary: "", event: JSON.stringify(run.payload) });
    if (options.checkout !== false) checkOut(run, at("workspace"), options.sparse);

    const claims = Buffer.from(JSON.stringify({ scp: "Actions.Results:run:job", jti: hub.nextId() })).toString(
      "base64url",
    );
    const job = {
      run,
      runtimeToken: `e30.${claims}.dummy`,
      token: hub.issueToken(permissions),
      workspace: at("workspace"),
      temp: at("temp"),
    };
    hub.jobs.push(job);
    // Scripted agents meet in a folder that a sandbox would keep them from.
    const given = {
      "github-token": job.token,
      sandbox: "off",
      "agent-command": script === null ? "" : project.agent(script)[1],
      ...inputs,
    };
    const env = {
      ...Object.fromEntries(
        Object.entries(METADATA.inputs).map(([name, input]) => [
          `INPUT_${name.toUpperCase()}`,
          String(given[name] ?? input.default ?? ""),
        ]),
      ),
      GITHUB_ACTIONS: "true",
      GITHUB_API_URL: hub.url,
      GITHUB_SERVER_URL: SERVER_URL,
      ACTIONS_RESULTS_URL: `${hub.url}/`,
      ACTIONS_RUNTIME_TOKEN: job.runtimeToken,
      GITHUB_REPOSITORY: "acme/widgets",
      GITHUB_RUN_ID: String(run.id),
      GITHUB_RUN_ATTEMPT: String(run.attempt),
      GITHUB_WORKFLOW_REF: `acme/widgets/${run.path}@${run.ref}`,
      GITHUB_REF: run.ref,
      GITHUB_SHA: run.sha,
      GITHUB_EVENT_NAME: run.event,
      GITHUB_EVENT_PATH: at("event"),
      GITHUB_OUTPUT: at("output"),
      GITHUB_STATE: at("state"),
      GITHUB_STEP_SUMMARY: at("summary"),
      GITHUB_WORKSPACE: job.workspace,
      RUNNER_TEMP: job.temp,
      ...options.env,
    };
    options.before?.(job);
    const step = (more) =>
      project.spawn(node, [options.action ?? ACTION], { cwd: job.workspace, env: { ...env, ...more } });
    const { child, exited } = step();
    function post() {
      const state = Object.entries(readKeyValues(at("state"))).map(([name, value]) => [`STATE_${name}`, value]);
      return step(Object.fromEntries(state)).exited;
    }
    const ended = exited.then(({ code, stdout, stderr }) => {
      const log = stdout + stderr;
      const outputs = readKeyValues(at("output"));
      const said = (level) =>
        commandsIn(log)
          .flatMap(({ name, text }) => (name === level ? text : []))
          .join("\n");
      const [notices, warnings, errors] = ["notice", "warning", "error"].map(said);
      return {
        ...job,
        code,
        log,
        outputs,
        status: outputs.status,
        notices,
        warnings,
        errors,
        summary: readOrEmpty(at("summary")),
        post,
      };
    });
    return { ...job, child, ended, post };
  }

  /** Unzips an artifact. Gives its folder, and its files as `{ path: text }`. */
  function openArtifact(artifact = hub.artifacts.at(-1)) {
    const folder = mkdtempSync(join(project.top, "artifact-"));
    const entries = Object.entries(unzipSync(artifact.content)).filter(([path]) => !path.endsWith("/"));
    writeFiles(folder, Object.fromEntries(entries));
    return { folder, files: Object.fromEntries(entries.map(([path, content]) => [path, strFromU8(content)])) };
  }

  const lines = (text) => text.split("\n").filter(Boolean);
  return {
    ...project,
    hub,
    push,
    mergePull,
    newRun,
    labelRun,
    commentRun,
    runFor,
    startJob,
    job: (options) => startJob(options).ended,
    openArtifact,
    zip,
    /** The ids of the workstreams that a remote branch adds to main, oldest first. */
    pushed: (branch = BRANCH) =>
      lines(hub.git("log", "--reverse", "--format=%(trailers:key=Arial-Workstream,valueonly)", `main..${branch}`)),
    fileOn: (path, branch = BRANCH) => hub.git("show", `${branch}:${path}`),
  };
}
