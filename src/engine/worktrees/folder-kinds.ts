// What a folder that is not committed usually is, going by its name.

const named = (names: string): RegExp => new RegExp(`(^|/)(${names})(/|$)`);

/** Installed packages. */
export const DEPENDENCIES = named(
  String.raw`node_modules|bower_components|\.?venv|\.pnpm-store|\.yarn|vendor|\.bundle|Pods|\.tox|\.nox|\.pixi|deps`,
);

/** What a tool keeps for itself, wherever it is. Nobody writes these by hand. */
export const TOOL_CACHE = named(
  String.raw`node_modules|\.venv|\.pnpm-store|__pycache__|[^/]+\.egg-info|\.(pytest|mypy|ruff)_cache|\.hypothesis|\.tox|\.nox|\.nyc_output|\.(parcel|sass)-cache|\.eslintcache|\.turbo|\.next|\.nuxt|\.svelte-kit|\.gradle|\.dart_tool|\.terraform`,
);

/** What a build or a test run writes, if it is at the top of a package. Further down it is as likely to be source. */
export const OUTPUT = named(
  String.raw`dist|_?build|out|target|bin|obj|gen|generated|coverage|htmlcov|\.coverage|test-results|playwright-report|te?mp|logs?|\.cache|\.build`,
);

/** The files that mark the top of a package, and say what it depends on. */
export const MANIFEST =
  /(^|\/)(package\.json|requirements[^/]*\.txt|pyproject\.toml|setup\.(py|cfg)|Pipfile|Gemfile|composer\.json|go\.mod|Cargo\.toml|pom\.xml|build\.gradle(\.kts)?|mix\.exs|pubspec\.yaml|CMakeLists\.txt|[^/]+\.[cf]sproj)$/;
