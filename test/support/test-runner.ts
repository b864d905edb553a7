// A project whose tests are in a language that the guard's patterns do not know, with a runner that writes JUnit XML.
// A line of `checks/<suite>.checks` is `<name>: <shell command>`, or `<name>: SKIP`. `suites` lists those that run.

const RUNNER = String.raw`status=0
{ echo '<testsuites>'
for file in $(ls $(cat suites) 2>/dev/null); do
  while IFS=: read -r name command; do
    result=
    if [ "$command" = " SKIP" ]; then result='<skipped/>'
    elif ! sh -c "$command" >/dev/null 2>&1; then result='<failure/>'; status=1; fi
    echo "<testcase classname=\"$file\" name=\"$name\">$result</testcase>"
  done < "$file"
done
echo '</testsuites>'; } > junit.xml
exit $status
`;

export const CHECKED = {
  "runner.sh": RUNNER,
  suites: "checks/*.checks\n",
  "checks/base.checks": "has a readme: test -f README.md\n",
  ".arial/config.yml": "verify: sh runner.sh\ntest-report: junit.xml\ntests: checks\nprove: true\n",
};

/** For an agent: writes `<id>.txt`, and a test that needs it. */
export const BRINGS_A_TEST = 'echo $ID > $ID.txt; echo "$ID works: test -f $ID.txt" > checks/$ID.checks';

/** A workstream's attention, as text. */
export const said = ({ attention }) => attention.map(({ code, message }) => `${code}: ${message}`).join("\n");
