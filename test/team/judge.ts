// The promises, checked with plain git, the forge's records and the agent's bill. Each function gives what is broken.
import { isUnclear, MOST_OPEN, wishOf } from "./repository.js";

export function createJudge(host, team) {
  const { read } = host.project;
  const { lines } = team;
  const open = () => team.pulls.filter(({ isOpen }) => isOpen);
  const bill = () => (read("../meet/bill").match(/.+/g) ?? []).map((line) => line.split(" "));
  const tips = () =>
    new Map(
      lines("for-each-ref", "--format=%(refname:lstrip=3) %(objectname)", "refs/remotes/origin").map((line) =>
        line.split(" "),
      ),
    );
  const subjects = (...range) =>
    lines("log", "--format=%s", "--grep=^Person", ...range, "--").filter((line) => line.startsWith("Person"));
  const groupOf = ({ id, group }) => group ?? id;
  const isUrgent = ({ branch }) => team.specs.some((spec) => spec.priority && branch.endsWith(`--${spec.id}`));

  const isRefused = (spec) => spec.refused === spec.version || (isUnclear(spec) && !spec.answeredOn);

  /** On a pull request that has only a question, a fix is for the spec that asks. That cannot run without its need. */
  function needOfAsker(number) {
    const pull = open().find((one) => one.number === number);
    const spec = team.specs.find((one) => pull.branch.endsWith(`--${groupOf(one)}`) && isUnclear(one));
    return team.wordsIn(pull).length === 0 && team.specs.find(({ id }) => id === spec?.needs);
  }

  /** Arial moves only its own branches, and takes no person's commit off them but those that the forge or the base has. */
  function commitsStand(before) {
    const now = tips();
    return [...before.tips].flatMap(([branch, tip]) => {
      if (now.get(branch) === tip) return [];
      if (!branch.startsWith("arial/")) return `${branch} was moved`;
      const closed = team.pulls.filter(({ isOpen }) => !isOpen).map(({ number }) => `refs/pull/${number}`);
      const kept = subjects(...[now.get(branch), now.get(team.base), ...closed].filter(Boolean));
      const lost = subjects(tip).filter((subject) => !kept.includes(subject) && !team.withdrawn.has(subject));
      return lost.map((subject) => `"${subject}" is gone from ${branch}`);
    });
  }

  function retargetsStand(before) {
    return before.pulls.flatMap(({ number, base, branch, isOpen }) => {
      if (!isOpen || base !== "release") return [];
      if (team.pulls.find((pull) => pull.number === number).base !== base) return `#${number} was moved off release`;
      const had = subjects(before.tips.get(branch));
      const added = subjects(`origin/${branch}`).filter((subject) => !had.includes(subject));
      return added.map((subject) => `"${subject}" was pushed to #${number}, which is for release`);
    });
  }

  function pullsAreFew(before) {
    const doubles = open().filter((pull) => open().find(({ branch }) => branch === pull.branch) !== pull);
    const counted = open().filter((pull) => !isUrgent(pull) && pull.base !== "release");
    const isNew = ({ number }) => !before.pulls.some((pull) => pull.number === number);
    return [
      ...doubles.map(({ branch }) => `two pull requests are open from ${branch}`),
      ...(team.mode === "each" && counted.length > MOST_OPEN && counted.some(isNew)
        ? ["more than max-open are open"]
        : []),
    ];
  }

  /** A call is paid for twice if it does nothing that was not paid for before. */
  function paidOnce() {
    const [paid, spare] = [new Set(), [...team.discarded]];
    const isNew = (word) => !paid.has(word) || (spare.includes(word) && spare.splice(spare.indexOf(word), 1));
    return bill().flatMap(([id, ...words]) => {
      const isJustified = words.filter(isNew).length > 0;
      for (const word of words) paid.add(word);
      const unasked = team.requests.find(({ word, mayAsk }) => !mayAsk && words.includes(word));
      if (unasked) return `${unasked.id} was carried out, though nobody who can push asked`;
      return isJustified
        ? []
        : `a call for ${id} was paid for ${words.length > 0 ? `again: ${words}` : "with nothing to do"}`;
    });
  }

  /** `isDue` says that a whole run has passed since the last request. One whose pull request closed first needs none. */
  async function answeredOnce(isDue) {
    const broken = [];
    const waiting = team.requests.filter(({ isAnswered }) => isDue || !isAnswered);
    for (const number of new Set(waiting.map(({ pull }) => pull))) {
      const markers = (await host.ownComments(number)).map((body) =>
        /^<!-- arial:(?:answered|failed) (.*?) -->/.exec(body)?.[1].split(" "),
      );
      const isOpen = open().some((pull) => pull.number === number && pull.base !== "release");
      for (const request of waiting.filter(({ pull }) => pull === number)) {
        const { id, word, drops, retries, needsWork, mayAsk, mayLapse } = request;
        const count = markers.filter((ids) => ids?.includes(id)).length;
        // A drop takes whatever version is there when its turn comes.
        if (drops && !request.isAnswered) drops.refused = drops.version;
        // A retry brings back what a drop has taken.
        if (retries && !request.isAnswered && retries.refused) team.discarded.push(wishOf(retries));
        if (needsWork && isOpen && id.startsWith("comment-") && !request.isAnswered)
          request.awaits = needOfAsker(number);
        request.isAnswered = count > 0;
        if (count > 1 || (count === 0 && isDue && isOpen && mayAsk && !mayLapse))
          broken.push(`${id} has ${count} answers`);
        if (
          isDue &&
          isOpen &&
          needsWork &&
          !(request.awaits && isRefused(request.awaits)) &&
          !team.filesOn(open().find((pull) => pull.number === number).branch).includes(`${word}.txt`)
        )
          broken.push(`${id} was not carried out`);
      }
    }
    return broken;
  }

  /** Merging a pull request as it is would change nothing that people decided on the base. */
  function baseStands() {
    const base = `origin/${team.base}`;
    return open()
      .filter((pull) => pull.base === team.base)
      .flatMap(({ number, branch }) => {
        const tree = team.attempt("merge-tree", "--write-tree", base, `origin/${branch}`);
        if (!tree) return `#${number} conflicts with the base`;
        const undone = lines("diff", "--name-only", base, tree).filter((path) => team.decided.has(path));
        const log = lines("show", `${tree}:log.txt`);
        const unlogged = lines("show", `${base}:log.txt`).filter(
          (line) => line.startsWith("line-") && !log.includes(line),
        );
        return [...undone, ...unlogged].map((what) => `#${number} undoes the base's ${what}`);
      });
  }

  function groupsApart() {
    return (team.mode === "each" ? open() : [])
      .filter(({ base }) => base !== "release")
      .flatMap((pull) =>
        team
          .wordsIn(pull)
          .filter((word) => team.specOf(word) && !pull.branch.endsWith(`--${groupOf(team.specOf(word))}`))
          .map((word) => `#${pull.number}, from ${pull.branch}, shows ${word}`),
      );
  }

  /** Each spec's work is merged or up for review, unless people said no or owe an answer, or the queue is full. */
  function specsDone() {
    if (open().some(({ base }) => base === "release")) return [];
    const files = [team.base, ...open().map(({ branch }) => branch)].flatMap(team.filesOn);
    const isFull = team.mode === "each" && open().length >= MOST_OPEN;
    const isDone = (spec) => spec.isRetired || files.includes(`${wishOf(spec)}.txt`);
    const waits = (spec) => {
      const needed = team.specs.find(({ id }) => id === spec.needs);
      return needed && (!isDone(needed) || isRefused(needed) || waits(needed));
    };
    return team.specs
      .filter((spec) => !isDone(spec) && !isRefused(spec) && !waits(spec) && !(isFull && !spec.priority))
      .map((spec) => `${wishOf(spec)} is not done`);
  }

  const snapshot = () => ({ tips: tips(), pulls: team.pulls, calls: bill().length });

  return {
    /** Runs Arial, and gives how that went with what it broke. */
    async watch(run, { isLast = false } = {}) {
      await team.look();
      const before = snapshot();
      const ran = await run();
      await team.look();
      const broken = [
        ...(ran.isCrash ? ["it crashed"] : []),
        ...commitsStand(before),
        ...retargetsStand(before),
        ...pullsAreFew(before),
        ...paidOnce(),
        ...(await answeredOnce(ran.isWhole)),
        ...(ran.isWhole ? [...baseStands(), ...groupsApart(), ...specsDone()] : []),
      ];
      if (isLast && (bill().length > before.calls || String([...tips()]) !== String([...before.tips])))
        broken.push("a run with nothing new paid or pushed");
      if (isLast && ran.apiRequests > 10 + 3 * open().length)
        broken.push(`a run with nothing new made ${ran.apiRequests} requests for ${open().length} pull requests`);
      return { ...ran, broken, paid: bill().slice(before.calls) };
    },
    /** What a season came to. */
    tally: () => ({ requests: team.requests.length, pulls: team.pulls.length, calls: bill().length }),
  };
}
