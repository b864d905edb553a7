export const id = 548;
export const ids = [548];
export const modules = {

/***/ 92891:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   arialAnalytics: () => (/* binding */ arialAnalytics)
/* harmony export */ });
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(92857);
/* harmony import */ var _common_version_js__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(69521);
/* harmony import */ var _settings_values_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(535);
/* harmony import */ var _route_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(96986);




/** The service documents no outcome but `success`, so it hears of what has succeeded and of nothing else. */
function featureOf(event) {
    switch (event.event) {
        case "run.started":
            return "run_started";
        case "agent.ended":
            return event.error ? undefined : `agent_${event.task}`;
        case "conflict.resolved":
            return "conflict_resolved";
        case "verify.ended":
            return event.passed ? "verify_passed" : undefined;
        case "workstream.ended":
            return event.status === "done" ? "workstream_merged" : undefined;
        case "run.ended":
            return event.status === "done" ? "run_done" : undefined;
        default:
            return undefined;
    }
}
const entryOf = (event, workspace) => ({
    event: "feature.used",
    properties: { feature_id: featureOf(event), feature_role: "core", outcome: "success" },
    context: {
        arial_event_id: event.eventId,
        arial_timestamp: event.time,
        arial_taxonomy_version: "2.0.0",
        arial_sdk_version: _common_version_js__WEBPACK_IMPORTED_MODULE_2__/* .VERSION */ .x,
        arial_workspace_id: workspace,
        user_id: null,
        account_id: null,
        anonymous_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_1__/* .uuidOf */ .pV)(event.repository),
        session_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_1__/* .uuidOf */ .pV)(event.runId),
        platform: "server",
    },
});
const arialAnalytics = zod__WEBPACK_IMPORTED_MODULE_3__/* .object */ .Ikc({
    ARIAL_WRITE_KEY: _route_js__WEBPACK_IMPORTED_MODULE_1__/* .apiKey */ .Kz,
    ARIAL_WORKSPACE_ID: _settings_values_js__WEBPACK_IMPORTED_MODULE_0__/* .text */ .Qq,
    ARIAL_EVENTS_HOST: _route_js__WEBPACK_IMPORTED_MODULE_1__/* .address */ .hl.prefault("https://events.arial.sh"),
})
    .transform((env) => [
    {
        url: (0,_route_js__WEBPACK_IMPORTED_MODULE_1__/* .below */ .Gz)(env.ARIAL_EVENTS_HOST, "/v1/events"),
        headers: (0,_route_js__WEBPACK_IMPORTED_MODULE_1__/* .bearer */ .CM)(env.ARIAL_WRITE_KEY),
        takes: (event) => featureOf(event) !== undefined,
        encode: (events) => JSON.stringify({ events: events.map((event) => entryOf(event, env.ARIAL_WORKSPACE_ID)) }),
        rejected: _route_js__WEBPACK_IMPORTED_MODULE_1__/* .notAccepted */ .LA,
    },
]);


/***/ }),

/***/ 43193:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   axiom: () => (/* binding */ axiom)
/* harmony export */ });
/* harmony import */ var node_zlib__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(38522);
/* harmony import */ var node_zlib__WEBPACK_IMPORTED_MODULE_0___default = /*#__PURE__*/__webpack_require__.n(node_zlib__WEBPACK_IMPORTED_MODULE_0__);
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_5__ = __webpack_require__(92857);
/* harmony import */ var _common_files_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(38994);
/* harmony import */ var _settings_values_js__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(535);
/* harmony import */ var _history_js__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(86139);
/* harmony import */ var _route_js__WEBPACK_IMPORTED_MODULE_4__ = __webpack_require__(96986);






