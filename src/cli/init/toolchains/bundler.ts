import type { ProjectFiles } from "../project-files.js";
import { type Detector, present, toolVersion } from "./toolchain.js";

const CHECK = /^(?:bundle exec |bin\/)?(rubocop|standardrb|brakeman|erb_lint|reek|steep)((?: .*)?)$/;

export const bundler: Detector = (files) => {
  if (!files.find("Gemfile")) return undefined;
  const gemspecs = files.paths.filter((path) => /^[^/]+\.gemspec$/.test(path));
  const gems = ["Gemfile", ...gemspecs].map(files.read).join("\n");
  const verify = testCommand(files, gems);
  // Without a version, the action reads .ruby-version or .tool-versions, and fails if there is neither.
  const isPinned = files.find(".ruby-version") ?? toolVersion(files, "ruby");
  const version = isPinned ? undefined : (/^ruby\s+["'](\d[\d.]*)["']/m.exec(files.read("Gemfile"))?.[1] ?? "ruby");
  const at = files.folder || undefined;
  return {
    name: "Bundler",
    evidence: "Gemfile",
    setup: "bundle install",
    setupInputs: present("Gemfile", files.find("Gemfile.lock"), ...gemspecs),
    verify,
    notes: present(!verify && "There is no RSpec, no Rails test folder and no Rake task for tests."),
    steps: [
      { uses: "ruby/setup-ruby@v1", with: { "ruby-version": version, "bundler-cache": true, "working-directory": at } },
      // The action points only the checkout at the gems that it has cached.
      {
        name: "Let worktrees use the cached gems",
        run: 'bundle config set --global path "$PWD/vendor/bundle"',
        "working-directory": at,
      },
    ],
    asCheck(command) {
      const [, tool, args] = CHECK.exec(command) ?? [];
      return tool && gems.includes(tool.replace("standardrb", "standard")) ? `bundle exec ${tool}${args}` : undefined;
    },
  };
};

function testCommand(files: ProjectFiles, gems: string): string | undefined {
  const rakefile = files.read("Rakefile");
  if (/["']rspec/.test(gems) || files.find(".rspec")) return "bundle exec rspec";
  if (files.find("bin/rails") && files.paths.some((path) => path.startsWith("test/"))) return "bundle exec rails test";
  return /TestTask\.(new|create)([\s(]*:test\b|\s*(do|\{|$))|task[\s(]*(:test\b|test:)/m.test(rakefile)
    ? "bundle exec rake test"
    : undefined;
}
