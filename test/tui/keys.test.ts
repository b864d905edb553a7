import { describe, expect, test, vi } from "vitest";
import { frameOf } from "../../src/tui/frame.js";
import { decodeKeys } from "../../src/tui/keys.js";
import { KEYS, mouse, numbered, pending, running, stage } from "./scenes.js";

const many = (count) => Array.from({ length: count }, (_, index) => pending(`w${index + 1}`));
const selected = (screen) => /›. (\S+)/.exec(screen)?.[1];
const bar = (screen) => screen.split("\n").at(-1);

describe("decoding", () => {
  const SENT = `a🎉\x1b[A\x1bOB\x1b[1;5C\x1b[5~\r\x7f\x03${mouse(65, 30, 4)}\x1b[<0;1;1m\x1b[200~q\rx\x1b[201~`;
  const MEANT = [
    ...["a", "🎉"].map((name) => ({ type: "character", name })),
    ...["up", "down", "right", "page-up", "enter", "backspace", "ctrl+c"].map((name) => ({ type: "named", name })),
    { type: "wheel-down", column: 29, row: 3 },
    { type: "paste", text: "q\nx" },
  ];

  test("reads keys, the mouse and a paste, wherever the bytes are split", () => {
    const characters = [...SENT];
    for (let at = 0; at <= characters.length; at++) {
      const first = decodeKeys(characters.slice(0, at).join(""));
      const second = decodeKeys(first.rest + characters.slice(at).join(""));
      expect([...first.keys, ...second.keys, second.rest]).toEqual([...MEANT, ""]);
    }
  });

  test("takes no part of an unknown sequence for a key", () => {
    expect(decodeKeys("\x1b[M qx\x1bq\x1b[15~\x1bOP\x1b[1 q")).toEqual({ keys: [], rest: "" });
  });
});

describe("looking around", () => {
  test("arrows and the mouse select, and the list scrolls along", () => {
    const board = stage(many(5000));
    expect(selected(board.type(KEYS.up))).toBe("w1");
    expect(board.type(KEYS.down.repeat(25))).toMatch(/ 26\/5000 .*\n ○ w6 /);
    expect(selected(board.type(mouse(0, 5, 4)))).toBe("w7");
    expect(board.type(mouse(65, 5, 4))).toMatch(/ 8\/5000 .*\n ○ w6 /);
    expect(selected(board.type(mouse(0, 5, 24)))).toBe("w8");
    expect(selected(board.type(KEYS.end))).toBe("w5000");
  });

  test("output that is scrolled back holds still, and follows again at its end", () => {
    const logs = { a: numbered("a", 300) };
    const board = stage([running("a"), running("b")], { logs });
    expect(board.type(mouse(64, 40, 10))).toMatch(/scrolled back[\s\S]*a line 297\n[^│]*$/);
    logs.a = numbered("a", 900);
    expect(board.type(KEYS.right + KEYS.up)).toMatch(/a line 296\n[^│]*$/);
    expect(board.type(KEYS.pageUp.repeat(30))).toContain("a line 1\n");
    expect(board.type(KEYS.end)).toContain("a line 900\n");
    expect(board.type(KEYS.pageUp + KEYS.pageDown)).not.toContain("scrolled back");
    expect(board.type(KEYS.pageUp + KEYS.left + KEYS.down)).not.toContain("a line");
  });

  test("the filter narrows the list as it is typed, by id, title or status", () => {
    const board = stage([pending("auth"), running("queue", { title: "Add Jobs" }), running("api")]);
    expect(board.type("/q")).not.toMatch(/auth|api/);
    expect(board.type("\x7fjobs RUNN\r")).toMatch(/^ \/jobs RUNN .*\n›● queue .*\n {22}│/m);
    expect(board.type("\x1b")).toMatch(/ ○ auth.*\n›● queue.*\n ● api/);
    expect(board.type("/nothing\rx")).toContain("No workstream to show.");
    expect(board.quits).toBe(0);
  });
});

describe("acting", () => {
  test("x stops, r retries, and each says why when it cannot", () => {
    const run = { stop: (id) => id === "a", retry: (id) => id === "b" };
    const board = stage([running("a"), pending("b", { status: "failed" }), pending("c", { status: "paused" })], {
      run,
    });
    expect(bar(board.type("x"))).toContain("Stopping a.");
    expect(bar(board.type("r"))).toContain("a is running. Only what failed or is paused");
    expect(bar(board.type("jr"))).toBe("Retrying b.");
    expect(bar(board.type("x"))).toContain("b is not under way");
    expect(bar(board.type("jr"))).toContain("Run again to continue c.");
    board.scene.now += 10_000;
    expect(bar(board.screen())).toMatch(/^r retry .* q pause$/);
  });

  test("q and Ctrl+C quit, but a q that is typed or pasted does not", () => {
    const board = stage([running("a")]);
    board.type("\x1b[200~qx\x1b[201~iq");
    expect(board.quits).toBe(0);
    board.type("\x03q");
    expect(board.quits).toBe(2);
  });

  test("a message can be edited, goes to the agent that it was begun for, and is kept if that fails", () => {
    const send = vi.fn().mockReturnValueOnce(true).mockReturnValue(false);
    const board = stage([running("a"), running("b")], { run: { send } });
    expect(bar(board.type(`iuse 漢👩‍👩‍👧\x7f oops\x17tabs${KEYS.left.repeat(4)}no `))).toBe("to a: use 漢 no tabs");
    expect(frameOf(board.scene).cursor).toBe(16);
    expect(bar(board.type(`${KEYS.down}\r`))).toContain("Sent to a.");
    expect(send.mock.calls).toEqual([["a", "use 漢 no tabs"]]);
    expect(bar(board.type(`i${"long ".repeat(40)}late\r`))).toContain("Not sent");
    expect(bar(board.type("!"))).toMatch(/^to b: .*long late!$/);
  });

  test("a question is announced, can be read to its end, and is answered in the input bar", () => {
    const question = ["Which colour?", ...numbered("option", 30)].join("\n");
    const error = { code: "needs-input", message: "The agent asks." };
    const send = vi.fn().mockReturnValue(true);
    const board = stage([running("a"), pending("b", { agent: "command", status: "failed", error, question })], {
      run: { send },
    });
    expect(board.screen()).toMatch(/● 1 {2}\? 1[\s\S]*\nb asks: Which colour\?/);
    expect(board.type("j")).toMatch(/waiting for your answer[\s\S]*Which colour\?\n.*option line 1\n/);
    expect(board.type(KEYS.pageDown)).toContain("option line 30");
    expect([bar(board.type("iBlue\r")), send.mock.calls]).toEqual(["Answered b.", [["b", "Blue"]]]);
  });

  test("there is no input bar where no agent would listen", () => {
    const board = stage([running("a", { agent: "command" }), pending("b")]);
    expect(bar(board.type("i"))).toBe("The command agent cannot take messages.");
    expect(bar(board.type("j\r"))).toBe("b has no agent running to take a message.");
  });

  test("a watcher is offered nothing that acts", () => {
    const board = stage([running("a")], { run: null });
    expect(board.type("?")).not.toMatch(/retry|message|talk|x stop|pause/);
    for (const key of "xri") expect(bar(board.type(key))).toContain("read-only");
  });
});