const reply = zod__WEBPACK_IMPORTED_MODULE_5__/* .object */ .Ikc({ failed: zod__WEBPACK_IMPORTED_MODULE_5__/* .number */ .aig() });
const axiom = zod__WEBPACK_IMPORTED_MODULE_5__/* .object */ .Ikc({
    AXIOM_TOKEN: _route_js__WEBPACK_IMPORTED_MODULE_4__/* .apiKey */ .Kz,
    AXIOM_DATASET: _settings_values_js__WEBPACK_IMPORTED_MODULE_2__/* .text */ .Qq.transform(encodeURIComponent),
    AXIOM_URL: _route_js__WEBPACK_IMPORTED_MODULE_4__/* .address */ .hl.prefault("https://api.axiom.co"),
    /** A personal token needs it. */
    AXIOM_ORG_ID: _route_js__WEBPACK_IMPORTED_MODULE_4__/* .apiKey */ .Kz.optional(),
})
    .transform(({ AXIOM_TOKEN, AXIOM_DATASET, AXIOM_URL, AXIOM_ORG_ID }) => [
    {
        // A regional edge deployment has a path of its own.
        url: (0,_route_js__WEBPACK_IMPORTED_MODULE_4__/* .below */ .Gz)(AXIOM_URL, AXIOM_URL.hostname.endsWith(".edge.axiom.co")
            ? `/v1/ingest/${AXIOM_DATASET}`
            : `/v1/datasets/${AXIOM_DATASET}/ingest`),
        headers: {
            ...(0,_route_js__WEBPACK_IMPORTED_MODULE_4__/* .bearer */ .CM)(AXIOM_TOKEN),
            ...(AXIOM_ORG_ID && { "x-axiom-org-id": AXIOM_ORG_ID }),
            "content-type": "application/x-ndjson",
            "content-encoding": "gzip",
        },
        encode: (events) => (0,node_zlib__WEBPACK_IMPORTED_MODULE_0__.gzipSync)((0,_history_js__WEBPACK_IMPORTED_MODULE_3__/* .jsonLines */ .i7)(events.map(({ time, ...rest }) => ({ _time: time, ...rest })))),
        rejected: (body) => (0,_common_files_js__WEBPACK_IMPORTED_MODULE_1__/* .parseJson */ .qF)(body, reply)?.failed ?? 0,
    },
]);


/***/ }),

/***/ 5889:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   bqAnalytics: () => (/* binding */ bqAnalytics)
/* harmony export */ });
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(92857);
/* harmony import */ var _route_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(96986);


const recordOf = (event) => ({
    kind: "event",
    row: {
        event_id: event.eventId,
        ts: event.time,
        event_name: event.event,
        user_id: null,
        anonymous_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_0__/* .uuidOf */ .pV)(event.repository),
        session_id: event.runId,
        properties: JSON.stringify((0,_route_js__WEBPACK_IMPORTED_MODULE_0__/* .propertiesOf */ .P1)(event)),
    },
});
const bqAnalytics = zod__WEBPACK_IMPORTED_MODULE_1__/* .object */ .Ikc({ BQ_ANALYTICS_URL: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .address */ .hl, BQ_ANALYTICS_API_KEY: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .apiKey */ .Kz })
    .transform((env) => [
    {
        url: env.BQ_ANALYTICS_URL,
        headers: { "x-api-key": env.BQ_ANALYTICS_API_KEY },
        encode: (events) => JSON.stringify({ records: events.map(recordOf) }),
        rejected: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .notAccepted */ .LA,
    },
]);


/***/ }),

/***/ 26951:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  openTelemetry: () => (/* binding */ openTelemetry)
});

// EXTERNAL MODULE: external "node:querystring"
var external_node_querystring_ = __webpack_require__(41792);
// EXTERNAL MODULE: ./node_modules/zod/v4/classic/schemas.js + 11 modules
var classic_schemas = __webpack_require__(92857);
// EXTERNAL MODULE: ./node_modules/zod/v4/core/api.js
var api = __webpack_require__(43759);
;// CONCATENATED MODULE: ./node_modules/zod/v4/classic/coerce.js


function string(params) {
    return core._coercedString(schemas.ZodString, params);
}
function number(params) {
    return api/* _coercedNumber */.qG(classic_schemas/* ZodNumber */.rSt, params);
}
function coerce_boolean(params) {
    return core._coercedBoolean(schemas.ZodBoolean, params);
}
function bigint(params) {
    return core._coercedBigint(schemas.ZodBigInt, params);
}
function date(params) {
    return core._coercedDate(schemas.ZodDate, params);
}

