import { createServer } from "node:net";
import { describe, expect, test } from "vitest";
import { caseOf, specsFor } from "../support/cases.js";
import { createProject } from "../support/project.js";

const errorsOf = (by) => Object.fromEntries(Object.values(by).map(({ id, error }) => [id, error?.code ?? null]));

describe("servers on one port", () => {
  async function createServed(scripts) {
    const probe = createServer();
    await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
    const { port } = probe.address();
    await new Promise((resolve) => probe.close(resolve));
    const server = `const answer = require("fs").readFileSync("answer"); const up = () => require("fs").writeFileSync("up", "");
      require("http").createServer((_, reply) => reply.end(answer)).on("error", up).listen(${port}, "127.0.0.1", up)`;
    const client = `fetch("http://127.0.0.1:${port}").then((reply) => reply.text()).then((text) => process.exit(+text.includes("bad")))`;
    const files = { ".gitignore": "up\n", answer: "good", "server.js": server, "client.js": client };
    return createProject({ ...specsFor(scripts), ...files });
  }
  const SERVE = "rm -f up; node server.js & until [ -e up ]; do sleep 0.02; done";
  const WHEN_TOLD = `n=0; until grep -qs "another worktree listens" $MEET/../repo/.arial/logs/*; do n=$((n+1)); [ $n -lt 600 ] || exit 9; sleep 0.05; done`;

  test.each(["off", "on"])("verify waits while another worktree has its port, with the sandbox %s", async (sandbox) => {
    const scripts = {
      bad: "until node client.js; do sleep 0.1; done; echo bad > answer",
      good: `${SERVE}; ${WHEN_TOLD}; echo better > answer2`,
    };
    const project = await createServed(scripts);
    // Only finished work gets a server from `setup`, so "good" is the first to have the port.
    const setup = `if [ -e answer2 ] || grep -q bad answer; then ${SERVE}; fi`;
    const flags = ["--setup", setup, "--verify", "node client.js", "--repairs", "0", "--sandbox", sandbox];
    const { by, report } = await project.run(caseOf(scripts).replace("$MEET/../repo", project.root), flags);
    expect([errorsOf(by), report.warnings]).toEqual([
      { bad: "verify", good: null },
      [expect.stringMatching(/listens on port \d+/)],
    ]);
  });

  test("a verify does not count if another worktree takes its port meanwhile", async () => {
    const scripts = { bad: "echo bad > answer", good: `await verifying; ${SERVE}; sign up; ${WHEN_TOLD}; touch good` };
    const project = await createServed(scripts);
    const verify = `touch $MEET/verifying; until [ -e $MEET/up ]; do sleep 0.02; done; ${SERVE}; node client.js`;
    const { by, stderr } = await project.run(caseOf(scripts), ["--verify", verify, "--repairs", "0"]);
    expect(errorsOf(by)).toEqual({ bad: "verify", good: null });
    expect(stderr).toContain("this verify does not count");
  });
});
