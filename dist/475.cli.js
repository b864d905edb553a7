export const id = 475;
export const ids = [475];
export const modules = {

/***/ 2475:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  insights: () => (/* binding */ insights)
});

// EXTERNAL MODULE: ./node_modules/commander/esm.mjs
var esm = __webpack_require__(8179);
// EXTERNAL MODULE: ./node_modules/zod/v4/classic/schemas.js + 11 modules
var schemas = __webpack_require__(2857);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(9452);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(2450);
// EXTERNAL MODULE: ./src/settings/load.ts + 1 modules
var load = __webpack_require__(1406);
// EXTERNAL MODULE: ./src/telemetry/usage.ts
var telemetry_usage = __webpack_require__(5428);
;// CONCATENATED MODULE: ./src/insights/statistics.ts
/** Quantiles of the standard normal distribution: for a two-sided 95% interval, and for 80% power. */
const Z_95 = 1.959963985;
const Z_POWER_80 = 0.841621234;
const rateOf = ({ hits, count }) => hits / count;
/** Interpolates between ranks, as spreadsheets and R do by default. */
function quantile(values, share) {
    const sorted = values.toSorted((a, b) => a - b);
    const rank = (sorted.length - 1) * share;
    const [below, above] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
    return below === undefined || above === undefined ? null : below + (above - below) * (rank % 1);
}
function wilson({ hits, count }) {
    const centre = hits + Z_95 ** 2 / 2;
    const spread = Z_95 * Math.sqrt((hits * (count - hits)) / count + Z_95 ** 2 / 4);
    return { low: (centre - spread) / (count + Z_95 ** 2), high: (centre + spread) / (count + Z_95 ** 2) };
}
/** The 95% interval for the rate of `a` less that of `b`: Newcombe (1998), method 10. */
function newcombeInterval(a, b) {
    const [rateA, rateB, rangeA, rangeB] = [rateOf(a), rateOf(b), wilson(a), wilson(b)];
    return {
        low: rateA - rateB - Math.hypot(rateA - rangeA.low, rangeB.high - rateB),
        high: rateA - rateB + Math.hypot(rangeA.high - rateA, rateB - rangeB.low),
    };
}
/** The two-sided p-value of the pooled two-proportion z-test. */
function pooledPValue(a, b) {
    const pooled = (a.hits + b.hits) / (a.count + b.count);
    const error = Math.sqrt(pooled * (1 - pooled) * (1 / a.count + 1 / b.count));
    return error === 0 ? 1 : erfc(Math.abs(rateOf(a) - rateOf(b)) / error / Math.SQRT2);
}
/** Abramowitz and Stegun, formula 7.1.26: within 1.5e-7 where `x` is not negative. */
function erfc(x) {
    const t = 1 / (1 + 0.3275911 * x);
    const coefficients = [0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429];
    return coefficients.reduceRight((sum, coefficient) => (sum + coefficient) * t, 0) * Math.exp(-x * x);
}
/** The size of each arm at which that test tells two rates apart, by default four times in five. */
function sampleSize(a, b, zPower = Z_POWER_80) {
    const mean = (a + b) / 2;
    const spread = Z_95 * Math.sqrt(2 * mean * (1 - mean)) + zPower * Math.sqrt(a * (1 - a) + b * (1 - b));
    return (spread / (a - b)) ** 2;
}

;// CONCATENATED MODULE: ./src/insights/figures.ts


const ratio = (part, whole) => part === null || whole === 0 ? null : part / whole;
/** The figures for some workstreams. Rates are from 0 to 1, and what is unknown is null. */
function figuresOf(outcomes) {
    const merged = outcomes.filter(({ status }) => status === "done");
    // A pause says nothing against the work, so it counts neither way.
    const settled = outcomes.filter(({ status }) => status === "done" || status === "failed");
    const offered = outcomes.filter(({ reached, conflicts }) => reached !== "planned" || conflicts > 0);
    const tries = settled.flatMap(({ firstTry }) => firstTry ?? []);
    const costs = merged.flatMap(({ costUsd }) => costUsd ?? []);
    const durations = merged.flatMap(({ durationMs }) => durationMs ?? []);
    const costOf = (some) => some.map(({ costUsd }) => costUsd).reduce(telemetry_usage/* addKnown */.v2, null);
    return {
        workstreams: outcomes.length,
        merged: merged.length,
        failed: settled.length - merged.length,
        open: outcomes.length - settled.length,
        mergeRate: ratio(merged.length, settled.length),
        firstTryRate: ratio(tries.filter(Boolean).length, tries.length),
        conflictRate: ratio(offered.filter(({ conflicts }) => conflicts > 0).length, offered.length),
        costUsd: costOf(outcomes),
        costUnknown: outcomes.filter(({ costUsd, agentCalls }) => costUsd === null && agentCalls > 0).length,
        /** What a merge costs, once the failures are paid for too. */
        costUsdPerMerge: ratio(costOf(settled), costs.length),
        medianCostUsd: quantile(costs, 0.5),
        p90CostUsd: quantile(costs, 0.9),
        medianDurationMs: quantile(durations, 0.5),
        p90DurationMs: quantile(durations, 0.9),
    };
}
/** How much longer the same work would have taken, had no two pieces of it overlapped. */
function overlapOf(intervals) {
    let overlap = 0;
    let end = Number.NEGATIVE_INFINITY;
    for (const { from, to } of intervals.toSorted((a, b) => a.from - b.from)) {
        overlap += Math.max(0, Math.min(to, end) - from);
        end = Math.max(end, to);
    }
    return overlap;
}
function groupBy(items, keyOf) {
    const groups = new Map();
    for (const item of items) {
        const group = groups.get(keyOf(item)) ?? [];
        group.push(item);
        groups.set(keyOf(item), group);
    }
    return groups;
}
/** Each name with how often it occurs, the most frequent first. */
const countsOf = (names) => [...groupBy(names.toSorted(), String)]
    .map(([name, group]) => [name, group.length])
    .sort(([, a], [, b]) => b - a);