// EXTERNAL MODULE: ./node_modules/zod/v4/core/core.js
var core_core = __webpack_require__(88532);
// EXTERNAL MODULE: ./src/common/files.ts
var files = __webpack_require__(38994);
// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(62450);
// EXTERNAL MODULE: ./src/common/version.ts
var version = __webpack_require__(69521);
// EXTERNAL MODULE: ./src/settings/values.ts
var values = __webpack_require__(535);
// EXTERNAL MODULE: ./src/telemetry/route.ts
var route = __webpack_require__(96986);
;// CONCATENATED MODULE: ./src/telemetry/destinations/opentelemetry.ts







const headers = (0,values/* textAs */.Uy)("a list such as name=value,name=value", (text) => {
    const pairs = text
        .split(",")
        .filter((pair) => pair.trim())
        .map((pair) => /^\s*([\w.-]+)\s*=\s*([ -~]*?)\s*$/.exec((0,external_node_querystring_.unescape)(pair)));
    if (pairs.includes(null))
        return undefined;
    return Object.fromEntries(pairs.map((pair) => [pair?.[1]?.toLowerCase() ?? "", pair?.[2] ?? ""]));
});
/** JSON writes a 64-bit number as text. */
const reply = classic_schemas/* object */.Ikc({ partialSuccess: classic_schemas/* object */.Ikc({ rejectedSpans: number() }) });
const openTelemetry = classic_schemas/* object */.Ikc({
    OTEL_EXPORTER_OTLP_ENDPOINT: route/* address */.hl.optional(),
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: route/* address */.hl.optional(),
    OTEL_EXPORTER_OTLP_HEADERS: headers.optional(),
    OTEL_EXPORTER_OTLP_TRACES_HEADERS: headers.optional(),
    OTEL_EXPORTER_OTLP_PROTOCOL: classic_schemas/* string */.YjP().optional(),
    OTEL_SERVICE_NAME: classic_schemas/* string */.YjP().default("arial"),
    OTEL_SDK_DISABLED: classic_schemas/* string */.YjP().optional(),
    OTEL_TRACES_EXPORTER: classic_schemas/* string */.YjP().optional(),
})
    .transform((env, context) => {
    if (env.OTEL_SDK_DISABLED?.toLowerCase() === "true" || env.OTEL_TRACES_EXPORTER === "none")
        return [];
    const base = env.OTEL_EXPORTER_OTLP_ENDPOINT;
    const url = env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? (base && (0,route/* below */.Gz)(base, "/v1/traces"));
    const refuse = (variable, message) => {
        context.issues.push({ code: "custom", path: [variable], input: env[variable], message });
        return core_core/* NEVER */.tm;
    };
    if (!url)
        return refuse("OTEL_EXPORTER_OTLP_ENDPOINT");
    if (url !== env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT && env.OTEL_EXPORTER_OTLP_PROTOCOL === "grpc") {
        return refuse("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json or http/protobuf, since Arial does not speak gRPC");
    }
    const resource = { attributes: attributesOf({ name: env.OTEL_SERVICE_NAME, version: version/* VERSION */.x }, "service") };
    const scope = { name: "arial", version: version/* VERSION */.x };
    return [
        {
            url,
            headers: env.OTEL_EXPORTER_OTLP_TRACES_HEADERS ?? env.OTEL_EXPORTER_OTLP_HEADERS ?? {},
            takes: endsSpan,
            encode: (events) => JSON.stringify({
                resourceSpans: [{ resource, scopeSpans: [{ scope, spans: events.filter(endsSpan).map(spanOf) }] }],
            }),
            rejected: (body) => (0,files/* parseJson */.qF)(body, reply)?.partialSuccess.rejectedSpans ?? 0,
            retries: (status) => [429, 502, 503, 504].includes(status),
        },
    ];
});
const endsSpan = (event) => event.event === "run.ended" || event.event === "workstream.ended" || event.event === "phase.ended";
const INTERNAL = 1;
const ERROR = 2;
function spanOf(event) {
    const endedAt = Date.parse(event.time);
    const nanoseconds = (ms) => `${Math.round(ms)}000000`;
    return {
        traceId: (0,common_text/* sha256 */.sc)(event.runId).slice(0, 32),
        ...placeOf(event),
        kind: INTERNAL,
        startTimeUnixNano: nanoseconds(endedAt - event.durationMs),
        endTimeUnixNano: nanoseconds(endedAt),
        attributes: attributesOf((0,route/* propertiesOf */.P1)(event), "arial"),
        status: (0,route/* isFailure */.N6)(event) && "error" in event ? { code: ERROR, message: event.error ?? "failed" } : {},
    };
}
/** A span is sent before its parent has ended, so ids follow from what both know. */
function placeOf(event) {
    const idOf = (...parts) => (0,common_text/* sha256 */.sc)([event.runId, ...parts].join()).slice(-16);
    if (event.event === "run.ended")
        return { name: "run", spanId: idOf() };
    const workstream = idOf(event.workstreamKey, event.retries);
    return event.event === "workstream.ended"
        ? { name: "workstream", spanId: workstream, parentSpanId: idOf() }
        : { name: event.phase, spanId: idOf(event.eventId), parentSpanId: workstream };
}
function attributesOf(values, prefix) {
    const typed = (name, value) => {
        if (typeof value !== "number")
            return { stringValue: String(value) };
        // A cost of exactly one dollar must not change the attribute's type.
        return Number.isInteger(value) && name !== "costUsd" ? { intValue: String(value) } : { doubleValue: value };
    };
    return Object.entries(values)
        .filter(([, value]) => value != null)
        .map(([name, value]) => ({ key: `${prefix}.${name}`, value: typed(name, value) }));
}


