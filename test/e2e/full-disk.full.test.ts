import { expect, test } from "vitest";
import { CLI } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";

test("a full disk gives a clear error and loses nothing", async () => {
  const project = createProject(specs({ a: "" }));
  const [, agent] = project.agent(
    "if [ ! -e a.txt ]; then echo precious > a.txt; cat /dev/zero > $MEET/../disk/filler; fi; true",
  );
  const script = `
    mkdir ../disk && mount -t tmpfs -o size=2m none ../disk && cp -r . ../disk/repo && cd ../disk/repo
    node "$1" run --agent-command "$2"; echo "exit $?"
    rm ../filler
    node "$1" run --agent-command "$2" > /dev/null; echo "exit $?"; git show main:a.txt`;
  const { stdout, stderr } = await project.spawn("unshare", ["-rm", "sh", "-c", script, "sh", CLI, agent], {
    cwd: project.root,
  }).exited;
  expect(stdout).toMatch(/The disk is full\. Free some space[\s\S]*exit 1\nexit 0\nprecious\n$/);
  expect(stdout + stderr).not.toMatch(/\n\s+at /);
});
