// How often `verify` runs, with `judge` and `prove` on.
import { readFileSync, rmSync } from "node:fs";
import { checkMerged, TOOLS, template } from "./rig.mjs";

const SPECS = 8;
const VERDICT = '{"requirements":[{"text":"It is written","met":true,"evidence":"The file is there"}],"findings":[]}';
// Each test needs its spec's file, and a file that says "wrong" fails.
const VERIFY = `echo >> "$HOME/verifies"; sleep 0.5
for test in test/*.test.js; do test -e "$(basename "$test" .test.js).txt"; done; ! grep -l wrong *.txt`;

/** The agents end over two seconds. That of `wrong` needs one repair. */
const agent = (wrong) => `case $ARIAL_TASK in
  judge) echo '${VERDICT}';;
  repair) echo right > "$ID.txt";;
  *) sleep "$((\${ID#t000} / 4)).$((\${ID#t000} % 4 * 25))"; touch "test/$ID.test.js"
    if [ "$ID" = "${wrong}" ]; then echo wrong; else echo right; fi > "$ID.txt";;
esac`;

let repository;
function countRuns(wrong) {
  repository ??= template(20, SPECS, { "old.txt": "", "test/old.test.js": "" });
  const cwd = repository.copy();
  const log = `${cwd}/../verifies`;
  rmSync(log, { force: true });
  TOOLS.arial(cwd, SPECS, agent(wrong), ["--verify", VERIFY, "--verify-parallel", "2", "--judge", "--prove"]);
  checkMerged(cwd, SPECS);
  return readFileSync(log, "utf8").length;
}

const green = () => countRuns("none");

export const verifyRunScenarios = {
  "verify-runs": { measures: { runs: green }, figure: (m) => m.runs / SPECS, most: 2.5 },
  "repair-runs": {
    measures: { green, "with a repair": () => countRuns("t0003") },
    figure: (m) => m["with a repair"] - m.green,
    most: 3,
  },
};