/***/ }),

/***/ 56578:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   tell: () => (/* binding */ tell)
/* harmony export */ });
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(92857);
/* harmony import */ var _settings_values_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(535);
/* harmony import */ var _history_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(86139);
/* harmony import */ var _route_js__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(96986);




const trackOf = (event) => ({
    type: "track",
    event: event.event,
    device_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .uuidOf */ .pV)(event.repository),
    session_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .uuidOf */ .pV)(event.runId),
    timestamp: Date.parse(event.time),
    properties: { eventId: event.eventId, ...(0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .propertiesOf */ .P1)(event) },
});
const logOf = (event) => ({
    level: "error",
    message: "workstream" in event ? `The workstream ${event.workstream} failed` : "The run failed",
    service: "arial",
    session_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .uuidOf */ .pV)(event.runId),
    timestamp: Date.parse(event.time),
    data: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .propertiesOf */ .P1)(event),
});
const tell = zod__WEBPACK_IMPORTED_MODULE_3__/* .object */ .Ikc({
    TELL_API_KEY: (0,_settings_values_js__WEBPACK_IMPORTED_MODULE_0__/* .textAs */ .Uy)("32 hex digits", (text) => (/^[\da-f]{32}$/i.test(text) ? text : undefined)),
    TELL_ENDPOINT: _route_js__WEBPACK_IMPORTED_MODULE_2__/* .address */ .hl,
})
    .transform((env) => {
    const route = (path, lineOf) => ({
        url: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .below */ .Gz)(env.TELL_ENDPOINT, path),
        headers: (0,_route_js__WEBPACK_IMPORTED_MODULE_2__/* .bearer */ .CM)(env.TELL_API_KEY),
        encode: (events) => (0,_history_js__WEBPACK_IMPORTED_MODULE_1__/* .jsonLines */ .i7)(events.map(lineOf)),
        rejected: _route_js__WEBPACK_IMPORTED_MODULE_2__/* .notAccepted */ .LA,
    });
    return [route("/v1/events", trackOf), { ...route("/v1/logs", logOf), takes: _route_js__WEBPACK_IMPORTED_MODULE_2__/* .isFailure */ .N6 }];
});


