import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { everyLineCounts } from "../../src/process/script-lines.js";
import { SYSTEM_PATH } from "../support/paths.js";

test.each([
  ["(exit 3)\ntrue\n", 3],
  ["true\n(exit 3)\n", 3],
  ["ls /nowhere && true\ntrue", 2],
  ["ls /nowhere && true # it's a comment\n\n# another\ntrue", 2],
  ["for n in 1 2; do\n  test $n = 2\ndone", 1],
  ["! echo TODO | grep TODO\ntrue", 1],
  ["! false\ntrue", 0],
  ["false; true\n", 0],
  ["false || true\ntrue", 0],
  ["[ -e /nowhere ] && echo there\ntrue", 0],
  ["grep -q x /dev/null && exit 1\ntrue", 0],
  ["true &&\n  true && true\ntrue", 0],
  ["x='a && b\nc'\ntest ${#x} = 8", 0],
  ["cat <<END | wc -c | grep -x 9\na && b\nc\nEND", 0],
  ["CI=false ls /nowhere && true\ntrue", 2],
  ["ls /nowhere && true\necho a \\\n  b", 2],
  ["ls /nowhere &&\n  true\nif true; then\n  true\nfi", 2],
  ["if ls /nowhere && true\nthen false\nfi", 0],
  ["set -euo pipefail\n(exit 3) | cat\ntrue", 3],
  ["source /dev/null && [[ 'a b' == a* ]]", 0],
  ["set +e\nls /nowhere && true\ntrue", 0],
])("%j ends with %i", (script, code) => {
  expect(spawnSync("/bin/sh", ["-c", everyLineCounts(script)], { env: { PATH: SYSTEM_PATH } }).status).toBe(code);
});
