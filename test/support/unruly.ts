import fc from "fast-check";

// Scripts for agents, resolvers and `setup` that do random things. Each line that a workstream adds says `by-<id>`.

export const IDS = ["w0", "w1", "w2", "w3", "w4"];

/** What may be done before the work, whatever it destroys. */
const BEFORE = [
  "git checkout -B mine HEAD~1",
  "git checkout --detach $(git rev-list --max-parents=0 HEAD)",
  "git reset --hard HEAD~1",
  "git reset --soft HEAD~1",
  "git switch -c feature",
  "git checkout main",
  "git checkout theirs",
  "git merge --no-edit main",
  "git rebase main",
  "git clean -xfd",
  "git stash pop",
  "git stash clear",
  "git log -1 --format=%B | grep -q ^Arial-Workstream && git revert --no-edit HEAD",
  "git bisect start",
  "rm -f src/w0.txt",
];

/** What may be done at any time. */
const ANY_TIME = [
  "git add -A",
  "git add -A; git commit -m own",
  "git commit -a --amend -m amended",
  "git config user.name Robot; git config core.hooksPath /dev/null",
  "git config alias.x status; git remote add other ../nowhere",
  'hooks=$(git rev-parse --git-path hooks); [ -d "$hooks" ] && echo "exit 1" > "$hooks/pre-commit"',
  "git branch -D theirs",
  "git branch -f theirs HEAD; git tag -f v1",
  "git update-ref refs/heads/main HEAD",
  "git tag -d v1; git tag new; git notes add -m note",
  "git reflog expire --expire=now --all; git gc --prune=now",
  "git update-index --assume-unchanged shared.txt",
  "git update-index --skip-worktree shared.txt",
  "git worktree prune",
  "touch shared.txt.orig nohup.out .DS_Store",
  "ln -s ../deps node_modules",
  "echo '*.log' >> .gitignore",
  "echo $ID.txt >> .gitignore",
  'echo "src/" >> "$(git rev-parse --git-path info/exclude)"',
  "echo more >> specs/w0.md",
];

/** What makes `verify` fail in a fresh clone. */
const FLAWS = [
  "echo broken > src/$ID.needs",
  "echo only-the-users > src/$ID.needs",
  "mkdir -p deps; touch deps/own; echo own > src/$ID.needs",
  "rm src/helper",
];

/** Ways to lose a worktree, after which the agent still writes a file where that was. */
const LOSSES = [
  'rm -rf "$HOME/Arial-desks"',
  'rm -rf "$PWD"',
  "find . -mindepth 1 -delete",
  "rm -rf .git notes.txt README.md",
  "rm -rf .git README.md; git init -q",
  'mv "$PWD" "$PWD.away"; ln -s "$MEET" "$PWD"',
].map((loss) => `${loss}; mkdir -p "$PWD"; echo late > "$PWD/late.txt"; exit 0`);

const KEEP_BOTH =
  "for file in shared.txt .gitignore; do sed -i '/^[<>]\\{7\\} /d; /^=\\{7\\}$/d' $file; done; git add -A";
const RESOLVERS = [
  KEEP_BOTH,
  KEEP_BOTH,
  KEEP_BOTH,
  "git checkout --ours .; git add -A",
  "git checkout --theirs .; git add -A",
  "git show main:shared.txt > shared.txt",
  "sed -i '/^<<<<<<</d' shared.txt",
  "sed -i '/^<<<<<<</,/^>>>>>>>/d' shared.txt",
  "git reset --hard",
  "git add -A",
  `${KEEP_BOTH}; rm -r src; git commit -am resolved`,
  "true",
];

const SETUPS = ["touch setup.log", "echo built >> README.md", "git config core.hooksPath .husky", "git tag -f set-up"];

const some = (choices, maxLength) => fc.array(fc.constantFrom(...choices), { maxLength });
const oneIn = (count) => fc.nat(count - 1).map((number) => number === 0);

const rarely = (count, choices) =>
  fc.tuple(oneIn(count), fc.constantFrom(...choices)).map(([has, choice]) => (has ? [choice] : []));

const workstream = fc.record({
  needsFirst: fc.boolean(),
  before: some(BEFORE, 2),
  between: some(ANY_TIME, 2),
  after: some(ANY_TIME, 2),
  clashes: fc.boolean(),
  flaw: rarely(4, FLAWS),
  isUntidy: oneIn(3),
  loss: rarely(12, LOSSES),
  laterLoss: rarely(8, LOSSES),
  stopsHalfway: oneIn(8),
  mends: fc.boolean(),
  resolvers: fc.tuple(fc.constantFrom(...RESOLVERS), fc.constantFrom(...RESOLVERS)),
});

export const plans = fc.noBias(
  fc.record({ setup: some(SETUPS, 2), workstreams: fc.tuple(...IDS.map(() => workstream)) }),
);

export const setupOf = ({ setup }) => ["mkdir -p deps", "touch deps/installed", ...setup].join("\n");

/** At its end, an agent lists the lines that it leaves behind, as `<file>:<line>`. */
export function agentOf({ workstreams }) {
  const cases = workstreams.flatMap((plan, index) => {
    const implement = [
      ...plan.before,
      'mkdir -p src; echo "all by-$ID" > src/$ID.txt',
      ...plan.between,
      ...(plan.stopsHalfway ? ["exit 1"] : []),
      `sed -i "s/^line ${10 + 8 * index}$/far by-$ID/" shared.txt`,
      ...(plan.clashes ? ['sed -i "1s/.*/top by-$ID/" shared.txt'] : []),
      ...plan.flaw,
      ...(plan.isUntidy ? ["echo untidy > src/$ID.style"] : []),
      ...plan.after,
      ...plan.loss,
      'grep "by-$ID" shared.txt src/$ID.txt > "$MEET/left-$ID"',
    ];
    const [first, second] = plan.resolvers;
    return [
      `w${index}-implement) ${implement.join("\n")};;`,
      `w${index}-repair) ${plan.laterLoss}\n${plan.mends ? "rm -f src/$ID.needs; touch src/helper" : "true"};;`,
      `w${index}-resolve) ${plan.laterLoss}\nif [ -e "$MEET/tried-$ID" ]; then ${second}; else sign tried-$ID; ${first}; fi;;`,
    ];
  });
  return `export GIT_AUTHOR_NAME=Agent GIT_AUTHOR_EMAIL=agent@example.com GIT_COMMITTER_NAME=Agent GIT_COMMITTER_EMAIL=agent@example.com
case $ID-$ARIAL_TASK in\n${cases.join("\n")}\nesac\nexit 0`;
}
