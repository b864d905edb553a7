export const id = 352;
export const ids = [352];
export const modules = {

/***/ 3352:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {


// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  openDashboard: () => (/* binding */ openDashboard)
});

// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/engine/state.ts
var engine_state = __webpack_require__(1599);
// EXTERNAL MODULE: ./src/report/describe.ts
var describe = __webpack_require__(313);
// EXTERNAL MODULE: ./node_modules/string-width/index.js + 6 modules
var string_width = __webpack_require__(4668);
;// CONCATENATED MODULE: ./src/tui/cells.ts

/** All text enters a frame here, so that no file name and no log can carry a command to the terminal. */
const span = (text, style) => ({
    text: text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " "),
    style,
});
/** Whether each code unit takes one cell on any terminal: Latin, punctuation, arrows, lines and our own icons. */
const isSimple = (text) => /^[ -~¡-¬®-ɏ‐-‧←-↕─-▸⠀-⣿›−○●⏸✓✗]*$/.test(text);
const segmenter = new Intl.Segmenter();
const graphemes = (text) => isSimple(text) ? [...text] : Array.from(segmenter.segment(text), ({ segment }) => segment);
const MOST_WIDTHS_KEPT = 20_000;
const widths = new Map();
/** Measuring is slow, and each frame asks about much the same text as the last. */
function cellsOf(text) {
    if (isSimple(text))
        return text.length;
    if (widths.size > MOST_WIDTHS_KEPT)
        widths.clear();
    const width = widths.get(text) ?? (0,string_width/* default */.A)(text);
    widths.set(text, width);
    return width;
}
const widthOf = (line) => line.reduce((sum, { text }) => sum + cellsOf(text), 0);
/** The longest start of `text` that fits. */
function startOf(text, width) {
    if (isSimple(text))
        return text.slice(0, Math.max(width, 0));
    let used = 0;
    for (const { segment, index } of segmenter.segment(text)) {
        used += cellsOf(segment);
        if (used > width)
            return text.slice(0, index);
    }
    return text;
}
/** Makes a line exactly `width` wide, by filling it up or by cutting it with an ellipsis. */
function fit(line, width, fill = { text: " " }) {
    if (width <= 0)
        return [];
    const spare = width - widthOf(line);
    if (spare >= 0)
        return [...line, { ...fill, text: fill.text.repeat(spare) }];
    const kept = [];
    for (const { text, style } of line) {
        const start = startOf(text, width - 1 - widthOf(kept));
        kept.push({ text: start === text ? text : `${start}…`, style });
        if (start !== text)
            break;
    }
    return fit(kept, width, fill);
}
/** `left` and `right` at the two ends of a line. `left` gives way. */
const spread = (left, right, width, fill) => fit([...fit(left, width - widthOf(right), fill), ...right], width);
/** Breaks text into rows, between words where it can. */
function wrap(text, width, style) {
    const rows = [];
    let rest = span(text).text.trimEnd();
    do {
        const start = startOf(rest, width) || (graphemes(rest)[0] ?? "");
        const space = start === rest ? -1 : rest.lastIndexOf(" ", start.length);
        const isBetweenWords = space > start.length / 2;
        rows.push([{ text: isBetweenWords ? rest.slice(0, space) : start, style }]);
        rest = rest.slice(isBetweenWords ? space + 1 : start.length);
    } while (rest);
    return rows;
}
/** Exactly `height` lines of exactly `width`. */
const box = (lines, { width, height }) => Array.from({ length: height }, (_, row) => fit(lines[row] ?? [], width));
/** Boxes of one height, side by side. */
const beside = (boxes, between) => (boxes[0] ?? []).map((_, row) => boxes.flatMap((lines) => [between, ...(lines[row] ?? [])]).slice(1));
/** The parts that there are, with a dot between them. */
const dotted = (parts) => parts.flatMap((part) => (part ? [span(" · ", "dim"), part] : [])).slice(1);
function gauge(share, width, style) {
    const full = Math.floor(clamp(share, 0, 1) * width);
    return [span("█".repeat(full), style), span("░".repeat(width - full), "dim")];
}
const clamp = (value, least, most) => Math.max(Math.min(value, most), least);

// EXTERNAL MODULE: ./src/agents/registry.ts + 10 modules
var registry = __webpack_require__(842);
// EXTERNAL MODULE: ./src/common/duration.ts
var duration = __webpack_require__(5541);
;// CONCATENATED MODULE: ./src/tui/marks.ts




// The words and signs that the parts of a frame share.
const STYLES = {
    pending: "dim",
    running: "cyan",
    paused: "yellow",
    done: "green",
    failed: "red",
};
const PHASES = {
    setup: "running setup",
    implement: "implementing",
    queued: "in the merge queue",
    verify: "verifying",
    waiting: "waiting for its turn",
    resolve: "resolving a conflict",
    repair: "repairing",
};
const SPIN_MS = 125;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const LIVELY_MS = 5000;
const WARN_AT_SHARE_OF_LIMIT = 0.5;
/** A spinner turns only after a sign of life, so that a quiet run needs no more than a frame a second. */
const isLively = ({ status, activeAt }, now) => status === "running" && now - (activeAt ?? 0) < LIVELY_MS;
function iconOf(workstream, now) {
    const { status } = workstream;
    const spinner = SPINNER.charAt(Math.floor(now / SPIN_MS) % SPINNER.length);
    return span(`${isLively(workstream, now) ? spinner : describe/* ICONS */.Ze[status]} `, STYLES[status]);
}
/** Whether it waits for its provider or for money, and not for its turn. Its `activity` then says why. */
const isHeldBack = ({ phase, activity }) => phase === "waiting" && activity !== null;
function statusOf(workstream) {
    const { status, phase, error } = workstream;
    if (isHeldBack(workstream))
        return span("waiting", "yellow");
    return span(phase ? PHASES[phase] : error ? `${status} (${error.code})` : status, STYLES[status]);
}
const hasAgent = ({ status, attempts }) => status === "running" && attempts.at(-1)?.durationMs === null;
const canListen = ({ agent }) => Object.values(registry/* ADAPTERS */.R).some(({ name, capabilities }) => name === agent && capabilities.messages);
/** In whole seconds, so that it changes once a second. */
const since = (start, now) => (0,duration/* formatDuration */.a)(Math.max(Math.floor((now - start) / 1000), 0) * 1000);
/** How long a run or a workstream has taken, if it has started. */
function timeOf({ status, startedAt, durationMs }, now) {
    if (status === "running" && startedAt !== null)
        return since(startedAt, now);
    return durationMs === null ? undefined : (0,duration/* formatDuration */.a)(durationMs);
}
function isNearStall(workstream, { state, now }) {
    const warnAfterMs = state.stallTimeoutMs * WARN_AT_SHARE_OF_LIMIT;
    return warnAfterMs > 0 && hasAgent(workstream) && now - (workstream.activeAt ?? now) >= warnAfterMs;
}

