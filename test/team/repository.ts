// The team's repository, and its agent. Whatever is wanted has a word of its own: `wish-<spec>-<version>` in a spec, and
// `ask-<number>` in a request. The agent writes a file named for the word, so git alone shows what was done.

export const MOST_OPEN = 3;

export const filesFor = (mode) => ({
  "log.txt": "start\n",
  ".arial/config.yml": `verify: "! grep -q '^<<<<<<<' log.txt"\n${mode === "each" ? `pull-requests: each\nmax-open: ${MOST_OPEN}\n` : ""}`,
  // Only its triggers are read.
  ".github/workflows/arial.yml": `on:
  push:
  schedule: [{ cron: "0 3 * * *" }]
  issue_comment: { types: [created] }
  pull_request: { types: [labeled] }
  pull_request_review: { types: [submitted] }
  workflow_run: { workflows: [CI], types: [completed] }
jobs: { arial: { runs-on: ubuntu-latest, steps: [{ uses: arial/action@v1 }] } }
`,
});

export const wishOf = ({ id, version }) => `wish-${id}-${version}`;

/** Its agent asks, unless it has been told the answer, or what to fix. An edit clears the matter up. */
export const isUnclear = ({ asks, version }) => asks && version === 1;

export function specFile(spec) {
  const front = ["needs", "group", "priority"].flatMap((key) => (spec[key] ? `${key}: ${spec[key]}\n` : [])).join("");
  const text = `# Do ${spec.id}\n\nGrant ${wishOf(spec)}.${spec.logs ? ` Note it, as logs-${spec.id}.` : ""}\n`;
  const doubt = isUnclear(spec) ? `It is unclear-${spec.id}.\n` : "";
  return { [`specs/${spec.id}.md`]: `${front && `---\n${front}---\n`}${text}${doubt}` };
}

/** Each call adds a line to `bill`, with the words that it did work for. Specs that write to one log conflict there. */
export const AGENT = `
prompt="$MEET/prompt-$ID-$ARIAL_TASK"
if [ $ARIAL_TASK != implement ]; then
  echo "$ID $ARIAL_TASK-$(grep -v '^[<=>|]\\{7\\}' log.txt | cksum | tr ' ' -)" >> "$MEET/bill"
  sed '/^[<=>|]\\{7\\}/d' log.txt | awk '!seen[$0]++' > log.new; mv log.new log.txt
  exit
fi
newest() { grep -o "$1-[0-9]*[0-9]" "$prompt" | sort -t - -k 2n -k 3n | tail -n 1; }
if [ "$(newest wish-$ID)" = wish-$ID-1 ] && grep -q "unclear-$ID\\." "$prompt" && ! grep -q -e "ask-[0-9]" -e "reply-$ID\\." "$prompt"; then
  echo "$ID question-$ID" >> "$MEET/bill"; echo "NEEDS-INPUT: Which one, for $ID?"
  exit
fi
words=
for word in $(newest wish-$ID) $(newest ask); do
  [ -e $word.txt ] && continue
  echo $word > $word.txt; words="$words $word"
  grep -q "logs-$ID\\." "$prompt" && echo $word >> log.txt
done
echo "$ID$words" >> "$MEET/bill"
`;