const DAY_MS = 86_400_000;
/** The date on which the day or week of `at` begins, in UTC. Weeks begin on Monday. */
function periodOf(at, period) {
    const daysBack = period === "week" ? (new Date(at).getUTCDay() + 6) % 7 : 0;
    return new Date(at - daysBack * DAY_MS).toISOString().slice(0, 10);
}

;// CONCATENATED MODULE: ./src/insights/readout.ts


const sampleOf = ({ merged, failed }) => ({ hits: merged, count: merged + failed });
function readoutOf(control, treatment, minEffect) {
    const [old, tried] = [sampleOf(control), sampleOf(treatment)];
    const base = ratio(old.hits, old.count) ?? 0.5;
    // A change towards 50% is the harder one to detect.
    const low = Math.min(Math.max(base < 0.5 ? base : base - minEffect, 0), 1 - minEffect);
    const neededPerArm = Math.ceil(sampleSize(low, low + minEffect));
    const smaller = Math.min(old.count, tried.count);
    const tooFew = {
        advice: "underpowered",
        reason: `each arm needs ${neededPerArm} merged or failed workstreams, and the smaller has ${smaller}`,
    };
    if (smaller === 0)
        return { absoluteLift: null, relativeLift: null, interval: null, pValue: null, neededPerArm, ...tooFew };
    const absoluteLift = tried.hits / tried.count - base;
    const interval = newcombeInterval(tried, old);
    const isDearer = (treatment.costUsdPerMerge ?? 0) > (control.costUsdPerMerge ?? Number.POSITIVE_INFINITY);
    return {
        absoluteLift,
        relativeLift: ratio(absoluteLift, base),
        interval,
        pValue: pooledPValue(tried, old),
        neededPerArm,
        // To stop at the first result that looks clear would find differences that are not there.
        ...(smaller < neededPerArm ? tooFew : adviceOn(interval, minEffect, isDearer)),
    };
}
function adviceOn({ low, high }, minEffect, isDearer) {
    if (high < 0)
        return { advice: "revert", reason: "the treatment merges less often" };
    if (low > 0)
        return { advice: "ship", reason: "the treatment merges more often" };
    if (low > -minEffect && !isDearer) {
        return { advice: "ship", reason: "the treatment merges as often, to within the smallest effect that matters" };
    }
    if (high < minEffect && isDearer) {
        return {
            advice: "revert",
            reason: "the treatment costs more, and gains less than the smallest effect that matters",
        };
    }
    return { advice: "continue_running", reason: "the interval still holds both no difference and one that matters" };
}

// EXTERNAL MODULE: ./src/common/duration.ts
var duration = __webpack_require__(5541);
// EXTERNAL MODULE: ./src/report/escape.ts
var report_escape = __webpack_require__(4031);
// EXTERNAL MODULE: ./src/report/text.ts
var report_text = __webpack_require__(5655);
;// CONCATENATED MODULE: ./src/insights/view.ts