;// CONCATENATED MODULE: ./src/tui/bars.ts





const NOTICE_MS = 6000;
const BUDGET_NEARLY_SPENT = 0.8;
const ROOM_FOR_BRANCHES = 16;
/** The top row. Where it is short of room, the progress and the time stay longest. */
function topBar({ state, size, now }) {
    const [done, all] = [(0,engine_state/* withStatus */.zC)(state, "done").length, state.workstreams.length];
    const counts = ["running", "paused", "failed"].flatMap((status) => {
        const count = (0,engine_state/* withStatus */.zC)(state, status).length;
        return count > 0 ? span(`  ${describe/* ICONS */.Ze[status]} ${count}`, STYLES[status]) : [];
    });
    const progress = span(` ${done}/${all} done`);
    const time = timeOf(state, now);
    const figures = [span(time ? `  ${time}` : ""), costOf(state)];
    const branches = [span("arial ", "bold"), span(`${state.baseBranch} → ${state.targetBranch}`)];
    const roomy = [span(" "), ...gauge(all > 0 ? done / all : 1, 10, "green"), progress, ...counts, ...figures];
    if (widthOf(branches) + widthOf(roomy) <= size.width)
        return spread(branches, roomy, size.width);
    const terse = [progress, ...figures];
    return widthOf(terse) + ROOM_FOR_BRANCHES <= size.width
        ? spread(branches.slice(1), terse, size.width)
        : fit(widthOf(terse) <= size.width ? terse : terse.slice(0, -1), size.width);
}
function costOf({ costUsd, budgetUsd }) {
    if (costUsd === null)
        return span(budgetUsd ? `  budget ${(0,common_text/* formatUsd */.UK)(budgetUsd)}` : "");
    if (!budgetUsd)
        return span(`  ${(0,common_text/* formatUsd */.UK)(costUsd)}`);
    const isNearlySpent = costUsd >= budgetUsd * BUDGET_NEARLY_SPENT;
    return span(`  ${(0,common_text/* formatUsd */.UK)(costUsd)} of ${(0,common_text/* formatUsd */.UK)(budgetUsd)}`, isNearlySpent ? "yellow" : undefined);
}
/** The bottom row, and the cursor's column while the user types. */
function bottomBar(scene, selected) {
    const { state, view, size, now, isReadOnly } = scene;
    const notice = view.notice && now - view.notice.at < NOTICE_MS ? view.notice.text : undefined;
    if (view.input && !notice)
        return inputBar(view.input.to, view.input, size.width);
    const halt = state.status === "running" && state.error && `Pausing (${state.error.code}); work is kept…`;
    const idle = isReadOnly && state.status !== "running" && "No run is under way. Waiting for one; q quits.";
    const news = notice || halt || idle;
    if (news)
        return { line: fit([span(news, "yellow")], size.width) };
    return { line: hints(scene, selected) };
}
/** As many keys as fit, of those that would do something now. Help and the way out are always among them. */
function hints({ size, isReadOnly }, selected) {
    const acting = [
        selected && hasAgent(selected) && canListen(selected) && "i talk",
        selected?.status === "running" && "x stop",
        (selected?.status === "failed" || selected?.status === "paused") && "r retry",
    ].flatMap((text) => (text && !isReadOnly ? text : []));
    const texts = [...acting, "/ filter", "s split", "g graph", "m queue", "a attempts"];
    const last = ["? help", isReadOnly ? "q quit" : "q pause"];
    while (texts.length > 0 && [...texts, ...last].join("  ").length > size.width)
        texts.pop();
    const spans = [...texts, ...last].flatMap((text) => [
        span("  "),
        span(text.slice(0, 1), "cyan"),
        span(text.slice(1), "dim"),
    ]);
    return fit(spans.slice(1), size.width);
}
function inputBar(to, { before, after }, width) {
    const name = [span(to === undefined ? "/" : `to ${to}: `, "cyan")];
    const label = fit(name, Math.min(widthOf(name), width >> 1));
    // As much of what comes before the cursor as fits, leaving a cell for the cursor and one for an ellipsis.
    let shown = "";
    let cursor = widthOf(label);
    for (const character of graphemes(span(before.slice(-8 * width)).text).reverse()) {
        if (cursor + cellsOf(character) > width - 2)
            break;
        shown = character + shown;
        cursor += cellsOf(character);
    }
    const advice = to === undefined ? "Enter keeps the filter, Esc clears it" : "Enter sends, Esc cancels";
    const rest = before || after ? span(after.slice(0, 8 * width)) : span(` ${advice}`, "dim");
    return { line: fit([...label, span(shown), rest], width), cursor };
}

