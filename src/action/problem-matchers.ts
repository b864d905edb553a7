// Steps such as setup-node have the runner match each later line of the log against compilers' and linters' messages,
// and show the matches as annotations. What an agent or `verify` printed on the way is no verdict on the run. Removing
// the matchers would take them from the job's later steps too, so the lines are made not to match.

const CHANGES: readonly (readonly [line: RegExp, changed: string])[] = [
  // tsc's wants no space at the start.
  [/^(?=\S.*(?:error|warning|info)\s+TS\d+)/, " "],
  // ESLint's compact one wants none at the end.
  [/$(?<=:\sline\s\d+,\scol\s.*\))/, " "],
  // ESLint's stylish one wants nothing but space before the place.
  [/^(?=\s+\d+:\d+\s+(?:error|warning|info)\s)/, "|"],
  // Go's and .NET's match anywhere.
  [/(?<=\.go)(?=:(?:\d+:\d+:)? )|(?<=\))(?=: (?:error|warning) (?!TS)[a-zA-Z]+\d*:)/g, " "],
];

export const unmatched = (text: string): string =>
  text.replace(/^.+$/gm, (line) => CHANGES.reduce((changed, [place, added]) => changed.replace(place, added), line));
