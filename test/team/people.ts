// What the team does. Each act gives a line for the diary, or nothing if it cannot be done just now.
import { isUnclear, specFile, wishOf } from "./repository.js";

export function createTeam(host, dice, mode) {
  const { project, url } = host;
  const { git } = project;
  let count = 0;
  const team = {
    mode,
    base: "main",
    specs: [],
    /** `{ id, pull, word, mayAsk }` of each, and what the judge should expect of it. */
    requests: [],
    /** The files that people have added, changed or removed on the base. */
    decided: new Set(),
    /** The subjects of the commits that people have themselves taken back. */
    withdrawn: new Set(),
    /** The words whose work people have thrown away, once for each time. */
    discarded: [],
    pulls: [],
    /** Looks at the forge. Its branches are then below `origin/`, and what it keeps of a pull request is `pull/<number>`. */
    async look() {
      git("fetch", "--quiet", "--prune", url, "+refs/heads/*:refs/remotes/origin/*", "+refs/pull/*/head:refs/pull/*");
      team.pulls = (await host.pulls()).sort((a, b) => a.branch.localeCompare(b.branch) || a.number - b.number);
    },
    lines: (...args) => git(...args).match(/.+/g) ?? [],
    /** Gives nothing if git fails, as on a conflict. */
    attempt(...args) {
      try {
        return git(...args);
      } catch {
        return undefined;
      }
    },
    filesOn: (branch) => team.lines("ls-tree", "--name-only", `origin/${branch}`),
    /** The words whose work a pull request shows. */
    wordsIn: ({ base, branch }) =>
      team
        .lines("diff", "--name-only", "--diff-filter=A", `origin/${base}...origin/${branch}`)
        .flatMap((path) => /^((?:wish|ask)-.*)\.txt$/.exec(path)?.[1] ?? []),
    specOf: (word) => team.specs.find(({ id }) => word.startsWith(`wish-${id}-`)),
  };

  const open = () => team.pulls.filter(({ isOpen }) => isOpen);
  const onBase = () => open().filter(({ base }) => base === team.base);
  const living = () => team.specs.filter(({ isRetired }) => !isRetired);
  const checkOut = (commit) => git("checkout", "--quiet", "--force", "--detach", commit);

  function push(branch, ...flags) {
    const before = git("rev-parse", `origin/${branch}`);
    git("push", "--quiet", ...flags, url, `HEAD:refs/heads/${branch}`);
    host.pushed(branch, before);
  }

  function commit(branch, files, what) {
    checkOut(`origin/${branch}`);
    project.commit(files, `Person ${++count}: ${what}`);
    push(branch);
    return `${what} on ${branch} (Person ${count})`;
  }

  function decide(files, what) {
    for (const path of Object.keys(files)) team.decided.add(path);
    return commit(team.base, files, what);
  }

  /** `send` makes the request on some open pull request, and gives its id. */
  async function request(what, send, more = {}) {
    const pull = more.pull ?? dice.pick(open());
    const word = `ask-${++count}`;
    const id = pull && (await send(pull, word));
    if (!id) return undefined;
    team.requests.push({ id, word, mayAsk: true, ...more, pull: pull.number });
    return `${what} on #${pull.number} (${id}, ${word})`;
  }

  /** Some open pull request, and a spec whose work is in it. */
  function someWork() {
    const pull = dice.pick(onBase());
    const spec = pull && team.specOf(dice.pick(team.wordsIn(pull).filter(team.specOf)) ?? "");
    return spec && !spec.isRetired ? { pull, spec } : {};
  }

  function addSpec() {
    const spec = { id: `s${++count}`, version: 1, logs: dice.oneIn(3), asks: dice.oneIn(6) };
    if (dice.oneIn(4)) spec.needs = dice.pick(living())?.id;
    else if (mode === "each" && dice.oneIn(3)) spec.group = "shared";
    else if (mode === "each" && dice.oneIn(6)) spec.priority = "high";
    team.specs.push(spec);
    return commit(team.base, specFile(spec), `adds ${JSON.stringify(spec).replaceAll('"', "")}`);
  }

  function editSpec() {
    const spec = dice.pick(living());
    if (spec) spec.version++;
    return spec && commit(team.base, specFile(spec), `edits ${spec.id} to ${wishOf(spec)}`);
  }

  async function merge() {
    const pull = dice.pick(onBase().filter(({ isDraft }) => !isDraft));
    const [method, deletesBranch] = [dice.pick(["merge", "squash", "rebase"]), dice.oneIn(2)];
    if (!pull || !team.attempt("merge-tree", "--write-tree", `origin/${pull.base}`, `origin/${pull.branch}`)) return;
    const before = git("rev-parse", `origin/${team.base}`);
    if (!(await host.merge(pull, method, deletesBranch))) return;
    host.pushed(team.base, before);
    return `${method}s #${pull.number}${deletesBranch ? " and deletes its branch" : ""}`;
  }

  function pushLate() {
    const isLeft = ({ isMerged, branch, number }) =>
      isMerged &&
      !open().some((other) => other.branch === branch) &&
      team.attempt("rev-parse", "--verify", `origin/${branch}`) === team.attempt("rev-parse", `refs/pull/${number}`);
    const pull = dice.pick(team.pulls.filter(isLeft));
    return pull && commit(pull.branch, { [`late-${count}.txt`]: "late\n" }, "commits after the merge");
  }

  function deleteMerged() {
    const files = team.filesOn(team.base);
    const spec = dice.pick(living().filter((spec) => files.includes(`${wishOf(spec)}.txt`)));
    if (spec) spec.isRetired = true;
    return spec && decide({ [`${wishOf(spec)}.txt`]: null }, `deletes ${wishOf(spec)}`);
  }

  function pickAndMend() {
    const { pull, spec } = someWork();
    if (!spec || spec.logs || spec.version > 1 || spec.needs) return;
    const file = `${wishOf(spec)}.txt`;
    const [picked] = team.lines(
      "log",
      "--no-merges",
      "--format=%H",
      `origin/${team.base}..origin/${pull.branch}`,
      "--",
      file,
    );
    checkOut(`origin/${team.base}`);
    if (team.attempt("cherry-pick", picked) === undefined) return void team.attempt("cherry-pick", "--abort");
    project.commit({ [file]: "mended\n" }, `Person ${++count}: mends ${file}`);
    team.decided.add(file);
    spec.isRetired = true;
    push(team.base);
    return `cherry-picks ${file} from #${pull.number}, and mends it`;
  }

  /** Someone takes their last commit back by force. */
  function withdraw(branch) {
    const subject = branch && git("log", "-1", "--format=%s", `origin/${branch}`);
    if (!/^Person \d+: (writes a note|helps)$/.test(subject)) return;
    // A rebase may have made a pull request's commit the base's last.
    if (branch === team.base && subject.endsWith("helps")) return;
    if (branch !== team.base && subject.endsWith("note")) return;
    team.withdrawn.add(subject);
    checkOut(`origin/${branch}^`);
    push(branch, "--force");
    return `force-pushes "${subject}" off ${branch}`;
  }

  async function editDescription() {
    const pull = dice.pick(open());
    if (!pull) return;
    const kept = pull.body.split("\n").filter((line) => !(line.startsWith("|") && dice.oneIn(2)));
    await host.editPull(pull, { body: dice.oneIn(5) ? "All mine now." : `Note ${++count}.\n\n${kept.join("\n")}` });
    return `edits the description of #${pull.number}`;
  }

  async function retarget() {
    const pull = open().find(({ base }) => base === "release") ?? dice.pick(onBase());
    const base = pull?.base === "release" ? team.base : "release";
    if (pull) await host.editPull(pull, { base });
    return pull && `changes the base of #${pull.number} to ${base}`;
  }

  async function close() {
    const pull = dice.pick(onBase());
    if (!pull) return;
    const words = team.wordsIn(pull);
    await host.editPull(pull, { state: "closed" });
    team.discarded.push(...words);
    // What was asked and answered there goes with it.
    for (const spec of team.specs.filter(isUnclear)) {
      if (!(await asksOn(pull, spec))) continue;
      team.discarded.push(`question-${spec.id}`);
      spec.answeredOn = undefined;
    }
    // With `each`, closing means no. A pull request that is behind its specs may be taken to mean all of them.
    const specs = team.specs.filter(({ id, group }) => pull.branch.endsWith(`--${group ?? id}`));
    for (const spec of specs) spec.refused = spec.version;
    return `closes #${pull.number}`;
  }

  async function rename() {
    if (team.base !== "main") return;
    await host.rename("main", "trunk");
    team.base = "trunk";
    return "renames main to trunk";
  }

  const asksOn = async ({ number }, { id }) =>
    (await host.ownComments(number)).some(
      (body) => /^<!-- arial:\w+ question-/.test(body) && body.includes(`for ${id}?`),
    );

  async function answer() {
    for (const spec of team.specs.filter((spec) => isUnclear(spec) && !spec.answeredOn)) {
      for (const pull of onBase()) {
        if (!(await asksOn(pull, spec))) continue;
        spec.answeredOn = pull.number;
        return request(
          `answers ${spec.id}`,
          () => host.comment(pull, `/arial answer ${spec.id} Take reply-${spec.id}.`),
          { pull },
        );
      }
    }
  }

  /** A command about one spec whose work is in a pull request. */
  const about =
    (verb, more = () => ({})) =>
    () => {
      const { pull, spec } = someWork();
      const text = (word) =>
        ({ fix: `Grant ${word}.`, answer: "Nothing was asked.", drop: "--reason Not now.", retry: "" })[verb];
      const send = (_, word) => host.comment(pull, `/arial ${verb} ${spec.id} ${text(word)}`);
      return spec && request(`says ${verb} ${spec.id}`, send, { pull, ...more(spec) });
    };

  const onPull = (act) => () => act(dice.pick(open())?.branch);
  const fix = (by) => (pull, word) => host.comment(pull, `/arial fix Grant ${word}.`, by);
  /** How often, and what. */
  const acts = [
    [8, addSpec],
    [3, editSpec],
    [6, merge],
    [3, () => decide({ [`note-${count}.txt`]: "A note\n" }, "writes a note")],
    [
      2,
      () => commit(team.base, { "log.txt": `${git("show", `origin/${team.base}:log.txt`)}\nline-${count}\n` }, "logs"),
    ],
    [3, onPull((branch) => branch && commit(branch, { [`help-${count}.txt`]: "Help\n" }, "helps"))],
    [4, pushLate],
    [3, deleteMerged],
    [2, pickAndMend],
    [8, () => withdraw(team.base)],
    [2, onPull(withdraw)],
    [2, editDescription],
    [1, retarget],
    [1, close],
    [1, () => dice.oneIn(2) && rename()],
    [2, about("drop", (spec) => ({ drops: spec }))],
    [2, about("fix")],
    [1, about("answer")],
    [1, about("retry", (spec) => ({ retries: spec }))],
    [20, answer],
    [3, () => request("asks for a fix", fix(), { needsWork: true })],
    [3, () => request("requests changes", (pull, word) => host.review(pull, `Grant ${word}.`), { needsWork: true })],
    [1, () => request("asks for a run", (pull) => host.comment(pull, "/arial run"))],
    [1, () => request("applies the label", (pull) => host.label(pull))],
    [1, () => request("a stranger asks for a fix", fix("stranger"), { mayAsk: false })],
    [1, () => request("a stranger edits a command", host.forgeCommand ?? (() => {}), { mayAsk: false })],
    [1, () => request("CI fails", host.failCi ?? (() => {}), { mayLapse: true })],
  ].flatMap(([often, act]) => Array(often).fill(act));

  /** Does one thing, and gives its line. */
  team.act = async () => {
    await team.look();
    for (;;) {
      const line = await (team.specs.length < 2 ? addSpec : dice.pick(acts))();
      if (line) return line;
    }
  };

  /** Before the verdict, people take back what leaves Arial waiting for them. */
  team.tidy = async () => {
    await team.look();
    for (const pull of open().filter(({ base }) => base === "release")) await host.editPull(pull, { base: team.base });
    while (await answer());
  };

  git("push", "--quiet", url, "main:release");
  return team;
}