// EXTERNAL MODULE: ./src/common/problem.ts
var problem = __webpack_require__(8482);
// EXTERNAL MODULE: ./src/report/graph.ts
var graph = __webpack_require__(8174);
;// CONCATENATED MODULE: ./src/tui/scene.ts

const FIRST_VIEW = { listTop: 0, focus: "list", panel: "output", paneTop: 0, filter: "" };
const LIST_WIDTH = 22;
const LEAST_WIDTH_FOR_BOTH = 50;
const LEAST_HEIGHT_FOR_RULE = 8;
function layoutOf({ size, view }) {
    const top = size.height >= LEAST_HEIGHT_FOR_RULE ? 2 : 1;
    const whole = { width: size.width, height: Math.max(size.height - top - 1, 0) };
    if (size.width < LEAST_WIDTH_FOR_BOTH)
        return { top, sides: view.focus, list: whole, pane: whole };
    const pane = { ...whole, width: size.width - LIST_WIDTH - 2 };
    return { top, sides: "both", list: { ...whole, width: LIST_WIDTH }, pane };
}
function listingOf(scene) {
    const { state, view } = scene;
    const { height } = layoutOf(scene).list;
    const words = view.filter.normalize().toLowerCase().split(/\s+/);
    const matches = ({ id, title, status }) => words.every((word) => `${id} ${title} ${status}`.toLowerCase().includes(word)) ||
        // What the user is reading stays, though its status changes.
        (view.held !== undefined && id === view.selected);
    const workstreams = view.filter ? state.workstreams.filter(matches) : state.workstreams;
    const found = workstreams.findIndex(({ id }) => id === view.selected);
    const index = Math.max(found, 0);
    const top = clamp(clamp(view.listTop, index - height + 1, index), 0, workstreams.length - height);
    return { workstreams, selected: workstreams[index], index, top };
}

;// CONCATENATED MODULE: ./src/tui/detail.ts






const MOST_LINE_CHARS = 2000;
const MOST_ERROR_ROWS = 4;
const CONTEXT_NEARLY_FULL = 0.8;
const HEADING = /^--- (\d{4}-\d\d-\d\dT[\d:.]+Z) /;
/** One workstream: how it stands, and what it has printed. */
function detailPane(scene, workstream) {
    const { width, height } = layoutOf(scene).pane;
    const { id, title, agent, model, costUsd } = workstream;
    const time = timeOf(workstream, scene.now);
    const full = [
        [span(title, "bold")],
        dotted([
            statusOf(workstream),
            time !== undefined && span(time),
            costUsd !== null && span((0,common_text/* formatUsd */.UK)(costUsd)),
            span(model ?? agent, "dim"),
        ]),
        ...(hasAgent(workstream) ? vitalsOf : standingOf)(scene, workstream, width),
        [span("─".repeat(width), "dim")],
    ];
    const head = full.slice(0, Math.ceil(height / 2));
    return { title: id, head, body: scene.view.held ?? outputRows(scene.output(id), width, height - head.length) };
}
function standingOf({ state, now }, workstream, width) {
    const { status, error, commit, diff, needs, activity, activeAt } = workstream;
    if (error)
        return wrap(error.message, width, STYLES[status]).slice(0, MOST_ERROR_ROWS);
    if (commit)
        return [dotted([span(`merged as ${commit.slice(0, 7)}`), diff !== null && span((0,describe/* diffText */.NI)(diff))])];
    if (isHeldBack(workstream))
        return wrap(`${activity}, ${since(activeAt ?? now, now)} so far`, width, "yellow");
    if (status === "running")
        return [];
    const unmet = state.workstreams.filter((other) => other.status !== "done" && needs.includes(other.id));
    return [[span(unmet.length > 0 ? `waits for ${(0,common_text/* listOf */.c3)(unmet.map(({ id }) => id))}` : (0,describe/* reasonText */.uV)(workstream))]];
}
function vitalsOf(scene, workstream, width) {
    const { activity, context, activeAt } = workstream;
    const silent = `silent ${since(activeAt ?? scene.now, scene.now)}`;
    const silence = isNearStall(workstream, scene)
        ? span(` ! ${silent}, stalls at ${(0,duration/* formatDuration */.a)(scene.state.stallTimeoutMs)}`, "yellow")
        : span(` ${silent}`, "dim");
    const doing = [span(activity ?? "")];
    if (context === null)
        return [spread(doing, [silence], width)];
    const meter = gauge(context, 10, context < CONTEXT_NEARLY_FULL ? "cyan" : "yellow");
    return [doing, spread([span(`context ${Math.round(context * 100)}% `), ...meter], [silence], width)];
}
/** The last `count` rows of some output. Lines before those are not even looked at. */
function outputRows(lines, width, count = Number.POSITIVE_INFINITY) {
    const rows = [];
    for (let index = lines.length - 1; index >= 0 && rows.length < count; index--) {
        const line = (0,common_text/* clip */.$Q)(lines[index] ?? "", MOST_LINE_CHARS).replaceAll("\t", "    ");
        const text = line.replace(HEADING, (_, at) => `--- ${new Date(at).toTimeString().slice(0, 8)} `);
        rows.push(...wrap(text, width, line.startsWith("--- ") ? "dim" : line.startsWith("> ") ? "cyan" : undefined).reverse());
    }
    return rows.slice(0, count).reverse();
}

;// CONCATENATED MODULE: ./src/tui/split.ts