/** All rows have the keys of `like`, in the same order. */
const sheetOf = (rows, like = rows[0] ?? {}) => [
    Object.keys(like),
    ...rows.map(Object.values),
];
const known = (format) => (value) => value === null ? "–" : format(value);
/** Only all is 100%, and only none is 0%. */
const percent = known((rate) => rate > 0.99 && rate < 1 ? ">99%" : rate > 0 && rate < 0.01 ? "<1%" : `${Math.round(rate * 100)}%`);
const usd = known(common_text/* formatUsd */.UK);
const time = known(duration/* formatDuration */.a);
const BAR_WIDTH = 20;
/** A bar for `count`, where `most` fills the width. Only 0 is drawn as nothing. */
const bar = (count, most, block = "█") => block.repeat(count && Math.max(1, Math.round((count / most) * BAR_WIDTH)));
const OUTCOMES_LEGEND = "█ merged ░ failed";
const outcomesBar = ({ merged, failed }, most) => bar(merged, most) + bar(failed, most, "░");
const shown = ({ tables }) => tables.filter(({ rows }) => rows.length > 0);
const closingText = ({ summary, next }) => `${summary}\nNext: ${next}`;
const asText = (view) => [
    ...shown(view).map(({ title, head, rows }) => [title, ...(0,report_text/* columns */.Y)([head, ...rows])].join("\n")),
    closingText(view),
].join("\n\n");
function asMarkdown(view) {
    const line = (cells) => `| ${cells.join(" | ")} |`;
    const tables = shown(view).map(({ title, head, rows }) => [`### ${(0,report_escape/* plain */.pj)(title)}\n`, line(head), line(head.map(() => "---")), ...rows.map((row) => line(row.map(report_escape/* plain */.pj)))].join("\n"));
    return [...tables, `${(0,report_escape/* plain */.pj)(view.summary)} Next: ${(0,report_escape/* code */.aY)(view.next)}`].join("\n\n");
}
/** Without the noise of binary fractions. */
const tidy = (value) => Number(value.toFixed(8));
const asJson = ({ data, summary, next }) => JSON.parse(JSON.stringify({ version: 1, ...data, summary, next }), (_, value) => typeof value === "number" ? tidy(value) : value);
const asCsv = ({ sheet }) => sheet.map((row) => row.map(cellOf).join(",")).join("\n");
/** A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe comes first. */
function cellOf(value) {
    if (typeof value !== "string")
        return value === null ? "" : String(tidy(value));
    // Some locales split at semicolons, wherever the quotes are.
    const text = value.replace(/(^|;)(?=[\s"]*[=+\-@])/g, "$1'");
    return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

;// CONCATENATED MODULE: ./src/insights/experiment.ts






/** The experiment in the config, or an earlier one with the effect that its last run recorded. */
function findExperiment(name, events, current) {
    const effects = new Map();
    for (const event of events) {
        if ("minEffect" in event && event.experiment && event.minEffect)
            effects.set(event.experiment, event.minEffect);
    }
    if (current)
        effects.set(current.name, current["min-effect"]);
    const minEffect = effects.get(name);
    if (minEffect)
        return (0,result.ok)({ name, minEffect });
    const names = [...effects.keys()];
    const advice = names.length > 0 ? ` The known ones are ${(0,common_text/* listOf */.c3)(names)}.` : ` Add an "experiment" to ${load/* CONFIG_FILE */.g}.`;
    return (0,result/* fail */.fJ)(`There is no experiment "${name}" in the config or the history.${(0,common_text/* didYouMean */.au)(name, names) || advice}`);
}
const signed = (share) => `${share > 0 ? "+" : ""}${(share * 100).toFixed(1)}`;
function experimentView(outcomes, { name, minEffect }) {
    function armOf(variant) {
        const members = outcomes.filter((outcome) => outcome.experiment === name && outcome.variant === variant);
        const choices = new Set(members.map(({ agent, model }) => (model ? `${agent} (${model})` : agent)));
        return { variant, uses: (0,common_text/* listOf */.c3)([...choices], 3), ...figuresOf(members) };
    }
    const arms = [armOf("control"), armOf("treatment")];
    const readout = readoutOf(...arms, minEffect);
    const { absoluteLift, relativeLift, interval, pValue, neededPerArm, advice, reason } = readout;
    const bounds = { intervalLow: interval?.low ?? null, intervalHigh: interval?.high ?? null };
    const isDecided = advice === "ship" || advice === "revert";
    const [control, treatment] = arms.map(({ costUsdPerMerge }) => costUsdPerMerge);
    const costs = control && treatment
        ? ` A merge costs ${usd(treatment)} in the treatment, and ${usd(control)} in the control.`
        : "";
    return {
        data: { experiment: name, minEffect, arms, ...readout },
        sheet: sheetOf(arms.map((arm) => ({ ...arm, absoluteLift, relativeLift, ...bounds, pValue, neededPerArm, advice }))),
        tables: [
            {
                title: `Experiment ${name}`,
                head: ["variant", "uses", "merged", "failed", "open", "merge rate", "cost", "cost per merge"],
                rows: arms.map((arm) => [
                    arm.variant,
                    arm.uses,
                    ...[arm.merged, arm.failed, arm.open].map(String),
                    percent(arm.mergeRate),
                    usd(arm.costUsd),
                    usd(arm.costUsdPerMerge),
                ]),
            },
            {
                title: "The treatment's merge rate against the control's",
                head: ["figure", "value"],
                rows: [
                    ["absolute lift", absoluteLift === null ? "–" : `${signed(absoluteLift)} points`],
                    ["relative lift", relativeLift === null ? "–" : `${signed(relativeLift)}%`],
                    ["95% interval", interval ? `${signed(interval.low)} to ${signed(interval.high)} points` : "–"],
                    ["p-value", pValue === null ? "–" : pValue < 0.0001 ? "<0.0001" : pValue.toFixed(4)],
                    ["smallest effect that matters", `${(minEffect * 100).toFixed(1)} points`],
                    ["advice", advice],
                ],
            },
        ],
        summary: `The advice is ${advice}: ${reason}.${costs}`,
        next: isDecided ? "arial insights --by model" : "arial run",
    };
}

// EXTERNAL MODULE: ./src/common/problem.ts
var problem = __webpack_require__(8482);
// EXTERNAL MODULE: ./node_modules/zod/v4/core/api.js
var api = __webpack_require__(3759);
;// CONCATENATED MODULE: ./node_modules/zod/v4/classic/iso.js



function datetime(params) {
    return api/* _isoDateTime */.G1(schemas/* ZodISODateTime */.You, params);
}
function date(params) {
    return core._isoDate(ZodISODate, params);
}
function iso_time(params) {
    return core._isoTime(ZodISOTime, params);
}
function iso_duration(params) {
    return core._isoDuration(ZodISODuration, params);
}

// EXTERNAL MODULE: ./src/process/secrets.ts
var secrets = __webpack_require__(8948);
;// CONCATENATED MODULE: ./src/telemetry/catalogue.ts



// The events that are stored and sent, as docs/telemetry.md lists them. Released versions must stay readable: events
// and optional fields may be added, and any other change is a new version.
/** A history may have come back from an artifact, and its names end up on a terminal. */
const printable = (0,secrets/* createScrub */.E)([]);
const catalogue_name = schemas/* string */.YjP().transform((text) => (0,common_text/* clip */.$Q)((0,common_text/* oneLine */.TN)(printable(text)), 200));
const amount = schemas/* number */.aig().min(0).max(1e15);
const ofRun = schemas/* object */.Ikc({
    version: schemas/* literal */.euz(1),
    eventId: schemas/* string */.YjP(),
    time: datetime(),
    runId: schemas/* string */.YjP(),
    repository: schemas/* string */.YjP(),
});
const ofWorkstream = ofRun.extend({
    workstream: catalogue_name,
    /** The same in each run that takes this spec to this target. */
    workstreamKey: schemas/* string */.YjP(),
    /** How often the user has started it again within this run. */
    retries: amount,
    agent: catalogue_name,
    model: catalogue_name.nullable(),
    experiment: catalogue_name.optional(),
    variant: schemas/* enum */.k5n(["control", "treatment"]).optional(),
});
/** How far a workstream has come, in order. */
const stageSchema = schemas/* enum */.k5n(["planned", "finished", "merged", "verified", "landed"]);
const usage = { costUsd: amount.nullable(), inputTokens: amount.nullable(), outputTokens: amount.nullable() };
const ending = { durationMs: amount, error: catalogue_name.nullable(), ...usage };
const catalogue_status = schemas/* enum */.k5n(["pending", "running", "paused", "done", "failed"]);
const conflict = { files: schemas/* array */.YOg(catalogue_name), fileCount: amount };
const eventSchema = schemas/* discriminatedUnion */.gMt("event", [
    ofRun.extend({
        event: schemas/* literal */.euz("run.started"),
        arialVersion: schemas/* string */.YjP(),
        workstreams: amount,
        upToDate: amount,
        parallel: amount,
    }),
    ofWorkstream.extend({
        event: schemas/* literal */.euz("workstream.planned"),
        reason: catalogue_name,
        continues: schemas/* boolean */.zMY(),
        hasVerify: schemas/* boolean */.zMY(),
        minEffect: schemas/* number */.aig().gt(0).lt(1).optional(),
    }),
    ofWorkstream.extend({ event: schemas/* literal */.euz("phase.ended"), phase: catalogue_name, durationMs: amount }),
    ofWorkstream.extend({ event: schemas/* literal */.euz("agent.ended"), task: catalogue_name, reportedModel: catalogue_name.nullable(), ...ending }),
    ofWorkstream.extend({ event: schemas/* literal */.euz("conflict.found"), ...conflict }),
    ofWorkstream.extend({ event: schemas/* literal */.euz("conflict.resolved"), ...conflict }),
    ofRun.extend({ event: schemas/* literal */.euz("verify.ended"), workstreams: amount, passed: schemas/* boolean */.zMY(), durationMs: amount }),
    ofWorkstream.extend({ event: schemas/* literal */.euz("verify.rejected") }),
    ofWorkstream.extend({
        event: schemas/* literal */.euz("workstream.ended"),
        status: catalogue_status,
        reached: stageSchema,
        ...ending,
        filesChanged: amount.optional(),
        linesAdded: amount.optional(),
        linesRemoved: amount.optional(),
    }),
    ofRun.extend({
        event: schemas/* literal */.euz("run.ended"),
        status: catalogue_status,
        workstreams: amount,
        done: amount,
        failed: amount,
        paused: amount,
        ...ending,
    }),
]);

;// CONCATENATED MODULE: ./src/insights/filters.ts







const WORDS = ["id", "agent", "model", "status", "error", "reached", "experiment", "variant", "firstTry"];
const NUMBERS = ["costUsd", "durationMs", "tokens", "runs", "agentCalls", "conflicts"];
/** The fields that have few values. Any other is a slip, which would quietly match nothing. */
const VALUES = {
    status: ["done", "failed", "paused", "pending"],
    error: [...problem/* problemSchema */.zs.shape.code.options, "none"],
    reached: stageSchema.options,
    variant: ["control", "treatment", "none"],
    firstTry: ["true", "false", "none"],
};
const COMPARISONS = {
    "=": (a, b) => a === b,
    "!=": (a, b) => a !== b,
    "<": (a, b) => a < b,
    "<=": (a, b) => a <= b,
    ">": (a, b) => a > b,
    ">=": (a, b) => a >= b,
};
/** A condition, or the name of some that are `saved` in the config. */
function parseWhere(text, saved = {}) {
    if (/[=<>~]/.test(text))
        return parseCondition(text, "--where");
    const conditions = Object.hasOwn(saved, text) ? saved[text] : undefined;
    if (conditions) {
        return allOf(conditions.map((condition) => parseCondition(condition, `The filter "${text}" in ${load/* CONFIG_FILE */.g}`)));
    }
    const names = Object.keys(saved);
    const advice = names.length > 0 ? (0,common_text/* didYouMean */.au)(text, names) || ` Those saved are ${(0,common_text/* listOf */.c3)(names)}.` : "";
    return (0,result/* fail */.fJ)(`--where "${text}" is neither a condition nor a saved filter.${advice} Put a condition in quotes, as in --where 'costUsd>1'.`);
}
function allOf(parsed) {
    const filters = parsed.flatMap((result) => (result.ok ? result.value : []));
    return parsed.find((result) => !result.ok) ?? (0,result.ok)((outcome) => filters.every((filter) => filter(outcome)));
}
function parseCondition(text, source) {
    const refuse = (why) => (0,result/* fail */.fJ)(`${source} has "${text}". ${why}`);
    const [, name = "", operator = "", value] = /^\s*(\w+)\s*(!=|<=|>=|[=<>~])\s*([^=<>\s].*?)\s*$/.exec(text) ?? [];
    if (!value)
        return refuse("A condition reads like model=opus or costUsd>1.");
    const named = (fields) => fields.find((field) => field.toLowerCase() === name.toLowerCase());
    const [word, number] = [named(WORDS), named(NUMBERS)];
    if (word) {
        const wanted = value.toLowerCase();
        const textOf = (outcome) => String(outcome[word] ?? "none").toLowerCase();
        if (operator === "~")
            return (0,result.ok)((outcome) => textOf(outcome).includes(wanted));
        if (!operator.endsWith("=") || /[<>]/.test(operator))
            return refuse(`Compare ${word} with =, != or ~ (contains).`);
        const values = VALUES[word];
        if (values && !values.includes(wanted))
            return refuse(`The values of ${word} are ${values.join(", ")}.`);
        // A family, such as opus, stands for each model with that word in its name.
        const namesOf = (own) => (word === "model" ? [own, ...own.split(/[^a-z]+/)] : [own]);
        return (0,result.ok)((outcome) => namesOf(textOf(outcome)).includes(wanted) === (operator === "="));
    }
    const fields = [...WORDS, ...NUMBERS];
    if (!number)
        return refuse(`There is no such field.${(0,common_text/* didYouMean */.au)(name, fields)} The fields are ${fields.join(", ")}.`);
    const compare = COMPARISONS[operator];
    const limit = (number === "durationMs" ? (0,duration/* parseDuration */.E)(value) : undefined) ?? Number(value);
    if (!compare || !Number.isFinite(limit))
        return refuse(`Compare ${number} with a number, by =, !=, <, <=, > or >=.`);
    return (0,result.ok)((outcome) => outcome[number] !== null && compare(outcome[number], limit));
}
/** `7d`, `2w`, `12h`, a date, or a date and time. */
function parseSince(text, now) {
    const [, count, unit] = /^(\d+)([hdw])$/.exec(text) ?? [];
    const day = text.slice(0, 10);
    // Dates roll over: to `Date`, the 30th of February is in March.
    const isDate = /^\d{4}-\d\d-\d\d(T.+)?$/.test(text) && new Date(day).toJSON()?.startsWith(day);
    const since = isDate
        ? Date.parse(text)
        : now - Number(count) * DAY_MS * (unit === "h" ? 1 / 24 : unit === "w" ? 7 : 1);
    if (Number.isNaN(since))
        return (0,result/* fail */.fJ)(`--since is "${text}". It must be like 12h, 7d, 4w or 2026-01-31.`);
    return (0,result.ok)(({ at }) => at >= since);
}

;// CONCATENATED MODULE: ./src/insights/funnel.ts




const STAGES = stageSchema.options;
const LABELS = {
    planned: "planned",
    finished: "agent finished",
    merged: "merged cleanly or resolved",
    verified: "verified",
    landed: "on the target",
};
/** How many workstreams came how far, and where most were lost. */
function funnelView(outcomes) {
    const funnel = STAGES.map((stage, index) => {
        const workstreams = outcomes.filter(({ reached }) => STAGES.indexOf(reached) >= index).length;
        const lost = outcomes.filter(({ reached }) => reached === STAGES[index - 1]).length;
        return { stage, workstreams, share: ratio(workstreams, outcomes.length), lost };
    });
    const worst = funnel.reduce((most, step) => (step.lost > most.lost ? step : most));
    const from = STAGES[funnel.indexOf(worst) - 1];
    const lost = outcomes.filter(({ reached }) => reached === from);
    const causes = countsOf(lost.map(({ error }) => error ?? "pending"));
    const unchecked = outcomes.filter(({ reached, skippedVerify }) => reached === "landed" && skippedVerify).length;
    const noteOn = (stage) => stage === "verified" && unchecked > 0 ? ` (${unchecked} with no verify set)` : "";
    return {
        data: {
            funnel,
            largestDrop: from ? { from, to: worst.stage, lost: worst.lost, causes: Object.fromEntries(causes) } : null,
        },
        sheet: sheetOf(funnel),
        tables: [
            {
                title: "Funnel",
                head: ["stage", "workstreams", "share", "lost", ""],
                rows: funnel.map(({ stage, workstreams, share, lost }) => [
                    LABELS[stage] + noteOn(stage),
                    String(workstreams),
                    percent(share),
                    lost ? String(lost) : "",
                    bar(workstreams, outcomes.length),
                ]),
            },
        ],
        summary: from
            ? `The largest drop is from "${LABELS[from]}" to "${LABELS[worst.stage]}": ${worst.lost} lost (${(0,common_text/* listOf */.c3)(causes.map(([cause, count]) => `${count} ${cause}`), 3)}).`
            : "Each workstream that was planned is on the target.",
        next: from ? "arial insights --by error" : "arial insights --by model",
    };
}

;// CONCATENATED MODULE: ./src/insights/groups.ts



const NONE = "none";
function groupsView(outcomes, by) {
    const isTime = by === "day" || by === "week";
    const groups = [...groupBy(outcomes, (outcome) => (isTime ? periodOf(outcome.at, by) : (outcome[by] ?? NONE)))]
        .map(([name, members]) => ({ name, ...figuresOf(members) }))
        .sort((a, b) => (isTime ? 0 : b.workstreams - a.workstreams) || (a.name < b.name ? -1 : 1));
    const most = groups.reduce((most, { merged, failed }) => Math.max(most, merged + failed), 0);
    const records = groups.map(({ name, ...figures }) => ({ [by]: name, ...figures }));
    return {
        data: { by, groups: records },
        sheet: sheetOf(records, { [by]: null, ...figuresOf([]) }),
        tables: [
            {
                title: `By ${by}`,
                head: [
                    by,
                    "workstreams",
                    "merged",
                    "merge rate",
                    "first try",
                    "cost",
                    "median cost",
                    "median time",
                    isTime ? OUTCOMES_LEGEND : "",
                ],
                rows: groups.map((group) => [
                    group.name,
                    String(group.workstreams),
                    String(group.merged),
                    percent(group.mergeRate),
                    percent(group.firstTryRate),
                    usd(group.costUsd),
                    usd(group.medianCostUsd),
                    time(group.medianDurationMs),
                    isTime ? outcomesBar(group, most) : "",
                ]),
            },
        ],
        ...(by === "error" ? onErrors(groups) : by === "id" ? onIds(groups) : onRates(groups, by, isTime)),
    };
}
/** A name from the history goes into a command that the user may paste. */
const narrowedTo = (field, value) => /^[\w./:-]+$/.test(value) ? `arial insights --where ${field}=${value}` : "arial insights";
function onErrors(groups) {
    // To be blocked is the result of another error.
    const errors = groups.filter(({ name }) => name !== NONE);
    const worst = errors.find(({ name }) => name !== "blocked") ?? errors[0];
    if (!worst)
        return { summary: "No workstream has ended with an error.", next: "arial insights --by model" };
    return {
        summary: `The most common error is "${worst.name}", which stopped ${(0,common_text/* plural */.LS)(worst.workstreams, "workstream")}.`,
        next: `${narrowedTo("error", worst.name)} --by id`,
    };
}
function onIds(groups) {
    const [dearest] = groups.toSorted((a, b) => (b.costUsd ?? 0) - (a.costUsd ?? 0));
    const cost = dearest?.costUsd ? ` The costliest is ${dearest.name}, at ${usd(dearest.costUsd)}.` : "";
    return { summary: `This lists ${(0,common_text/* plural */.LS)(groups.length, "spec")}.${cost}`, next: "arial insights --by error" };
}
function onRates(groups, by, isTime) {
    const rated = groups.filter(({ mergeRate }) => mergeRate !== null);
    const ranked = isTime ? rated : rated.toSorted((a, b) => Number(a.mergeRate) - Number(b.mergeRate));
    const [first, last] = [ranked[0], ranked.at(-1)];
    if (!first || !last)
        return { summary: "No workstream has merged or failed yet.", next: "arial insights --by error" };
    const rateOf = ({ name, mergeRate, merged, failed }) => `${percent(mergeRate)} (${merged} of ${merged + failed}) for ${isTime ? `the ${by} of` : `the ${by}`} ${name}`;
    return {
        summary: first === last
            ? `The merge rate is ${rateOf(first)}.`
            : ranked.every(({ mergeRate }) => mergeRate === first.mergeRate)
                ? `The merge rate is ${percent(first.mergeRate)} for each ${by}.`
                : `The merge rate ${isTime ? "went" : "ranges"} from ${rateOf(first)} to ${rateOf(last)}.`,
        next: `${isTime ? `arial insights --since ${last.name}` : narrowedTo(by, first.name)} --by error`,
    };
}

;// CONCATENATED MODULE: ./src/insights/outcomes.ts

/** A workstream lasts until it is merged. If its spec runs again after that, it is a new one. */
function outcomesOf(events) {
    const stories = [];
    const open = new Map();
    for (const event of events) {
        if (!("workstream" in event))
            continue;
        const story = open.get(event.workstreamKey);
        if (story)
            story.push(event);
        else {
            const begun = [event];
            stories.push(begun);
            open.set(event.workstreamKey, begun);
        }
        if (event.event === "workstream.ended" && event.status === "done")
            open.delete(event.workstreamKey);
    }
    return stories.filter((story) => !isChore(story)).map(outcomeOf);
}
/** To bring the base into a pull request's branch is routine, and would flatter the rates, unless it took an agent. */
const isChore = (story) => "reason" in story[0] && story[0].reason === "base-merge" && !story.some(({ event }) => event === "agent.ended");
const WORKING_PHASES = ["setup", "implement", "resolve", "repair"];
function outcomeOf(story) {
    const all = (name) => story.filter((event) => event.event === name);
    const [first] = story;
    const isWhole = first.event === "workstream.planned" && !first.continues;
    const [calls, phases] = [all("agent.ended"), all("phase.ended")];
    // A bad key fails all that is under way, whatever its agent, and says no more against the work than a pause.
    const endings = all("workstream.ended").map((ending) => ending.error === "auth" ? { ...ending, status: "paused" } : ending);
    const conflicts = all("conflict.found");
    // To be planned or blocked again says nothing new about it.
    const ending = endings.findLast(({ status }) => status !== "pending") ?? endings.at(-1);
    const active = story.filter((event) => event.event !== "workstream.planned");
    const chosen = calls.at(-1) ?? story.at(-1) ?? first;
    const isMixed = calls.some((call) => call.experiment !== chosen.experiment || call.variant !== chosen.variant);
    const hasFinished = calls.some(({ task, error }) => task === "implement" && !error);
    const hadSetback = conflicts.length > 0 || all("verify.rejected").length > 0 || endings.some(({ status }) => status === "failed");
    const usage = isWhole ? calls.reduce(telemetry_usage/* addUsage */.vk, telemetry_usage/* NO_USAGE */.yJ) : telemetry_usage/* NO_USAGE */.yJ;
    return {
        id: first.workstream,
        agent: chosen.agent,
        model: chosen.model,
        experiment: (!isMixed && chosen.experiment) || null,
        variant: (!isMixed && chosen.variant) || null,
        status: ending?.status ?? "pending",
        error: ending?.error ?? null,
        reached: ending?.reached ?? (hasFinished ? "finished" : "planned"),
        at: Date.parse((active.at(-1) ?? chosen).time),
        firstTry: isWhole ? ending?.status === "done" && !hadSetback : null,
        costUsd: usage.costUsd,
        tokens: usage.inputTokens === null ? null : usage.inputTokens + (usage.outputTokens ?? 0),
        // Phases follow each other without a gap, and count even where a crash lost the run's end.
        durationMs: isWhole && phases.length > 0 ? phases.reduce((sum, { durationMs }) => sum + durationMs, 0) : null,
        runs: new Set(active.map(({ runId }) => runId)).size,
        agentCalls: calls.length,
        conflicts: conflicts.length,
        conflictFiles: [...new Set(conflicts.flatMap(({ files }) => files))],
        skippedVerify: all("workstream.planned").at(-1)?.hasVerify === false,
        busy: phases
            .filter(({ phase }) => WORKING_PHASES.includes(phase))
            .map(({ time, durationMs }) => ({ from: Date.parse(time) - durationMs, to: Date.parse(time) })),
    };
}

;// CONCATENATED MODULE: ./src/insights/overview.ts




const MOST_FILES = 5;
const MOST_PERIODS = 14;
function overviewView(outcomes) {
    const figures = { ...figuresOf(outcomes), timeSavedMs: overlapOf(outcomes.flatMap(({ busy }) => busy)) };
    const { workstreams, merged, failed, open, costUsd, costUnknown } = figures;
    const conflictFiles = countsOf(outcomes.flatMap((outcome) => outcome.conflictFiles))
        .slice(0, MOST_FILES)
        .map(([file, workstreams]) => ({ file, workstreams }));
    const trend = trendOf(outcomes);
    const busiest = Math.max(...trend.periods.map((period) => period.merged + period.failed));
    const funnel = funnelView(outcomes);
    const spread = (format, median, p90) => median === null ? (merged > 0 ? "unknown" : "–") : `${format(median)} median, ${format(p90)} p90`;
    return {
        data: { ...figures, conflictFiles, trend, ...funnel.data },
        sheet: [
            ["figure", "of", "value"],
            ...Object.entries(figures).map(([figure, value]) => [figure, null, value]),
            ...conflictFiles.map(({ file, workstreams }) => ["conflicts", file, workstreams]),
            ...trend.periods.flatMap(({ start, merged, failed }) => [
                ["merged", start, merged],
                ["failed", start, failed],
            ]),
            ...funnel.sheet.slice(1).map((step) => ["funnel", ...step.slice(0, 2)]),
        ],
        tables: [
            {
                title: "Overview",
                head: ["figure", "value"],
                rows: [
                    ["workstreams", `${workstreams}: ${merged} merged, ${failed} failed, ${open} open`],
                    ["merge rate", percent(figures.mergeRate)],
                    ["first-try rate", percent(figures.firstTryRate)],
                    ["conflict rate", percent(figures.conflictRate)],
                    ["cost per merged workstream", spread(usd, figures.medianCostUsd, figures.p90CostUsd)],
                    ["time per merged workstream", spread(time, figures.medianDurationMs, figures.p90DurationMs)],
                    [
                        "cost in all",
                        costUsd === null ? "unknown" : usd(costUsd) + (costUnknown ? `, and unknown for ${costUnknown}` : ""),
                    ],
                    ["saved by running in parallel", time(figures.timeSavedMs)],
                ],
            },
            {
                title: "Files that conflict most",
                head: ["file", "workstreams"],
                rows: conflictFiles.map(({ file, workstreams }) => [file, String(workstreams)]),
            },
            {
                title: "Trend",
                head: [trend.by, "merged", "failed", "cost", OUTCOMES_LEGEND],
                rows: trend.periods.map(({ start, merged, failed, costUsd }) => [
                    start,
                    String(merged),
                    String(failed),
                    usd(costUsd),
                    outcomesBar({ merged, failed }, busiest),
                ]),
            },
            ...funnel.tables,
        ],
        summary: `${merged} of ${(0,common_text/* plural */.LS)(workstreams, "workstream")} merged${costUsd === null ? "" : `, for ${usd(costUsd)} in all`}. ${funnel.summary}`,
        next: funnel.next,
    };
}
/** The newest days, or weeks if the days are too many for a small chart. Quiet ones are shown too. */
function trendOf(outcomes) {
    const days = outcomes.map(({ at }) => Date.parse(periodOf(at, "day"))).sort((a, b) => a - b);
    const [first = 0, last = 0] = [days[0], days.at(-1)];
    const by = last - first < MOST_PERIODS * DAY_MS ? "day" : "week";
    const groups = groupBy(outcomes, ({ at }) => periodOf(at, by));
    const periods = Array.from({ length: MOST_PERIODS }, (_, back) => periodOf(last - back * DAY_MS * (by === "day" ? 1 : 7), by))
        .filter((start) => days.length > 0 && start >= periodOf(first, by))
        .reverse()
        .map((start) => {
        const { merged, failed, costUsd } = figuresOf(groups.get(start) ?? []);
        return { start, merged, failed, costUsd };
    });
    return { by, periods };
}

;// CONCATENATED MODULE: ./src/insights/answer.ts








function answer({ since, where = [], by, funnel, experiment }, events, settings, now) {
    const filter = allOf([
        ...(since === undefined ? [] : [parseSince(since, now)]),
        ...where.map((text) => parseWhere(text, settings.filters)),
    ]);
    if (!filter.ok)
        return filter;
    const all = outcomesOf(events);
    const outcomes = all.filter(filter.value);
    if (experiment !== undefined) {
        const found = findExperiment(experiment, events, settings.experiment);
        return found.ok ? (0,result.ok)(experimentView(outcomes, found.value)) : found;
    }
    const view = by ? groupsView(outcomes, by) : funnel ? funnelView(outcomes) : overviewView(outcomes);
    if (outcomes.length > 0)
        return (0,result.ok)(view);
    // The data keeps its shape, for programs.
    const empty = { ...view, tables: [] };
    return (0,result.ok)(all.length === 0
        ? { ...empty, summary: "The history is empty: no workstream has run here yet.", next: "arial run" }
        : {
            ...empty,
            summary: `Nothing matches, of ${(0,common_text/* plural */.LS)(all.length, "workstream")} in the history.`,
            next: "arial insights",
        });
}

// EXTERNAL MODULE: ./src/common/files.ts
var files = __webpack_require__(8994);
// EXTERNAL MODULE: ./src/engine/project.ts
var project = __webpack_require__(759);
// EXTERNAL MODULE: ./src/telemetry/history.ts
var telemetry_history = __webpack_require__(6139);
;// CONCATENATED MODULE: ./src/insights/read.ts







function readHistory(root) {
    try {
        return (0,result.ok)(parseHistory((0,telemetry_history/* newestLines */.sq)((0,project/* filesOf */.R8)(root).events)));
    }
    catch (error) {
        return (0,result/* fail */.fJ)(`.arial/events.jsonl cannot be read (${(0,result/* messageOf */.bD)(error)}). Put that right, or remove it.`);
    }
}
const newer = schemas/* object */.Ikc({ version: schemas/* number */.aig().gt(1) });
/** Torn and unknown lines are passed over. Histories that were joined may overlap, and be in any order. */
function parseHistory(text) {
    const byId = new Map();
    let tooNew = 0;
    for (const line of text.split("\n").filter(Boolean)) {
        const event = (0,files/* parseJson */.qF)(line, eventSchema);
        if (event)
            byId.set(event.eventId, event);
        else if ((0,files/* parseJson */.qF)(line, newer))
            tooNew++;
    }
    return {
        events: [...byId.values()].sort((a, b) => Date.parse(a.time) - Date.parse(b.time)),
        warnings: tooNew > 0 ? [`The figures leave out ${(0,common_text/* plural */.LS)(tooNew, "event")} from a newer Arial. Upgrade Arial.`] : [],
    };
}

// EXTERNAL MODULE: ./src/commands/io.ts
var commands_io = __webpack_require__(3776);
// EXTERNAL MODULE: ./src/commands/open.ts + 1 modules
var commands_open = __webpack_require__(4182);
;// CONCATENATED MODULE: ./src/commands/insights.ts









const GROUPINGS = ["agent", "model", "error", "day", "week", "id"];
const EXAMPLES = `
Examples:
  arial insights --since 30d
  arial insights --by model --csv
  arial insights --where model=opus --where 'costUsd>1'
  arial insights --experiment cheaper-model`;
const insights = {
    define: (program) => program
        .command("insights")
        .summary("show figures over past runs")
        .description("Shows what got merged, what it cost and where it failed, from the history in .arial/events.jsonl.")
        .option("--since <when>", "only the last 12h, 7d or 4w, or from a date such as 2026-01-31")
        .option("--where <condition>", "such as model=opus or 'costUsd>1', or the name of a saved filter (repeatable)", (next, before = []) => [...before, next])
        .addOption(new esm/* Option */.c$("--by <field>", "compare groups").choices(GROUPINGS).conflicts(["funnel", "experiment"]))
        .addOption(new esm/* Option */.c$("--funnel", "show only how far workstreams came").conflicts("experiment"))
        .option("--experiment <name>", "compare the merge rates of an experiment's two variants")
        .addOption(new esm/* Option */.c$("--json", "print JSON").conflicts(["csv", "markdown"]))
        .addOption(new esm/* Option */.c$("--csv", "print CSV").conflicts("markdown"))
        .option("--markdown", "print markdown")
        .addHelpText("after", EXAMPLES),
    run: (io, flags) => (0,commands_open/* inRepository */.y)(io, async ({ root }) => {
        const settings = (0,load/* loadSettings */.M)(root, { given: {}, nameOf: String });
        if (!settings.ok)
            return settings;
        const history = readHistory(root);
        if (!history.ok)
            return history;
        for (const text of history.value.warnings)
            (0,commands_io/* warn */.R8)(io, text);
        const question = schemas/* object */.Ikc({
            since: schemas/* string */.YjP(),
            where: schemas/* array */.YOg(schemas/* string */.YjP()),
            by: schemas/* enum */.k5n(GROUPINGS),
            funnel: schemas/* boolean */.zMY(),
            experiment: schemas/* string */.YjP(),
        })
            .partial()
            .parse(flags);
        const view = answer(question, history.value.events, settings.value, io.now());
        if (!view.ok)
            return view;
        if (flags.json)
            (0,commands_io/* printJson */.Q2)(io, asJson(view.value));
        else
            (0,commands_io/* print */.yy)(io.stdout, (flags.csv ? asCsv : flags.markdown ? asMarkdown : asText)(view.value));
        // A sentence among the rows would spoil the table.
        if (flags.csv)
            (0,commands_io/* print */.yy)(io.stderr, closingText(view.value));
        return (0,result.ok)(commands_io/* EXIT */.dc.done);
    }),
};


/***/ })

};
