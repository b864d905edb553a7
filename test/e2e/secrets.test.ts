import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";

const SECRET = "hunter2-dummy-value";

test("children see what the interface says, and no more", async () => {
  const project = createProject(specs({ a: "" }));
  const withheld = [
    "INPUT_SPECS",
    "ACTIONS_RUNTIME_URL",
    "GITHUB_ENV",
    "GITHUB_OUTPUT",
    "GIT_WORK_TREE",
    "SSH_AUTH_SOCK",
  ].concat([
    "GITHUB_TOKEN",
    "ANTHROPIC_API_KEY",
    "db_password",
    "AWS_SECRET_ACCESS_KEY",
    "MY_CREDENTIALS",
    "OTEL_EXPORTER_OTLP_HEADERS",
  ]);
  const seen = ["JAVA_HOME", "NPM_TOKEN"];
  const env = Object.fromEntries([...withheld, ...seen].map((name) => [name, `value-of-${name}`]));
  const flags = ["--setup", "env > $MEET/setup", "--verify", "env > $MEET/verify", "--pass-env", "NPM_TOKEN"];
  await project.run("env > $MEET/agent; touch a.txt", flags, { env });
  for (const child of ["setup", "agent", "verify"]) {
    expect(
      project
        .read(`../meet/${child}`)
        .match(/(?<=value-of-)\w+/g)
        .sort(),
    ).toEqual(seen);
  }
});

test("a secret is in no log, state or summary, even split; work that holds one is not merged", async () => {
  const project = createProject(specs({ talks: "", writes: "" }));
  const script = `case $ID in
    talks) printf 'one hunter2-'; sleep 0.3; echo dummy-value; printf 'two hunter2\\033[1m-dummy-value\\033]0;title\\007\\033[2J\\n' >&2
      printf %s "$API_SECRET" | base64; echo '::error::boo ##[error]boo'; exit 1;;
    writes) echo "key=$API_SECRET" > config; echo "I used $API_SECRET";;
  esac`;
  const env = { API_SECRET: SECRET };
  const result = await project.run(script, ["--pass-env", "API_SECRET", "--verbose", "--summary", "../summary.md"], {
    env,
  });
  expect([result.by.writes.error.code, project.landed()]).toEqual(["secret", []]);
  expect(result.by.writes.error.message).toContain("API_SECRET");
  expect(result.by.talks.error.output.split("\n")).toEqual(expect.arrayContaining(["one ***", "two ***"]));

  const logs = readdirSync(join(project.root, ".arial/logs")).map((name) => project.read(`.arial/logs/${name}`));
  const written = [
    result.stdout,
    result.stderr,
    project.read(".arial/state.json"),
    project.read("../summary.md"),
    project.git("log", "--all"),
    ...logs,
  ];
  for (const forbidden of ["hunter2", btoa(SECRET).slice(0, 16), "\x1b"])
    expect(written.join()).not.toContain(forbidden);
  expect(result.stdout + result.stderr).not.toMatch(/^\s*::|##\[/m);

  expect((await project.run("echo key= > config", [], { env })).code).toBe(0);
  expect(project.git("log", "--all", "--patch")).not.toContain(SECRET);
});

test("a password that is also a name in the repository is hidden everywhere but in that name", async () => {
  const project = createProject({ "specs/postgres-pool.md": "# Pool postgres connections\n" });
  const script = `mkdir -p db/postgres; echo 'driver = postgres' > db/postgres/pool; echo 'Wrote db/postgres/pool for app:postgres@db/main.'`;
  const options = { env: { POSTGRES_PASSWORD: "postgres" } };
  const { code, by } = await project.run(script, [], options);
  expect([code, project.landed(), project.git("log", "-1", "--format=%s")]).toEqual([
    0,
    ["postgres-pool"],
    "feat: Pool postgres connections",
  ]);
  expect(by["postgres-pool"].message).toBe("Wrote db/postgres/pool for app:***@db/main.");
  expect((await project.run(script, [], options)).report.upToDate).toEqual(["postgres-pool"]);
});