const LEAST_TILE = { width: 26, height: 5 };
const GUTTER = span(" │ ", "dim");
/** A tile for each agent at work, in as few columns as will show them all. What still does not fit scrolls. */
function splitPane(scene, { workstreams, selected }) {
    const { width, height } = layoutOf(scene).pane;
    const busy = workstreams.filter(hasAgent);
    const title = `Running agents (${busy.length})`;
    if (busy.length === 0)
        return { title, head: [], body: [[span("No agent is running.", "dim")]] };
    const gutter = GUTTER.text.length;
    const wanted = Math.ceil(busy.length / Math.max(Math.floor(height / LEAST_TILE.height), 1));
    const columns = clamp(wanted, 1, Math.floor((width + gutter) / (LEAST_TILE.width + gutter)));
    const rows = Math.ceil(busy.length / columns);
    const size = {
        width: Math.floor((width + gutter) / columns) - gutter,
        height: Math.max(Math.floor(height / rows), Math.min(LEAST_TILE.height, height)),
    };
    const tiles = busy.map((workstream) => tileOf(scene, workstream, size, workstream === selected));
    const body = Array.from({ length: rows }, (_, row) => beside(tiles.slice(row * columns, (row + 1) * columns), GUTTER));
    return { title, head: [], body: body.flat() };
}
function tileOf(scene, workstream, size, isSelected) {
    const name = [iconOf(workstream, scene.now), span(workstream.id, isSelected ? "inverse" : "bold"), span(" ")];
    const time = isNearStall(workstream, scene)
        ? span(" ! silent", "yellow")
        : span(` ${timeOf(workstream, scene.now)}`, "dim");
    const output = outputRows(scene.output(workstream.id), size.width, size.height - 1);
    return box([spread(name, [time], size.width, span("─", "dim")), ...output], size);
}

;// CONCATENATED MODULE: ./src/tui/panes.ts










/** The pane that the view asks for. */
function paneOf(scene, listing) {
    const { selected } = listing;
    switch (scene.view.panel) {
        case "graph":
            return { title: "Dependency graph", head: [], body: panes_graph(scene, selected) };
        case "queue":
            return { title: `Merge queue for ${scene.state.targetBranch}`, head: [], body: queue(scene, selected) };
        case "split":
            return splitPane(scene, listing);
        case "help":
            return { title: "Keys", head: [], body: help(scene) };
        case "attempts":
            return selected ? { title: `Attempts of ${selected.id}`, head: [], body: attempts(scene, selected) } : NO_MATCH;
        case "output":
            return selected ? detailPane(scene, selected) : NO_MATCH;
    }
}
const NO_MATCH = { title: "Output", head: [], body: [[span("No workstream to show.", "dim")]] };
const nameOf = (workstream, now, selected) => [
    iconOf(workstream, now),
    span(workstream.id, workstream === selected ? "inverse" : undefined),
    span("  "),
];
function panes_graph({ state, now }, selected) {
    return (0,graph/* graphRows */.I)(state.workstreams).map(({ prefix, workstream }) => [
        span(prefix, "dim"),
        ...nameOf(workstream, now, selected),
        // The tree shows one need of each.
        ...dotted([statusOf(workstream), workstream.needs.length > 1 && span(`needs ${(0,common_text/* listOf */.c3)(workstream.needs)}`, "dim")]),
    ]);
}
/** One that is held back before it has finished has never been in the queue. */
const isSentBack = (workstream) => !isHeldBack(workstream) ||
    workstream.kept === "finished" ||
    workstream.attempts.some(({ task, error }) => task !== "implement" || !error);
function queue({ state, now }, selected) {
    const inPhase = (...phases) => state.workstreams.filter(({ phase }) => phase && phases.includes(phase));
    const endOf = ({ startedAt, durationMs }) => (startedAt ?? 0) + (durationMs ?? 0);
    const section = (name, members, remark) => [
        [span(name, "bold"), span(` ${members.length}`, "dim")],
        ...members.map((member) => [span("  "), ...nameOf(member, now, selected), remark(member)]),
        [],
    ];
    return [
        ...section("Verifying", inPhase("verify"), ({ title }) => span(title, "dim")),
        ...section("Queued", inPhase("queued").sort((a, b) => (a.activeAt ?? 0) - (b.activeAt ?? 0)), ({ activeAt }) => span(`for ${since(activeAt ?? now, now)}`, "dim")),
        ...section("Sent back", inPhase("waiting", "resolve", "repair").filter(isSentBack), statusOf),
        ...section("Merged", state.workstreams.filter(({ commit }) => commit).sort((a, b) => endOf(b) - endOf(a)), ({ commit, diff }) => span(`${commit?.slice(0, 7)}  ${diff ? (0,describe/* diffText */.NI)(diff) : ""}`, "dim")),
    ];
}
function attempts(scene, workstream) {
    const { title, status, error, resolved, notes, message, branch } = workstream;
    const { width } = layoutOf(scene).pane;
    const rowOf = ({ task, startedAt, durationMs, costUsd, error }, index) => [
        span(`${String(index + 1).padStart(2)}  ${task.padEnd(11)}`),
        span((durationMs === null ? since(startedAt, scene.now) : (0,duration/* formatDuration */.a)(durationMs)).padEnd(8)),
        span((costUsd === null ? "" : (0,common_text/* formatUsd */.UK)(costUsd)).padEnd(9)),
        error
            ? span(`stopped (${error})`, STYLES[(0,problem/* statusAfter */.Bh)({ code: error, message: "" })])
            : durationMs === null
                ? statusOf(workstream)
                : span("finished", "green"),
    ];
    const remarks = [
        resolved.length > 0 && `An agent resolved conflicts in ${(0,common_text/* listOf */.c3)(resolved)}.`,
        ...notes,
        status !== "running" && (0,describe/* hasKeptWork */.G3)(workstream) && `Its work is kept on the branch ${branch}.`,
        message && `The agent said: ${message}`,
    ];
    return [
        [span(title, "bold")],
        [span((0,describe/* reasonText */.uV)({ ...workstream, kept: null }), "dim")],
        [],
        ...(workstream.attempts.length > 0
            ? workstream.attempts.map(rowOf)
            : [[span("No agent has worked on it in this run.")]]),
        ...(error ? [[], ...wrap(error.message, width, STYLES[status])] : []),
        ...remarks.flatMap((text) => (text ? [[], ...text.split("\n").flatMap((line) => wrap(line, width))] : [])),
    ];
}
const LOOKING = [
    ["↑ ↓  k j", "select; or scroll, with the focus here"],
    ["← →  Tab", "move the focus"],
    ["PgUp PgDn", "scroll by a page"],
    ["Home End", "first and last; End follows the output"],
    ["mouse", "click selects, the wheel scrolls"],
    ["/", "filter by id, title or status"],
    ["g", "dependency graph"],
    ["m", "merge queue"],
    ["a", "attempts of the selected workstream"],
    ["s", "split view of all running agents"],
    ["?", "this help"],
    ["Esc", "back to the output; clear the filter"],
    ["Ctrl+L", "draw the screen again"],
];
const ACTING = [
    ["i  Enter", "send a message to the selected agent"],
    ["x", "stop the selected workstream; work is kept"],
    ["r", "retry it, if it failed or is paused"],
    ["q  Ctrl+C", "pause the run; work is kept"],
];
const WATCHING = [["q  Ctrl+C", "stop watching; the run goes on"]];
const help = ({ isReadOnly }) => [...LOOKING, ...(isReadOnly ? WATCHING : ACTING)].map(([keys, what]) => [span(keys.padEnd(11), "cyan"), span(what)]);