/***/ }),

/***/ 57624:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   wireLog: () => (/* binding */ wireLog)
/* harmony export */ });
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(92857);
/* harmony import */ var _route_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(96986);


const entryOf = (event) => ({
    event_type: event.event,
    user_id: (0,_route_js__WEBPACK_IMPORTED_MODULE_0__/* .uuidOf */ .pV)(event.repository),
    session_id: event.runId,
    time: event.time,
    insert_id: event.eventId,
    event_properties: (0,_route_js__WEBPACK_IMPORTED_MODULE_0__/* .propertiesOf */ .P1)(event),
});
const wireLog = zod__WEBPACK_IMPORTED_MODULE_1__/* .object */ .Ikc({ WIRELOG_API_KEY: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .apiKey */ .Kz, WIRELOG_HOST: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .address */ .hl.prefault("https://api.wirelog.ai") })
    .transform((env) => [
    {
        url: (0,_route_js__WEBPACK_IMPORTED_MODULE_0__/* .below */ .Gz)(env.WIRELOG_HOST, "/track"),
        headers: { "x-api-key": env.WIRELOG_API_KEY },
        encode: (events) => JSON.stringify({ events: events.map(entryOf) }),
        rejected: _route_js__WEBPACK_IMPORTED_MODULE_0__/* .notAccepted */ .LA,
    },
]);


/***/ }),

/***/ 85937:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

// ESM COMPAT FLAG
__webpack_require__.r(__webpack_exports__);

// EXPORTS
__webpack_require__.d(__webpack_exports__, {
  createOutlet: () => (/* binding */ createOutlet)
});

// EXTERNAL MODULE: ./src/common/text.ts
var common_text = __webpack_require__(62450);
// EXTERNAL MODULE: external "node:timers/promises"
var promises_ = __webpack_require__(58500);
// EXTERNAL MODULE: ./src/common/result.ts
var result = __webpack_require__(39452);
// EXTERNAL MODULE: external "node:http"
var external_node_http_ = __webpack_require__(37067);
var external_node_http_default = /*#__PURE__*/__webpack_require__.n(external_node_http_);
// EXTERNAL MODULE: external "node:https"
var external_node_https_ = __webpack_require__(44708);
var external_node_https_default = /*#__PURE__*/__webpack_require__.n(external_node_https_);
// EXTERNAL MODULE: ./src/common/version.ts
var version = __webpack_require__(69521);
;// CONCATENATED MODULE: ./src/telemetry/post.ts



const SILENCE_MS = 10_000;
const MOST_REPLY_CHARS = 2 ** 20;
/**
 * One request. It follows no redirect, which would take the key elsewhere. This is not `fetch`, which goes on
 * connecting after an abort, and so keeps the process alive for ten seconds.
 */
function post({ url, headers }, content, signal) {
    return new Promise((resolve, reject) => {
        const request = (url.protocol === "https:" ? (external_node_https_default()) : (external_node_http_default())).request(url, {
            method: "POST",
            headers: { "content-type": "application/json", "user-agent": `arial/${version/* VERSION */.x}`, ...headers },
            timeout: SILENCE_MS,
            signal,
        });
        request.on("error", reject);
        request.on("timeout", () => request.destroy(Object.assign(new Error("No answer"), { code: "ETIMEDOUT" })));
        request.on("response", (response) => {
            const wait = response.headers["retry-after"];
            const retryAfterMs = Number(wait) * 1000 || Date.parse(wait ?? "") - Date.now() || 0;
            let body = "";
            response.setEncoding("utf8").on("data", (text) => {
                if (body.length < MOST_REPLY_CHARS)
                    body += text;
            });
            response.on("error", reject).on("end", () => resolve({ status: response.statusCode ?? 0, body, retryAfterMs }));
        });
        request.end(content);
    });
}

;// CONCATENATED MODULE: ./src/telemetry/pipeline.ts



