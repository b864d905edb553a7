import { globsBelow, type ProjectFiles } from "../project-files.js";
import { type Detector, present, type ToolchainStep, toolVersion } from "./toolchain.js";

const GRADLE_FILES = ["build.gradle.kts", "build.gradle", "settings.gradle.kts", "settings.gradle"];

export const java: Detector = (files) => {
  const script = files.find(...GRADLE_FILES);
  if (script && (files.find("gradlew") || !files.find("pom.xml"))) {
    const gradle = `${wrapperOr(files, "gradlew", "gradle")} --no-daemon`;
    const own = [...GRADLE_FILES, "gradle.properties", "gradle/libs.versions.toml"].filter((name) => files.find(name));
    const below = GRADLE_FILES.flatMap((name) => globsBelow(files, name));
    const scripts = files.paths.filter((path) => /(^|\/)build\.gradle(\.kts)?$/.test(path)).slice(0, 50);
    const named =
      /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|JavaVersion\.VERSION_|sourceCompatibility\s*=\s*["']?)(?:1[._])?(\d+)/;
    return {
      name: "Gradle",
      evidence: script,
      setup: `${gradle} --quiet dependencies`,
      setupInputs: [...own, ...below],
      verify: `${gradle} check`,
      notes: ['verify runs the task "check", which includes the tests.'],
      steps: [setupJava(files, javasForGradle(files, Number(named.exec(scripts.map(files.read).join("\n"))?.[1])))],
      asCheck: (command) => checkWith(gradle, /^(?:\.\/gradlew|gradle) (.*)/.exec(command)?.[1]),
    };
  }
  if (!files.find("pom.xml")) return undefined;
  const maven = `${wrapperOr(files, "mvnw", "mvn")} -B`;
  const pom = files.read("pom.xml");
  const named = /<(?:java\.version|maven\.compiler\.(?:release|source|target)|release)>\s*(?:1\.)?(\d+)\s*</;
  return {
    name: "Maven",
    evidence: "pom.xml",
    // Modules that depend on each other cannot be downloaded, which is no failure.
    setup: `${maven} -q dependency:go-offline${pom.includes("<modules>") ? " --fail-never" : ""}`,
    setupInputs: ["pom.xml", ...globsBelow(files, "pom.xml")],
    verify: `${maven} verify`,
    notes: ['verify runs the phase "verify", which includes the tests.'],
    steps: [setupJava(files, [Math.max(Number(named.exec(pom)?.[1] ?? 21), 8)])],
    asCheck: (command) => checkWith(maven, /^(?:\.\/mvnw|mvn) (.*)/.exec(command)?.[1]),
  };
};

/** A wrapper that was committed on Windows cannot be executed. */
function wrapperOr(files: ProjectFiles, wrapper: string, program: string): string {
  return files.find(wrapper) ? present(!files.isExecutable(wrapper) && "sh", `./${wrapper}`).join(" ") : program;
}

/** The tasks or goals among `args` that check something and are not the usual ones. */
function checkWith(program: string, args: string | undefined): string | false | undefined {
  if (args === undefined) return undefined;
  const tasks = args.split(" ").filter((word) => /^\w.*(Check|:check|:validate)$|^(lint|detekt)/.test(word));
  return tasks.length > 0 && [program, ...tasks].join(" ");
}

/** For each Java with long-term support, the first Gradle that runs on it. */
const FIRST_GRADLE = [
  [25, "9.1"],
  [21, "8.5"],
  [17, "7.3"],
  [11, "5.0"],
] as const;

/** The last is the one that Gradle runs on. If that is too old for the build, Gradle finds the other for itself. */
function javasForGradle(files: ProjectFiles, inBuild: number): number[] {
  const wrapper = /gradle-(\d+\.\d+)/.exec(files.read("gradle/wrapper/gradle-wrapper.properties"))?.[1];
  // A Gradle of today needs 17, whatever version it compiles for.
  const wanted = Math.max(inBuild || 21, 17);
  if (!wrapper) return [wanted];
  const [newest = 8] =
    FIRST_GRADLE.find(([, first]) => wrapper.localeCompare(first, "en", { numeric: true }) >= 0) ?? [];
  return inBuild > newest ? [inBuild, newest] : [Math.min(wanted, newest)];
}

function setupJava(files: ProjectFiles, versions: readonly number[]): ToolchainStep {
  const pinned =
    files.read(".java-version") || toolVersion(files, "java") || /^java=(.*)/m.exec(files.read(".sdkmanrc"))?.[1];
  const stated = /(?:^|-)(?:1\.)?(\d+)/.exec(pinned ?? "")?.[1];
  return {
    uses: "actions/setup-java@v5",
    with: { distribution: "temurin", "java-version": stated ?? versions.join("\n") },
  };
}