;// CONCATENATED MODULE: ./src/tui/frame.ts





function frameOf(scene) {
    const { top, sides } = layoutOf(scene);
    const listing = listingOf(scene);
    const columns = [
        ...(sides === "pane" ? [] : [listColumn(scene, listing)]),
        ...(sides === "list" ? [] : [paneColumn(scene, listing)]),
    ];
    const rule = beside(columns.map(({ rule }) => [rule]), span("┬─", "dim"));
    const body = beside(columns.map(({ lines }) => lines), span("│ ", "dim"));
    const { line, cursor } = bottomBar(scene, listing.selected);
    return { lines: [topBar(scene), ...(top > 1 ? rule : []), ...body, line].slice(-scene.size.height), cursor };
}
function ruleOf(title, remark, width, hasFocus) {
    const right = remark ? [span(` ${remark} `, "yellow")] : [];
    return spread([span(` ${title} `, hasFocus ? "bold" : "dim")], right, width, span("─", "dim"));
}
function listColumn(scene, { workstreams, selected, index, top }) {
    const { view, now } = scene;
    const size = layoutOf(scene).list;
    const hasFocus = view.focus === "list";
    const lines = workstreams.slice(top, top + size.height).map((workstream) => {
        const warning = isNearStall(workstream, scene) ? [span(" !", "yellow")] : [];
        const style = workstream !== selected ? undefined : hasFocus ? "inverse" : "bold";
        const name = fit([span(workstream.id, style)], size.width - 3 - 2 * warning.length, span(" ", style));
        return [span(workstream === selected ? "›" : " ", "bold"), iconOf(workstream, now), ...name, ...warning];
    });
    const place = workstreams.length > size.height ? `${index + 1}/${workstreams.length}` : "";
    const title = view.filter ? `/${view.filter}` : place.length > 7 ? "All" : "Workstreams";
    return { rule: ruleOf(title, place, size.width, hasFocus), lines: box(lines, size) };
}
function paneColumn(scene, listing) {
    const { view } = scene;
    const size = layoutOf(scene).pane;
    const { title, head, body } = paneOf(scene, listing);
    const room = size.height - head.length;
    const top = clamp(view.paneTop, 0, body.length - room);
    const below = body.length - room - top;
    const remark = view.held ? "scrolled back; End follows" : below > 0 ? `↓ ${below} more` : "";
    return {
        rule: ruleOf(title, remark, size.width, view.focus === "pane"),
        lines: box([...head, ...body.slice(top, top + room)], size),
    };
}

;// CONCATENATED MODULE: ./src/tui/navigate.ts