/** A batch of this size is within the limits of every destination. */
const LIMITS = { batch: 500, queue: 20_000, lingerMs: 2000, backoffMs: 250 };
/** During the run a batch outlasts an outage of a minute or so. After it, somebody is waiting. */
const TRIES = { running: 9, closing: 3 };
const LONGEST_WAIT_MS = 300_000;
/** Queues events for one route, and sends them in batches, one request at a time. */
function createPipeline(route, limits = LIMITS) {
    const queue = [];
    const closing = new AbortController();
    const expired = new AbortController();
    let loss = { count: 0, cause: "" };
    let timer;
    let draining;
    function lose({ count, cause }) {
        if (count > 0)
            loss = { count: loss.count + count, cause: loss.cause || cause };
    }
    /** A wait never keeps the process alive. */
    const wait = (ms, { signal }) => (0,promises_.setTimeout)(ms, undefined, { signal, ref: false }).catch(() => { });
    async function send(batch) {
        for (let tries = 1, lastTries = 0;; tries++) {
            const isClosing = closing.signal.aborted;
            const attempt = await attemptAt(route, batch, expired.signal);
            if (attempt.isTooLarge && batch.length > 1) {
                await send(batch.slice(0, batch.length >> 1));
                return send(batch.slice(batch.length >> 1));
            }
            const isSpent = isClosing ? ++lastTries >= TRIES.closing : tries >= TRIES.running;
            if (attempt.waitMs === undefined || isSpent)
                return lose(attempt);
            const backoffMs = limits.backoffMs * 2 ** ((isClosing ? lastTries : tries) - 1) * (0.5 + Math.random());
            // The end of the run cuts our own backoff short, but not the wait that the service asked for.
            await Promise.all([wait(backoffMs, isClosing ? expired : closing), wait(attempt.waitMs, expired)]);
            if (expired.signal.aborted)
                return lose(attempt);
        }
    }
    async function drain() {
        do
            await send(queue.splice(0, limits.batch));
        while (queue.length > 0 && !expired.signal.aborted);
        draining = undefined;
    }
    function flush() {
        clearTimeout(timer);
        timer = undefined;
        if (queue.length > 0)
            draining ??= drain();
    }
    return {
        add(event) {
            if (route.takes?.(event) === false)
                return;
            if (queue.length >= limits.queue) {
                lose({
                    count: queue.splice(0, limits.batch).length,
                    cause: "it fell too far behind, so the oldest were dropped",
                });
            }
            if (queue.push(event) >= limits.batch)
                flush();
            else
                timer ??= setTimeout(flush, limits.lingerMs).unref();
        },
        async close(patienceMs) {
            const deadline = setTimeout(() => expired.abort(), patienceMs);
            closing.abort();
            flush();
            await draining;
            clearTimeout(deadline);
            lose({ count: queue.splice(0).length, cause: "time ran out" });
            return loss;
        },
    };
}
/** A cause never quotes the reply or the address: either may hold a key. */
async function attemptAt(route, batch, signal) {
    const count = batch.length;
    try {
        const { status, body, retryAfterMs } = await post(route, route.encode(batch), signal);
        if (status >= 200 && status < 300) {
            if (body.trimStart().startsWith("<"))
                return { count, cause: "its address leads to a web page" };
            return { count: Math.min(route.rejected(body, count), count), cause: "it rejected them" };
        }
        const isPassing = route.retries?.(status) ?? (status === 429 || status >= 500);
        return {
            count,
            cause: `it ${status === 401 || status === 403 ? "refused the credentials" : "answered"} with HTTP ${status}`,
            waitMs: isPassing ? Math.min(Math.max(retryAfterMs, 0), LONGEST_WAIT_MS) : undefined,
            isTooLarge: status === 413,
        };
    }
    catch (error) {
        const cause = signal.aborted ? "it did not answer in time" : `it cannot be reached (${(0,result/* errnoOf */.UQ)(error)})`;
        return { count, cause, waitMs: 0 };
    }
}

;// CONCATENATED MODULE: ./src/telemetry/outlet.ts


