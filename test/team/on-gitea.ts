// The team on a real Gitea, where a machine runs `arial run --pr` now and then, through a proxy that has bad minutes.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { createGiteaProject } from "../support/gitea.js";
import { until } from "../support/sandpit.js";
import { AGENT } from "./repository.js";

/** `fault.at` counts requests down to the one that fails. */
async function startProxy(url, fault) {
  const server = createServer((incoming, response) => {
    const kind = fault.at-- === 0 && fault.kind;
    if (kind === "a 500") return response.writeHead(500).end();
    const { method, headers } = incoming;
    const forwarded = request(url + incoming.url, { method, headers }, (reply) =>
      kind ? reply.resume() && response.destroy() : reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(forwarded.on("error", () => response.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export async function onGitea(files, dice) {
  const project = await createGiteaProject(files);
  const { url, repo, pushUrl, api } = project.gitea;
  const fault = { at: -1 };
  const env = { GITHUB_API_URL: `${await startProxy(url, fault)}/api/v1` };
  const cwd = join(project.top, "machine");
  project.git("clone", "--quiet", pushUrl, cwd);
  project.git("-C", cwd, "remote", "set-url", "origin", `${url}/acme/${repo}.git`);
  let base = "main";

  const pulls = async () =>
    (await project.pulls()).map(({ number, head, base, state, merged, draft, body }) => ({
      ...{ number, body, branch: head.label, base: base.label },
      ...{ isOpen: state === "open", isMerged: merged, isDraft: draft },
    }));

  /** Gitea notes a pull request's new head in the background, and people are never that quick. */
  const settle = () =>
    until(async () => {
      const refs = Object.fromEntries(
        project
          .git("ls-remote", pushUrl)
          .split("\n")
          .map((line) => line.split("\t").reverse()),
      );
      const open = (await pulls()).filter(({ isOpen }) => isOpen);
      return open.every(({ number, branch }) => refs[`refs/pull/${number}/head`] === refs[`refs/heads/${branch}`]);
    });

  return {
    project,
    url: pushUrl,
    name: "run --pr",
    pulls,
    ownComments: async (number) =>
      (await api(`GET /issues/${number}/comments`)).filter(({ user }) => user.login === "bot").map(({ body }) => body),
    pushed() {},
    comment: async ({ number }, body, by) =>
      `comment-${(await api(`POST /issues/${number}/comments`, { body }, { by })).id}`,
    async review({ number }, body) {
      // A reviewer's next review dismisses their last, which then asks for nothing.
      const given = await api(`GET /pulls/${number}/reviews`);
      const by = ["maintainer", "acme"].find((login) => !given.some(({ user }) => user.login === login));
      return (
        by && `review-${(await api(`POST /pulls/${number}/reviews`, { event: "REQUEST_CHANGES", body }, { by })).id}`
      );
    },
    async label(pull) {
      if ((await api(`GET /issues/${pull.number}/labels`)).length > 0) return undefined;
      await project.label(pull, "arial:run");
      return `label-${(await api(`GET /issues/${pull.number}/timeline`)).findLast(({ type }) => type === "label").id}`;
    },
    async merge(pull, method, deletesBranch) {
      await settle();
      return project.mergePull(pull, method, { deletesBranch }).catch((error) => {
        if (method !== "rebase" || !error.message.includes(": 409 ")) throw error;
      });
    },
    async editPull({ number }, changes) {
      await settle();
      await api(`PATCH /pulls/${number}`, changes);
    },
    async rename(from, to) {
      await api(`PATCH /branches/${from}`, { name: to }, { by: "acme" });
      base = to;
    },
    async run({ isCalm }) {
      const kind = !isCalm && dice.oneIn(3) && dice.pick(["a 500", "a lost reply"]);
      Object.assign(fault, { kind, at: kind ? dice.pick([0, 1, 2, 3, 5, 8, 13]) : -1 });
      const line = kind ? `with ${kind} at request ${fault.at + 1}` : "no fault";
      project.git("-C", cwd, "fetch", "--quiet", "--prune", pushUrl, "+refs/heads/*:refs/remotes/origin/*");
      project.git("-C", cwd, "checkout", "--quiet", "-B", base, `origin/${base}`);
      const { code, stdout, stderr } = await project.arial(["run", "--pr", ...project.agent(AGENT)], { cwd, env });
      return {
        line: `${line}: exit ${code}`,
        log: stdout + stderr,
        isWhole: true,
        isCrash: code > 3 || /bug|internal/.test(stderr),
      };
    },
  };
}