const PANELS = { g: "graph", m: "queue", a: "attempts", s: "split", "?": "help" };
const WHEEL_ROWS = 3;
const ALL = Number.POSITIVE_INFINITY;
const UNSCROLLED = { paneTop: 0, held: undefined };
/** The view after a key that only changes what is shown. */
function navigate_navigate(scene, key) {
    const { view } = scene;
    if (key.type === "paste")
        return view;
    if (!("name" in key))
        return point(scene, key);
    const panel = PANELS[key.name];
    if (panel)
        return show(scene, panel === view.panel ? "output" : panel);
    const move = view.focus === "list" ? navigate_select : navigate_scroll;
    switch (key.name) {
        case "up":
        case "k":
            return move(scene, -1);
        case "down":
        case "j":
            return move(scene, 1);
        case "page-up":
            return navigate_scroll(scene, -1, "pages");
        case "page-down":
            return navigate_scroll(scene, 1, "pages");
        case "home":
            return move(scene, -ALL);
        case "end":
            return (view.held ? navigate_scroll : move)(scene, ALL);
        case "left":
            return { ...view, focus: "list" };
        case "right":
            return { ...view, focus: "pane" };
        case "tab":
            return { ...view, focus: view.focus === "list" ? "pane" : "list" };
        case "escape":
            if (view.panel !== "output" || view.held || view.focus === "pane")
                return show(scene, "output");
            return { ...view, selected: listingOf(scene).selected?.id, filter: "" };
        default:
            return view;
    }
}
/** Where there is room for one side only, asking for a panel must bring it into sight. */
function show(scene, panel) {
    const focus = panel !== "output" && layoutOf(scene).sides !== "both" ? "pane" : "list";
    return { ...scene.view, ...UNSCROLLED, panel, focus };
}
function point(scene, { type, column, row }) {
    const { top, sides, list } = layoutOf(scene);
    const isOnList = sides === "both" ? column < LIST_WIDTH : sides === "list";
    const direction = type === "wheel-up" ? -1 : 1;
    if (type !== "click")
        return isOnList ? navigate_select(scene, direction) : navigate_scroll(scene, direction * WHEEL_ROWS);
    if (!isOnList)
        return { ...scene.view, focus: "pane" };
    const listing = listingOf(scene);
    const index = listing.top + row - top;
    const isOnOne = row >= top && row < top + list.height && index < listing.workstreams.length;
    return { ...navigate_select(scene, isOnOne ? index - listing.index : 0), focus: "list" };
}
function navigate_select(scene, by) {
    const { workstreams, index, top } = listingOf(scene);
    const next = clamp(index + by, 0, workstreams.length - 1);
    const isAnotherPane = next !== index && ["output", "attempts"].includes(scene.view.panel);
    return { ...scene.view, ...(isAnotherPane && UNSCROLLED), selected: workstreams[next]?.id, listTop: top };
}
function navigate_scroll(scene, by, unit = "rows") {
    const { view } = scene;
    const listing = listingOf(scene);
    const { width, height } = layoutOf(scene).pane;
    const pane = paneOf(scene, listing);
    const room = height - pane.head.length;
    const rows = unit === "pages" ? by * Math.max(room - 1, 1) : by;
    const id = view.panel === "output" ? listing.selected?.id : undefined;
    const isFollowing = id !== undefined && !view.held;
    if (isFollowing && by > 0)
        return view;
    const body = isFollowing ? outputRows(scene.output(id), width) : pane.body;
    const last = Math.max(body.length - room, 0);
    const paneTop = clamp((isFollowing ? last : Math.min(view.paneTop, last)) + rows, 0, last);
    if (id === undefined)
        return { ...view, paneTop };
    return paneTop === last ? { ...view, ...UNSCROLLED } : { ...view, selected: id, paneTop, held: body };
}

;// CONCATENATED MODULE: ./src/tui/draft.ts

/** Enough code units to hold any one character. */
const REACH = 64;
/** A line editor, with a shell's keys. */
function edit({ before, after }, key) {
    if (key.type === "paste")
        return { before: before + key.text, after };
    if (key.type === "character")
        return { before: before + key.name, after };
    const previous = graphemes(before.slice(-REACH)).at(-1) ?? "";
    const next = graphemes(after.slice(0, REACH))[0] ?? "";
    const [shorterBefore, shorterAfter] = [before.slice(0, before.length - previous.length), after.slice(next.length)];
    switch (key.type === "named" && key.name) {
        case "left":
            return { before: shorterBefore, after: previous + after };
        case "right":
            return { before: before + next, after: shorterAfter };
        case "home":
        case "ctrl+a":
            return { before: "", after: before + after };
        case "end":
        case "ctrl+e":
            return { before: before + after, after: "" };
        case "backspace":
            return { before: shorterBefore, after };
        case "delete":
            return { before, after: shorterAfter };
        case "ctrl+w":
            return { before: before.slice(0, before.trimEnd().lastIndexOf(" ") + 1), after };
        case "ctrl+u":
            return { before: "", after };
        case "ctrl+k":
            return { before, after: "" };
        default:
            return { before, after };
    }
}

;// CONCATENATED MODULE: ./src/tui/press.ts




/** Does what a key asks for, and gives the view after it. */
function press(before, key, { run, quit }) {
    const view = { ...before.view, notice: undefined };
    const scene = { ...before, view };
    const name = "name" in key ? key.name : "";
    if (name === "ctrl+c" || (name === "q" && !view.input)) {
        quit();
        return { ...view, input: undefined };
    }
    if (view.input)
        return type(scene, view.input, key, run);
    if (name === "/")
        return { ...view, focus: "list", input: { before: view.filter, after: "" } };
    if (!["x", "r", "i", "enter"].includes(name))
        return navigate_navigate(scene, key);
    const { selected } = listingOf(scene);
    if (!run)
        return tell(scene, "This view is read-only. Use the terminal that runs it.");
    if (!selected)
        return view;
    if (name === "x")
        return tell(scene, stop(selected, run));
    if (name === "r")
        return tell(scene, retry(selected, run));
    const obstacle = whyNoMessage(selected);
    return obstacle ? tell(scene, obstacle) : { ...view, input: { to: selected.id, before: "", after: "" } };
}
const tell = ({ view, now }, text, change) => ({
    ...view,
    ...change,
    notice: { text, at: now },
});
function stop({ id, status, phase }, run) {
    if (status === "done" || !run.stop(id))
        return `${id} is not under way, so there is nothing to stop.`;
    return phase === "queued" || phase === "verify"
        ? `${id} is in the merge queue. It stops only if it is sent back.`
        : `Stopping ${id}. Its work is kept, and r continues it.`;
}
function retry({ id, status }, run) {
    if (run.retry(id))
        return `Retrying ${id}.`;
    return status === "failed" || status === "paused"
        ? `This run is ending. Run again to continue ${id}.`
        : `${id} is ${status}. Only what failed or is paused can be retried.`;
}
function whyNoMessage(workstream) {
    const { id, agent } = workstream;
    if (!canListen(workstream))
        return `The ${agent} agent cannot take messages.`;
    return hasAgent(workstream) ? undefined : `${id} has no agent running to take a message.`;
}
function type(scene, input, key, run) {
    const { view } = scene;
    const { to } = input;
    const name = key.type === "named" ? key.name : "";
    // The user may want to look around before going on.
    if ("row" in key || ["up", "down", "page-up", "page-down"].includes(name))
        return navigate_navigate(scene, key);
    const draft = edit(input, key);
    const text = (draft.before + draft.after).trim();
    const isOver = name === "enter" || name === "escape";
    const typed = { ...view, input: isOver ? undefined : { ...draft, to } };
    if (to === undefined)
        return { ...typed, ...UNSCROLLED, filter: name === "escape" ? "" : text };
    if (name !== "enter" || !text)
        return typed;
    return run?.send(to, text)
        ? tell(scene, `Sent to ${to}. The agent reads it after its current step.`, typed)
        : tell(scene, `Not sent: the agent of ${to} has finished. Esc drops the message.`);
}

