import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

test("names and messages do nothing in a commit or a terminal, and the work is found again by its name", async () => {
  const id = "[skip ci] fixes #7";
  const project = createProject({
    [`specs/${id}.md`]: "#\u00a0Tell @team\n\nDo it.\n",
    "specs/asks.md": "Ask.\n",
    "specs/red\x1b[31m\x1b]0;title\x07.md": "Unreadable.\n",
  });
  const script = `if [ "$ID" = asks ]; then printf 'NEEDS-INPUT: Which?\\n'; yes 'More on that.' | head -9000
    else echo done > done.txt; echo 'Thanks, @team. Closes #8.'; fi`;
  const { by } = await project.run(script);
  expect([by[id].status, by[id].title, by.asks.error.code]).toEqual(["done", "Tell @team", "needs-input"]);
  expect(by.asks.error.message).toMatch(/^The agent asks: Which\? More on that.*…/);
  expect(project.git("log", "--all", "--format=%B")).not.toMatch(/\[skip ci\]|(fixes|closes) #\d|@team/i);

  const shown = [await project.arial(["plan"]), await project.arial(["status"]), await project.arial(["drop", id])];
  expect(shown.map(({ stdout, stderr }) => stdout + stderr).join("")).not.toMatch(/(?!\n)\p{Cc}/u);
  expect([shown[2].code, project.git("ls-files", "done.txt")]).toEqual([0, ""]);
  expect(project.git("log", "--format=%B")).not.toMatch(/\[skip ci\]|fixes #\d/);
});