/** `routes` is what the destination made of its variables, of which `given` are set. No warning shows a value. */
function createOutlet(name, given, routes) {
    if (!routes.success) {
        const faults = routes.error.issues.map(({ path, input, message }) => input === undefined ? `${path.join("")} is not set` : `${path.join("")} must be ${message}`);
        const warning = `Nothing was sent to ${name}: ${faults.join(", and ")}. Put that right, or unset ${given.join(" and ")}.`;
        return { add() { }, close: async () => [warning] };
    }
    const pipelines = routes.data.map((route) => createPipeline(route));
    return {
        add(events) {
            for (const pipeline of pipelines)
                for (const event of events)
                    pipeline.add(event);
        },
        async close(patienceMs) {
            const losses = await Promise.all(pipelines.map((pipeline) => pipeline.close(patienceMs)));
            // A second route carries copies, so a sum would count an event twice.
            const [worst] = losses.sort((a, b) => b.count - a.count);
            if (!worst?.count)
                return [];
            return [
                `${(0,common_text/* plural */.LS)(worst.count, "event")} could not be delivered to ${name}: ${worst.cause}. Check the service, and ${given.join(", ")}.`,
            ];
        },
    };
}


/***/ }),

/***/ 96986:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   CM: () => (/* binding */ bearer),
/* harmony export */   Gz: () => (/* binding */ below),
/* harmony export */   Kz: () => (/* binding */ apiKey),
/* harmony export */   LA: () => (/* binding */ notAccepted),
/* harmony export */   N6: () => (/* binding */ isFailure),
/* harmony export */   P1: () => (/* binding */ propertiesOf),
/* harmony export */   hl: () => (/* binding */ address),
/* harmony export */   pV: () => (/* binding */ uuidOf)
/* harmony export */ });
/* harmony import */ var zod__WEBPACK_IMPORTED_MODULE_3__ = __webpack_require__(92857);
/* harmony import */ var _common_files_js__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(38994);
/* harmony import */ var _common_text_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(62450);
/* harmony import */ var _settings_values_js__WEBPACK_IMPORTED_MODULE_2__ = __webpack_require__(535);




const address = (0,_settings_values_js__WEBPACK_IMPORTED_MODULE_2__/* .textAs */ .Uy)("an address that starts with https:// or http://", (text) => /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined);
const apiKey = (0,_settings_values_js__WEBPACK_IMPORTED_MODULE_2__/* .textAs */ .Uy)("a key, without spaces or line breaks", (text) => /^[!-~]+$/.test(text) ? text : undefined);
/** `path` below `base`, which may have a path and a query of its own. */
function below(base, path) {
    const url = new URL(base);
    url.pathname = base.pathname.replace(/\/+$/, "") + path;
    return url;
}
const bearer = (key) => ({ authorization: `Bearer ${key}` });
const counted = zod__WEBPACK_IMPORTED_MODULE_3__/* .object */ .Ikc({ accepted: zod__WEBPACK_IMPORTED_MODULE_3__/* .number */ .aig().optional(), errors: zod__WEBPACK_IMPORTED_MODULE_3__/* .array */ .YOg(zod__WEBPACK_IMPORTED_MODULE_3__/* .unknown */ .L5J()).optional() });
/** For the services that count what they `accepted`, or list their `errors`. */
function notAccepted(reply, sent) {
    const { accepted, errors = [] } = (0,_common_files_js__WEBPACK_IMPORTED_MODULE_0__/* .parseJson */ .qF)(reply, counted) ?? {};
    return accepted === undefined ? errors.length : sent - accepted;
}
/** A UUID (version 8) that is the same for the same text. */
const uuidOf = (text) => (0,_common_text_js__WEBPACK_IMPORTED_MODULE_1__/* .sha256 */ .sc)(text).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
/** What an event says beside its name, id and time, for which services have fields of their own. */
const propertiesOf = ({ event, eventId, time, ...properties }) => properties;
const isFailure = (event) => "status" in event && event.status === "failed";


/***/ })

};