// EXTERNAL MODULE: external "node:fs"
var external_node_fs_ = __webpack_require__(3024);
// EXTERNAL MODULE: ./src/engine/logs.ts
var logs = __webpack_require__(6271);
;// CONCATENATED MODULE: ./src/tui/tails.ts


const MOST_LINES = 1000;
const MOST_BYTES = 256 * 1024;
const MOST_LOGS_KEPT = 64;
/**
 * Gives the last lines of a workstream's log. Only the end of a log that is on the screen is ever read, and only
 * when it has changed, so it does not matter how much the agents print.
 */
function createTails(root) {
    const kept = new Map();
    return (id) => {
        const file = (0,logs/* logFileOf */.Q)(root, id);
        const files = [`${file}.1`, file];
        const stamp = files.map(sizeOf).join();
        const known = kept.get(id);
        if (known?.stamp === stamp)
            return known.lines;
        const bytes = files.reduceRight((later, name) => Buffer.concat([endOf(name, MOST_BYTES - later.length), later]), Buffer.alloc(0));
        // The first line may lack its start, and the last its end.
        const lines = bytes
            .toString("utf8", bytes.length === MOST_BYTES ? bytes.indexOf("\n") + 1 : 0)
            .split("\n")
            .slice(-MOST_LINES - 1, -1);
        if (kept.size >= MOST_LOGS_KEPT && !known)
            kept.clear();
        kept.set(id, { stamp, lines });
        return lines;
    };
}
function sizeOf(file) {
    try {
        return (0,external_node_fs_.statSync)(file, { throwIfNoEntry: false })?.size ?? 0;
    }
    catch {
        return 0;
    }
}
function endOf(file, most) {
    const size = sizeOf(file);
    const buffer = Buffer.alloc(Math.min(size, most));
    let fd;
    try {
        fd = (0,external_node_fs_.openSync)(file, "r");
        return buffer.subarray(0, (0,external_node_fs_.readSync)(fd, buffer, 0, buffer.length, size - buffer.length));
    }
    catch {
        // There is none yet, or another process has just rotated it.
        return Buffer.alloc(0);
    }
    finally {
        if (fd !== undefined)
            (0,external_node_fs_.closeSync)(fd);
    }
}

// EXTERNAL MODULE: external "node:child_process"
var external_node_child_process_ = __webpack_require__(1421);
;// CONCATENATED MODULE: ./src/tui/keys.ts
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are what a terminal sends
const NAMES = {
    A: "up",
    B: "down",
    C: "right",
    D: "left",
    H: "home",
    F: "end",
    Z: "tab",
    "1~": "home",
    "7~": "home",
    "4~": "end",
    "8~": "end",
    "3~": "delete",
    "5~": "page-up",
    "6~": "page-down",
    "\x1b": "escape",
    "\r": "enter",
    "\n": "enter",
    "\t": "tab",
    "\b": "backspace",
    "\x7f": "backspace",
};
const BUTTONS = {
    0: "click",
    64: "wheel-up",
    65: "wheel-down",
};
/** A paste, an old-style mouse report, another sequence, a key with Alt, or one character. */
const TOKEN = /\x1b\[200~.*?\x1b\[201~|\x1b\[M...|\x1b[[O][ -?]*[@-~]|\x1b[ -~]|./gsu;
const UNFINISHED = /\x1b\[200~(?!.*\x1b\[201~).*$|\x1b(\[M.{0,2}|[[O][ -?]*)?$/su;
/** Reads what a terminal has sent. `rest` is the start of a sequence whose end is still to come, or a lone Escape. */
function decodeKeys(text) {
    const end = UNFINISHED.exec(text)?.index ?? text.length;
    return {
        keys: (text.slice(0, end).match(TOKEN) ?? []).flatMap((token) => keyOf(token) ?? []),
        rest: text.slice(end),
    };
}
function keyOf(token) {
    if (token.startsWith("\x1b[200~"))
        return { type: "paste", text: token.slice(6, -6).replace(/\r\n?/g, "\n") };
    const [, button, column, row] = /^\x1b\[<(\d+);(\d+);(\d+)M$/.exec(token) ?? [];
    const type = button && BUTTONS[button];
    if (type)
        return { type, column: Number(column) - 1, row: Number(row) - 1 };
    if (!/^\p{Cc}/u.test(token))
        return { type: "character", name: token };
    // Shift, Alt and Ctrl make no difference to an arrow.
    const name = NAMES[token.replace(/^\x1b[[O](1;\d+(?=[A-Z]))?/, "")];
    if (name)
        return { type: "named", name };
    return token.length === 1
        ? { type: "named", name: `ctrl+${String.fromCharCode(token.charCodeAt(0) + 96)}` }
        : undefined;
}

;// CONCATENATED MODULE: ./src/tui/paint.ts

const EMPHASES = { bold: 1, dim: 2, inverse: 7 };
const COLOURS = { ...EMPHASES, red: 31, green: 32, yellow: 33, cyan: 36 };
function paintLine(line, hasColour) {
    let column = 1;
    const parts = line.map(({ text, style }) => {
        const code = style && (hasColour ? COLOURS : EMPHASES)[style];
        column += cellsOf(text);
        // Terminals disagree on the width of emoji. What follows one is put in its column, whatever they made of it.
        return (code && text ? `\x1b[${code}m${text}\x1b[m` : text) + (isSimple(text) ? "" : `\x1b[${column}G`);
    });
    return parts.join("").trimEnd();
}
/** Each call gives what turns the frame before into this one: the rows that differ, or nothing at all. */
function createPainter(hasColour) {
    let shown = [];
    let shownCursor;
    return ({ lines, cursor }) => {
        const rows = lines.map((line) => paintLine(line, hasColour));
        const changes = rows.map((row, index) => (row === shown[index] ? "" : `\x1b[${index + 1}H\x1b[2K${row}`)).join("");
        if (!changes && cursor === shownCursor)
            return "";
        shown = rows;
        shownCursor = cursor;
        const caret = cursor === undefined ? "" : `\x1b[${rows.length};${cursor + 1}H\x1b[?25h`;
        // Terminals that know mode 2026 show the update all at once.
        return `\x1b[?2026h\x1b[?25l${changes}${caret}\x1b[?2026l`;
    };
}

;// CONCATENATED MODULE: ./src/tui/terminal.ts



// The alternate screen, no wrapping, mouse reports in their modern form, and marked pastes.
const ENTER = "\x1b[?1049h\x1b[?7l\x1b[?1000h\x1b[?1006h\x1b[?2004h";
const LEAVE = "\x1b[?2026l\x1b[?2004l\x1b[?1006l\x1b[?1000l\x1b[?7h\x1b[m\x1b[?25h\x1b[?1049l";
/** How long the rest of a sequence may take. After that, an Escape was the key of that name. */
const ESCAPE_MS = 50;
const SEQUENCE_MS = 2000;
/** Takes over the terminal. */
function openTerminal({ env, stdin, stdout, stderr }, on) {
    let paint = createPainter(!env.NO_COLOR);
    let unread = "";
    let patience;
    let isOpen = true;
    const { write } = stderr;
    let withheld = "";
    function repaint() {
        paint = createPainter(!env.NO_COLOR);
        on.resize();
    }
    function read(text) {
        clearTimeout(patience);
        const { keys, rest } = decodeKeys(unread + text);
        unread = rest;
        if (rest)
            patience = setTimeout(giveUp, rest === "\x1b" ? ESCAPE_MS : SEQUENCE_MS);
        for (const key of keys) {
            if (key.type === "named" && key.name === "ctrl+l")
                repaint();
            else
                on.key(key);
        }
    }
    function giveUp() {
        if (unread === "\x1b")
            on.key({ type: "named", name: "escape" });
        unread = "";
    }
    function restore() {
        if (!isOpen)
            return;
        isOpen = false;
        clearTimeout(patience);
        process.off("exit", restore);
        stdout.off("resize", repaint).write(LEAVE);
        stdin.off("data", read).setRawMode(false).pause();
        guard.kill();
        stderr.write = write;
        if (withheld)
            stderr.write(withheld);
    }
    // SIGKILL, or running out of memory, leaves no time to restore anything. This child does it when its pipe closes.
    const guard = (0,external_node_child_process_.spawn)("/bin/sh", ["-c", 'read _; printf %s "$0"', LEAVE], {
        env: {},
        detached: true,
        stdio: ["pipe", stdout, "ignore"],
    }).on("error", () => { });
    // A warning would smear the frame, and vanish with the alternate screen.
    if (stderr.isTTY) {
        stderr.write = (text) => {
            withheld += String(text);
            on.warning(String(text));
            return true;
        };
    }
    // Node prints an uncaught error after this event, so that it lands on the normal screen.
    process.on("exit", restore);
    // A terminal that is gone sends SIGHUP, which is handled as any other signal.
    stdin.on("error", () => { });
    stdin.setRawMode(true).setEncoding("utf8").on("data", read).resume();
    stdout.on("resize", repaint).write(ENTER);
    return {
        size: () => ({ width: stdout.columns || 80, height: stdout.rows || 24 }),
        draw(frame) {
            const changes = isOpen && paint(frame);
            if (changes)
                stdout.write(changes);
        },
        restore,
    };
}

;// CONCATENATED MODULE: ./src/tui/dashboard.ts







const CLOCK_MS = 1000;
function openDashboard(io, subject) {
    const output = createTails(subject.root);
    let view = FIRST_VIEW;
    let timer;
    let delayMs = Number.POSITIVE_INFINITY;
    let isOpen = true;
    const terminal = openTerminal(io, {
        key: (key) => safely(() => {
            view = press(scene(), key, subject);
            drawWithin(0);
        }),
        warning(text) {
            view = { ...view, notice: { text: text.trim(), at: io.now() } };
            drawWithin(0);
        },
        resize() {
            // What is held was wrapped for the old width.
            view = { ...view, ...UNSCROLLED };
            drawWithin(0);
        },
    });
    function scene() {
        return { state: subject.state(), view, size: terminal.size(), now: io.now(), isReadOnly: !subject.run, output };
    }
    function draw() {
        const shown = scene();
        const { state, now } = shown;
        terminal.draw(frameOf(shown));
        delayMs = Number.POSITIVE_INFINITY;
        const isSpinning = state.workstreams.some((workstream) => isLively(workstream, now));
        drawWithin(isSpinning ? SPIN_MS : CLOCK_MS - (Math.abs(now - (state.startedAt ?? 0)) % CLOCK_MS));
    }
    function drawWithin(ms) {
        if (!isOpen || ms >= delayMs)
            return;
        clearTimeout(timer);
        delayMs = ms;
        timer = setTimeout(() => safely(draw), ms);
    }
    function safely(act) {
        try {
            if (isOpen)
                act();
        }
        catch (error) {
            close();
            subject.broke(error);
        }
    }
    function close() {
        isOpen = false;
        clearTimeout(timer);
        terminal.restore();
    }
    drawWithin(0);
    return { refresh: () => drawWithin(SPIN_MS), close };
}


/***/ })

};
